import type { Microcontroller } from '../../models/emulator/microcontroller.js';
import type { Pin } from '../../models/emulator/pin.js';
import { blamingProcessor } from '../../models/emulator/power-up.js';
import { Alarm, type Engine } from '../../models/engine/engine.js';

/** A board runs this many nanoseconds at a time. What reaches its pins takes just as long, so it never comes too late. */
const SLICE = 5000;

/** Runs a microcontroller in step with the network, from now on. */
export class BoardClock {
  /** The board's time less the network's. */
  private readonly offset: number;
  private readonly asleepBefore: number;
  private readonly startedAt: number;
  private isRunning = false;
  private isStopped = false;
  private wakeAt = Infinity;
  private readonly turn = new Alarm(() => this.runSlice());

  constructor(
    private readonly engine: Engine,
    private readonly chip: Microcontroller,
    /** For messages. */
    private readonly name: string,
  ) {
    this.startedAt = chip.now();
    this.offset = this.startedAt - engine.now;
    this.asleepBefore = chip.timeAsleep;
    this.wake();
  }

  /** The network's time, or the board's while it is ahead. */
  now(): number {
    return this.isStopped ? this.engine.now : Math.max(this.engine.now, Math.ceil(this.chip.events.now - this.offset));
  }

  timeWorked(): number {
    return this.chip.now() - this.startedAt - (this.chip.timeAsleep - this.asleepBefore);
  }

  /** Lets something reach the board. What the board has just caused itself takes no time. */
  input(action: () => void): void {
    if (this.isStopped) return;
    if (this.isRunning) return action();
    this.chip.events.at(new Alarm(action), this.engine.now + this.offset + SLICE);
    if (this.engine.now + SLICE < this.wakeAt) this.wake();
  }

  drive(pin: Pin, high: boolean): void {
    this.input(() => pin.drive(high));
  }

  stop(): void {
    this.engine.cancel(this.turn);
    this.isStopped = true;
  }

  private runSlice(): void {
    this.isRunning = true;
    blamingProcessor(this.name, () => {
      this.chip.runUntil(this.engine.now + this.offset + SLICE);
      this.wake();
    });
    this.isRunning = false;
  }

  private wake(): void {
    this.wakeAt = Math.floor(this.chip.nextTime() - this.offset);
    this.engine.at(this.turn, this.wakeAt);
  }
}
