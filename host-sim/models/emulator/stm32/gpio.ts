import type { Drive, Pin } from '../pin.js';
import { field, row, type Registers } from '../registers.js';
import type { Stm32 } from './stm32.js';

const PORT_SIZE = 0x400;
const PINS = 16;

/** How a port's registers set one pin up. */
interface PinMode {
  readonly use: 'input' | 'output' | 'peripheral';
  readonly isOpenDrain: boolean;
  readonly pull: Drive;
  /** The peripheral's signal that it carries, such as `SPI2.sck`. */
  readonly signal: string | undefined;
}

/** The general-purpose pins, and which of them each signal of a peripheral is on. */
export abstract class Gpio {
  /** By port and number. */
  readonly ports: Pin[][] = [];
  /** Each is called when a signal has moved to or from a pin. */
  readonly routeListeners: (() => void)[] = [];
  private readonly modes = new Map<Pin, PinMode>();
  private readonly routes = new Map<string, Pin>();
  /** Each port's output register. */
  protected readonly outputs: number[] = [];
  /** What the peripherals put out, where that is not high. */
  private readonly lowSignals = new Set<string | undefined>();

  constructor(protected readonly chip: Stm32) {}

  pinOf(signal: string): Pin | undefined {
    return this.routes.get(signal);
  }

  setSignal(signal: string, high: boolean): void {
    if (high) this.lowSignals.delete(signal);
    else this.lowSignals.add(signal);
    const pin = this.routes.get(signal);
    if (pin) this.drive(pin, false);
  }

  /** `idr` is the offset of the input register. The output and the set-and-reset registers follow it. */
  protected addPorts(
    base: number,
    count: number,
    idr: number,
    addModes: (registers: Registers, port: number) => void,
  ): void {
    for (let port = 0; port < count; port++) {
      const registers = this.chip.registersAt(base + port * PORT_SIZE);
      const letter = String.fromCharCode('A'.charCodeAt(0) + port);
      const pins = Array.from({ length: PINS }, (_, number) => this.chip.addPin(`${letter}${number}`));
      this.ports.push(pins);
      this.outputs.push(0);
      registers.live(idr, () => pins.reduce((word, pin, number) => word | (Number(pin.level) << number), 0));
      registers.stored(idr + 4, { read: () => this.outputs[port], written: (value) => this.setOutputs(port, value) });
      registers.command(idr + 8, (value) => this.setOutputs(port, (this.outputs[port] & ~(value >>> PINS)) | value));
      addModes(registers, port);
    }
  }

  protected setOutputs(port: number, value: number): void {
    const changed = (this.outputs[port] ^ value) & 0xffff;
    this.outputs[port] = value & 0xffff;
    for (let number = 0; number < PINS; number++) if (changed & (1 << number)) this.update(port, number);
  }

  protected updatePort(port: number): void {
    for (let number = 0; number < PINS; number++) this.update(port, number);
  }

  protected abstract modeOf(port: number, number: number): PinMode;

  private update(port: number, number: number): void {
    const pin = this.ports[port][number];
    const before = this.modes.get(pin)?.signal;
    const mode = this.modeOf(port, number);
    this.modes.set(pin, mode);
    this.drive(pin, field(this.outputs[port], number, 1) === 1);
    if (mode.signal === before) return;
    this.routes.clear();
    for (const [each, { signal }] of this.modes) if (signal) this.routes.set(signal, each);
    this.routeListeners.forEach((listener) => listener());
  }

  private drive(pin: Pin, output: boolean): void {
    const { use, isOpenDrain, pull, signal } = this.modes.get(pin)!;
    const isInput = use === 'input' || (use === 'peripheral' && !signal?.endsWith('.tx'));
    const high = use === 'output' ? output : !this.lowSignals.has(signal);
    pin.configure(isInput || (high && isOpenDrain) ? null : high, pull);
  }
}

/** By alternate function, the pins of each signal. From the STM32F401's and F411's data sheets. */
const F4_SIGNALS: Readonly<Partial<Record<number, Readonly<Record<string, string>>>>> = {
  5: {
    'SPI1.sck': 'A5 B3',
    'SPI1.miso': 'A6 B4',
    'SPI1.mosi': 'A7 B5',
    'SPI2.sck': 'B10 B13',
    'SPI2.miso': 'B14',
    'SPI2.mosi': 'B15',
  },
  6: { 'SPI3.sck': 'B3', 'SPI3.miso': 'B4', 'SPI3.mosi': 'B5' },
  7: { 'USART1.tx': 'A9 B6', 'USART1.rx': 'A10 B7', 'USART2.tx': 'A2', 'USART2.rx': 'A3' },
  8: { 'USART6.tx': 'A11', 'USART6.rx': 'A12' },
};

