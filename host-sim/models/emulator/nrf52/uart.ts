import type { Microcontroller } from '../microcontroller.js';
import type { Pin } from '../pin.js';
import { UartLine } from '../uart-line.js';
import type { Gpio } from './gpio.js';
import { Peripheral } from './peripheral.js';

const UART0 = 2;
const ENABLED = 4;
const FIFO_SIZE = 6;

const enum ErrorSource {
  Overrun = 1,
  Framing = 4,
}

/** The UART in its form without DMA, which is the one that Espruino uses. */
export function addUart(chip: Microcontroller, gpio: Gpio): void {
  const { core } = chip;
  const uart = new Peripheral(chip, UART0);
  const { registers } = uart;
  const [rxReady, txReady, error, rxTimeout] = [0x108, 0x11c, 0x124, 0x144].map((offset) => uart.event(offset));
  const fifo: number[] = [];
  let errors = 0;
  let isReceiving = false;
  let isTransmitting = false;
  let txPin: Pin | undefined;

  const fail = (source: ErrorSource): void => {
    errors |= source;
    error();
  };
  const line = new UartLine(chip.events, {
    setLine: (high) => txPin && gpio.take(txPin, high),
    sent: txReady,
    received(byte, isFramed) {
      if (!isReceiving) return;
      if (!isFramed) fail(ErrorSource.Framing);
      if (fifo.length === FIFO_SIZE) fail(ErrorSource.Overrun);
      else if (fifo.push(byte) === 1) rxReady();
    },
  });
  const listen = (): void => line.hear(gpio.selected(rx)?.level ?? true);
  const setUp = (): void => {
    if (enable.value & ~ENABLED) core.fail('the UART is modelled without DMA');
    line.setRate(enable.value ? ((baud.value >>> 0) * 16e6) / 2 ** 32 : 0);
    if (txPin) gpio.take(txPin, undefined);
    txPin = enable.value ? gpio.selected(tx) : undefined;
    if (txPin) gpio.take(txPin, true);
    if (!enable.value) fifo.length = 0;
    listen();
  };
  chip.edgeListeners.push(listen);

  const enable = registers.stored(0x500, { written: setUp });
  const [tx, rx] = [0x50c, 0x514].map((offset) => registers.stored(offset, { reset: -1, written: setUp }));
  const baud = registers.stored(0x524, { reset: 0x0400_0000, written: setUp });
  // The pins of flow control.
  for (const offset of [0x508, 0x510]) registers.stored(offset, { reset: -1 });
  registers.stored(0x56c, {
    written: (value) => value && core.fail('the UART is modelled without parity or flow control'),
  });
  uart.task(0x000, () => (isReceiving = true));
  uart.task(0x004, () => {
    isReceiving = false;
    rxTimeout();
  });
  uart.task(0x008, () => (isTransmitting = true));
  uart.task(0x00c, () => (isTransmitting = false));
  registers.live(
    0x480,
    () => errors,
    (value) => (errors &= ~value),
  );
  registers.live(0x518, () => {
    if (fifo.length > 1) rxReady();
    return fifo.shift() ?? 0;
  });
  registers.command(0x51c, (byte) => enable.value && isTransmitting && line.send(byte));
}
