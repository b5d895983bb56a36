import type { Microcontroller } from '../microcontroller.js';
import type { Pin } from '../pin.js';
import { field, row, type Register } from '../registers.js';
import { Peripheral } from './peripheral.js';

const PINS = 32;
const GPIOTE = 6;
const CHANNELS = 8;

/** Of PIN_CNF. */
const enum Cnf {
  Output = 1,
  InputDisconnected = 2,
}

const enum Sense {
  High = 2,
  Low = 3,
}

const enum Channel {
  Event = 1,
  Task = 3,
}

/** The pins, and GPIOTE, which makes events of their edges. */
export class Gpio {
  private readonly pins: Pin[];
  private readonly settings: Register[];
  private outputs = 0;
  /** The pins that a peripheral drives, with their levels. */
  private readonly taken = new Map<Pin, boolean>();
  private isDetecting = false;
  private readonly portEvent: () => void;

  constructor(chip: Microcontroller) {
    const registers = chip.registersAt(0x5000_0000);
    const word = (isSet: (number: number) => boolean): number =>
      this.pins.reduce((bits, _, number) => bits | (Number(isSet(number)) << number), 0);
    this.pins = Array.from({ length: PINS }, (_, number) => chip.addPin(`D${number}`));
    this.settings = row(0x700, PINS).map((offset, number) =>
      registers.stored(offset, { reset: Cnf.InputDisconnected, written: () => this.update(1 << number) }),
    );

    /** A register, and the two behind it that set and clear its bits. */
    const withSetAndClear = (offset: number, read: () => number, write: (value: number) => void): void => {
      registers.live(offset, read, write);
      registers.live(offset + 4, read, (bits) => write(read() | bits));
      registers.live(offset + 8, read, (bits) => write(read() & ~bits));
    };
    withSetAndClear(
      0x504,
      () => this.outputs,
      (value) => {
        const changed = this.outputs ^ value;
        this.outputs = value;
        this.update(changed);
      },
    );
    withSetAndClear(
      0x514,
      () => word((number) => (this.settings[number].value & Cnf.Output) !== 0),
      (value) => this.settings.forEach((cnf, number) => cnf.write((cnf.value & ~Cnf.Output) | field(value, number, 1))),
    );
    registers.live(0x510, () => word((number) => this.reads(number)));

    const gpiote = new Peripheral(chip, GPIOTE);
    this.portEvent = gpiote.event(0x17c);
    const channels = row(0, CHANNELS).map((offset) => ({
      raise: gpiote.event(0x100 + offset),
      config: gpiote.registers.stored(0x510 + offset, {
        written: (value) => (value & 3) === Channel.Task && chip.core.fail('GPIOTE tasks are not modelled'),
      }),
    }));
    chip.edgeListeners.push((pin) => {
      for (const { raise, config } of channels) {
        const isWatched = (config.value & 3) === Channel.Event && this.pins[field(config.value, 8, 5)] === pin;
        if (isWatched && field(config.value, 16, 2) & (pin.level ? 1 : 2)) raise();
      }
      this.detect();
    });
  }

  /** The pin that a peripheral's PSEL register names, if any. */
  selected(psel: Register): Pin | undefined {
    return this.pins[psel.value];
  }

  /** Lets a peripheral drive a pin; undefined gives it back. */
  take(pin: Pin, level: boolean | undefined): void {
    if (level === undefined) this.taken.delete(pin);
    else this.taken.set(pin, level);
    this.update(1 << this.pins.indexOf(pin));
  }

  private reads(number: number): boolean {
    return !(this.settings[number].value & Cnf.InputDisconnected) && this.pins[number].level;
  }

  private update(which: number): void {
    this.pins.forEach((pin, number) => {
      if (!(which & (1 << number))) return;
      const cnf = this.settings[number].value;
      const level = this.taken.get(pin) ?? (cnf & Cnf.Output ? field(this.outputs, number, 1) === 1 : null);
      // Drive modes 4 and 5 leave a low level open, and 6 and 7 a high one.
      const isOpen = field(cnf, 9, 2) === (level ? 3 : 2);
      pin.configure(isOpen ? null : level, [null, false, null, true][field(cnf, 2, 2)]);
    });
    this.detect();
  }

  /** All pins that sense a level share one signal, whose rise is the PORT event. */
  private detect(): void {
    const wasDetecting = this.isDetecting;
    this.isDetecting = this.settings.some(({ value }, number) => {
      const sense = field(value, 16, 2);
      return sense >= Sense.High && this.reads(number) === (sense !== Sense.Low);
    });
    if (this.isDetecting && !wasDetecting) this.portEvent();
  }
}