const signalOn = (pin: Pin, signals: Readonly<Record<string, string>> = {}): string | undefined =>
  Object.keys(signals).find((signal) => signals[signal].split(' ').includes(pin.name));

export class GpioF4 extends Gpio {
  /** For each port: MODER, OTYPER, OSPEEDR, PUPDR, AFRL and AFRH. */
  private readonly settings: { value: number }[][] = [];

  constructor(chip: Stm32) {
    super(chip);
    this.addPorts(0x4002_0000, 8, 0x10, (registers, port) => {
      const written = (value: number, before: number): unknown => value === before || this.updatePort(port);
      this.settings.push([...row(0, 4), ...row(0x20, 2)].map((offset) => registers.stored(offset, { written })));
    });
  }

  protected modeOf(port: number, number: number): PinMode {
    const [modes, types, , pulls, ...functions] = this.settings[port];
    const use = (['input', 'output', 'peripheral', 'input'] as const)[field(modes.value, 2 * number, 2)];
    const signals = F4_SIGNALS[field(functions[number >> 3].value, 4 * (number & 7), 4)];
    return {
      use,
      isOpenDrain: field(types.value, number, 1) === 1,
      pull: [null, true, false, null][field(pulls.value, 2 * number, 2)],
      signal: use === 'peripheral' ? signalOn(this.ports[port][number], signals) : undefined,
    };
  }
}

/** From the STM32F103's data sheet. Two bits of AFIO_MAPR move a peripheral to other pins. */
const f1Signals = (remap: number): Record<string, string> => ({
  ...(remap & 1
    ? { 'SPI1.sck': 'B3', 'SPI1.miso': 'B4', 'SPI1.mosi': 'B5' }
    : { 'SPI1.sck': 'A5', 'SPI1.miso': 'A6', 'SPI1.mosi': 'A7' }),
  ...(remap & 4 ? { 'USART1.tx': 'B6', 'USART1.rx': 'B7' } : { 'USART1.tx': 'A9', 'USART1.rx': 'A10' }),
  ...{
    'SPI2.sck': 'B13',
    'SPI2.miso': 'B14',
    'SPI2.mosi': 'B15',
    'SPI3.sck': 'B3',
    'SPI3.miso': 'B4',
    'SPI3.mosi': 'B5',
  },
  ...{ 'USART2.tx': 'A2', 'USART2.rx': 'A3', 'USART3.tx': 'B10', 'USART3.rx': 'B11' },
  ...{ 'USART4.tx': 'C10', 'USART4.rx': 'C11', 'USART5.tx': 'C12', 'USART5.rx': 'D2' },
});

export class GpioF1 extends Gpio {
  /** For each port: CRL and CRH. */
  private readonly settings: { value: number }[][] = [];
  private signals = f1Signals(0);

  constructor(chip: Stm32) {
    super(chip);
    this.addPorts(0x4001_0800, 7, 0x08, (registers, port) => {
      const written = (value: number, before: number): unknown => value === before || this.updatePort(port);
      this.settings.push(row(0, 2).map((offset) => registers.stored(offset, { reset: 0x4444_4444, written })));
      registers.command(0x14, (value) => this.setOutputs(port, this.outputs[port] & ~value));
    });
    chip.registersAt(0x4001_0000).stored(0x04, {
      written: (remap) => {
        this.signals = f1Signals(remap);
        this.ports.forEach((_, port) => this.updatePort(port));
      },
    });
  }

  /** A peripheral's inputs are on their pins in every mode. The output bit chooses the pull. */
  protected modeOf(port: number, number: number): PinMode {
    const bits = field(this.settings[port][number >> 3].value, 4 * (number & 7), 4);
    const use = (bits & 0b11) === 0 ? 'input' : bits & 0b1000 ? 'peripheral' : 'output';
    const signal = signalOn(this.ports[port][number], this.signals);
    return {
      use,
      isOpenDrain: (bits & 0b100) !== 0,
      pull: bits === 0b1000 ? field(this.outputs[port], number, 1) === 1 : null,
      signal: use === 'peripheral' || /\.(rx|miso)$/.test(signal ?? '') ? signal : undefined,
    };
  }
}
