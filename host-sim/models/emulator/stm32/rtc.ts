// The real-time clock, from which Espruino takes `getTime`. An F1 counts seconds, and an F4 keeps a calendar.
import { field } from '../registers.js';
import type { Rcc } from './rcc.js';
import type { Stm32 } from './stm32.js';

const BASE = 0x4000_2800;

/** Seconds with their fraction, counted by dividing the RTC's oscillator. */
class Seconds {
  /** What was last set is kept apart from what was counted since, which would lose its precision beside a date. */
  private epoch = 0;
  private value = 0;
  private readAt = 0;
  private divisor = 32_768;

  constructor(
    private readonly chip: Stm32,
    private readonly rcc: Rcc,
  ) {}

  private read(): number {
    const { now } = this.chip.events;
    this.value += ((now - this.readAt) * this.rcc.rtcHertz * this.chip.slowClock) / 1e9 / this.divisor;
    this.readAt = now;
    return this.value;
  }

  /** The divider counts down to 0 in each second. */
  divider(): number {
    return this.divisor - 1 - Math.floor((this.read() % 1) * this.divisor);
  }

  whole(): number {
    return this.epoch + Math.floor(this.read());
  }

  set(seconds: number, keepsFraction: boolean): void {
    const fraction = this.read() % 1;
    this.value = keepsFraction ? fraction : 0;
    this.epoch = seconds;
  }

  setDivisor(divisor: number): void {
    this.read();
    this.divisor = divisor;
  }
}

export function addRtcF1(chip: Stm32, rcc: Rcc): void {
  const registers = chip.registersAt(BASE);
  const seconds = new Seconds(chip, rcc);
  /** The registers are in step, and the last write is done. */
  const READY = 0x28;
  registers.inert(0x00, 0x08);
  registers.stored(0x04, { read: (value) => value | READY });
  registers.stored(0x0c, { written: (value) => seconds.setDivisor((value & 0xffff) + 1) });
  registers.live(0x14, () => seconds.divider());
  for (const [offset, shift] of [
    [0x18, 16],
    [0x1c, 0],
  ]) {
    registers.live(
      offset,
      () => field(seconds.whole(), shift, 16),
      (half) => seconds.set(((seconds.whole() & ~(0xffff << shift)) | (half << shift)) >>> 0, true),
    );
  }
}

const DAY = 86_400;
const toBcd = (...pairs: number[]): number => pairs.reduce((word, pair) => (word << 8) | parseInt(String(pair), 16), 0);
const fromBcd = (word: number, lowest: number, width: number): number =>
  Number(field(word, lowest, width).toString(16));

export function addRtcF4(chip: Stm32, rcc: Rcc): void {
  const registers = chip.registersAt(BASE);
  const seconds = new Seconds(chip, rcc);
  seconds.set(Date.UTC(2000, 0, 1) / 1000, false);
  /** Reading the subseconds holds the time and the date until the date is read. */
  let held: number | undefined;
  const shown = (): Date => new Date(1000 * (held ??= seconds.whole()));

  registers.live(
    0x00,
    () => toBcd(shown().getUTCHours(), shown().getUTCMinutes(), shown().getUTCSeconds()),
    (value) => {
      const time = 3600 * fromBcd(value, 16, 6) + 60 * fromBcd(value, 8, 7) + fromBcd(value, 0, 7);
      seconds.set(seconds.whole() - (seconds.whole() % DAY) + time, false);
    },
  );
  registers.live(
    0x04,
    () => {
      const date = shown();
      held = undefined;
      return (
        toBcd(date.getUTCFullYear() % 100, date.getUTCMonth() + 1, date.getUTCDate()) | ((date.getUTCDay() || 7) << 13)
      );
    },
    (value) => {
      const day = Date.UTC(2000 + fromBcd(value, 16, 8), fromBcd(value, 8, 5) - 1, fromBcd(value, 0, 6)) / 1000;
      seconds.set(day + (seconds.whole() % DAY), false);
    },
  );
  const INIT = 0x80;
  const IN_STEP = 0x20;
  registers.stored(0x0c, { read: (value) => (value & INIT) | ((value & INIT) >> 1) | IN_STEP });
  registers.stored(0x10, {
    reset: 0x007f_00ff,
    written: (value) => seconds.setDivisor((field(value, 16, 7) + 1) * (field(value, 0, 15) + 1)),
  });
  registers.live(0x28, () => {
    shown();
    return seconds.divider();
  });
  // Control, the write protection's key, and the first backup register.
  registers.inert(0x08, 0x24, 0x50);
}
