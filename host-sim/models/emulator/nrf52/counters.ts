// The real-time counters and the timers. Both count a clock, and raise an event when they reach a compare value.
import { Alarm } from '../../engine/engine.js';
import type { Microcontroller } from '../microcontroller.js';
import { row, type Register } from '../registers.js';
import { Peripheral } from './peripheral.js';

const CHANNELS = 4;

export class Counter {
  readonly compares: Register[];
  private isRunning = false;
  /** The count at `since`. */
  private base = 0;
  private since = 0;
  private readonly matches: Alarm[];

  constructor(
    private readonly chip: Microcontroller,
    peripheral: Peripheral,
    private readonly hertz: () => number,
    private readonly bits: () => number,
  ) {
    this.compares = row(0x540, CHANNELS).map((offset) =>
      peripheral.registers.stored(offset, { written: () => this.plan() }),
    );
    this.matches = row(0x140, CHANNELS).map((offset) => {
      const raise = peripheral.event(offset);
      const match: Alarm = new Alarm(() => {
        raise();
        chip.events.after(match, (2 ** bits() * 1e9) / hertz());
      });
      return match;
    });
    peripheral.task(0x000, () => this.start());
    peripheral.task(0x004, () => this.set(this.count(), false));
  }

  count(): number {
    return this.total() % 2 ** this.bits();
  }

  start(): void {
    if (!this.isRunning) this.set(this.base, true);
  }

  set(count: number, isRunning = this.isRunning): void {
    this.base = count;
    this.since = this.chip.events.now;
    this.isRunning = isRunning;
    this.plan();
  }

  private total(): number {
    return this.base + (this.isRunning ? Math.floor(((this.chip.events.now - this.since) * this.hertz()) / 1e9) : 0);
  }

  private plan(): void {
    const { events } = this.chip;
    const range = 2 ** this.bits();
    this.matches.forEach((match, channel) => {
      if (!this.isRunning) return events.cancel(match);
      const ahead = (((this.compares[channel].value >>> 0) % range) - this.count() + range) % range || range;
      // A nanosecond more, so that rounding never lets the event come before the count shows it.
      events.at(match, this.since + ((this.total() + ahead - this.base) * 1e9) / this.hertz() + 1);
    });
  }
}

export function addRtc(chip: Microcontroller, number: number): Counter {
  const rtc = new Peripheral(chip, number);
  const prescaler = rtc.registers.stored(0x508);
  const counter = new Counter(
    chip,
    rtc,
    () => (32_768 * chip.slowClock) / (prescaler.value + 1),
    () => 24,
  );
  rtc.task(0x008, () => counter.set(0));
  rtc.registers.live(0x504, () => counter.count());
  // The tick and the overflow, which Espruino clears and never waits for, and the routing of events to other peripherals.
  rtc.registers.inert(0x100, 0x104, 0x344, 0x348);
  return counter;
}

export function addTimer(chip: Microcontroller, number: number): void {
  const timer = new Peripheral(chip, number);
  const { registers } = timer;
  const width = registers.stored(0x508);
  const prescaler = registers.stored(0x510, { reset: 4 });
  const counter = new Counter(
    chip,
    timer,
    () => 16e6 / 2 ** prescaler.value,
    () => [16, 8, 24, 32][width.value & 3],
  );
  registers.stored(0x504, { written: (mode) => mode && chip.core.fail('a timer that counts events is not modelled') });
  timer.task(0x00c, () => counter.set(0));
  timer.task(0x010, () => counter.set(0, false));
  row(0x040, CHANNELS).forEach((offset, channel) =>
    timer.task(offset, () => counter.compares[channel].write(counter.count() | 0)),
  );
}
