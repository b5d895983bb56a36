import type { Platform, Timer } from '../../firmware/core/contracts.js';
import { NativeBulk } from './bulk.js';
import { Time } from './timing.js';

const enum Wait {
  /** Over a year, in place of infinity. */
  Ever = 0x80_0000_0000_0000,
}

class NativeTimer implements Timer {
  isArmed: boolean;
  deadline: number;
  /** How late it may be. */
  slack: number;

  constructor(readonly onExpiry: () => void) {
    this.isArmed = false;
    this.deadline = 0;
    this.slack = 0;
  }

  start(delay: number): void {
    this.isArmed = true;
    this.deadline = clockNow() + Math.min(delay, Wait.Ever);
    this.slack = Math.min(delay, 4 * Time.Longest) >> 2;
  }

  stop(): void {
    this.isArmed = false;
  }
}

/** The platform of compiled code on a board. Its timers are deadlines, which the scheduler has it look at. */
export class NativePlatform extends NativeBulk implements Platform {
  private readonly timers: NativeTimer[];

  constructor(readonly seed: readonly number[]) {
    super();
    this.timers = [];
  }

  now(): number {
    return clockNow();
  }

  /** @allocates at start-up */
  timer(onExpiry: () => void): Timer {
    const timer = new NativeTimer(onExpiry);
    this.timers.push(timer);
    return timer;
  }

  /** Fires those that are due. Gives how long the others can wait, or 0 if any was due. */
  fireTimers(): number {
    let now = clockNow();
    let wait: number = Time.Longest;
    for (let i = 0; i < this.timers.length; i++) {
      const timer = this.timers[i];
      if (!timer.isArmed) continue;
      const left = timer.deadline - now;
      if (left > 0) wait = Math.min(wait, left + timer.slack) | 0;
      else {
        wait = 0;
        timer.isArmed = false;
        timer.onExpiry();
        now = clockNow();
      }
    }
    return wait;
  }
}
