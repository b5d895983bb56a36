import { Alarm } from '../../engine/engine.js';
import { RAM_START } from '../core/block.js';
import { hex } from '../core/fault.js';
import type { Microcontroller } from '../microcontroller.js';
import { exchangeOn } from '../pin.js';
import { field, row } from '../registers.js';
import type { Gpio } from './gpio.js';
import { Peripheral } from './peripheral.js';

const SPI0 = 3;

const enum Enable {
  Spi = 1,
  Spim = 7,
}

/** The first SPI master, in both its forms: a byte at a time, and as SPIM, which moves blocks of RAM by DMA. */
export function addSpi(chip: Microcontroller, gpio: Gpio): void {
  const { core, events } = chip;
  const spi = new Peripheral(chip, SPI0);
  const { registers } = spi;
  const enable = registers.stored(0x500);
  const [sck, mosi, miso] = row(0x508, 3).map((offset) => registers.stored(offset, { reset: -1 }));
  const frequency = registers.stored(0x524, { reset: 0x0400_0000 });
  const config = registers.stored(0x554, {
    written: (value) => value & 1 && core.fail('SPI is modelled with the highest bit first'),
  });
  const hertz = (): number => (frequency.value >>> 25) * 125_000;
  const byteTime = (): number => 8e9 / hertz();
  const exchange = (byte: number): number => {
    const pins = { sck: gpio.selected(sck), miso: gpio.selected(miso), mosi: gpio.selected(mosi) };
    return exchangeOn(pins, byte, hertz(), field(config.value, 1, 2));
  };

  // Both ways have room for two bytes. READY comes as each received one reaches RXD.
  const toSend: number[] = [];
  const received: number[] = [];
  const ready = spi.event(0x108);
  const byteEnd = new Alarm(() => {
    if (received.push(exchange(toSend.shift()!)) === 1) ready();
    if (toSend.length > 0) events.after(byteEnd, byteTime());
  });
  registers.command(0x51c, (byte) => {
    if (enable.value === Enable.Spi && toSend.push(byte & 0xff) === 1) events.after(byteEnd, byteTime());
  });
  registers.live(0x518, () => {
    if (received.length > 1) ready();
    return received.shift() ?? 0;
  });

  const [rxAt, rxCount, rxAmount] = row(0x534, 3).map((offset) => registers.stored(offset));
  const [txAt, txCount, txAmount] = row(0x544, 3).map((offset) => registers.stored(offset));
  const filler = registers.stored(0x5c0);
  const [stopped, endRx, end, endTx, started] = [0x104, 0x110, 0x118, 0x120, 0x14c].map((offset) => spi.event(offset));
  // Shortcuts and lists.
  registers.inert(0x200, 0x540, 0x550);
  let moved = 0;
  // The chip's anomaly 58: it clocks a second byte when it is to read just one.
  const length = (): number => Math.max(txCount.value, rxCount.value === 1 ? 2 : rxCount.value);
  const blockByteEnd = new Alarm(() => {
    const byte = exchange(moved < txCount.value ? core.read(txAt.value + moved, 1) : filler.value);
    if (moved < rxCount.value) core.write(rxAt.value + moved, 1, byte);
    moved++;
    next();
  });
  const next = (): void => {
    if (moved < length()) return events.after(blockByteEnd, byteTime());
    rxAmount.value = rxCount.value;
    txAmount.value = txCount.value;
    for (const raise of [endRx, endTx, end]) raise();
  };
  spi.task(0x010, () => {
    if (enable.value !== Enable.Spim) return;
    if (txCount.value && txAt.value < RAM_START) core.fail(`DMA cannot read flash, at ${hex(txAt.value)}`);
    moved = 0;
    started();
    next();
  });
  spi.task(0x014, () => {
    events.cancel(blockByteEnd);
    stopped();
  });
}
