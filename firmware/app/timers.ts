import type { Platform, Timer } from '../core/contracts.js';
import type { AppTimer } from './api.js';

/** Espruino's own limit. It also makes time move on when one timer starts the next. */
const enum Shortest {
  Delay = 100_000,
}

/** One of the platform's timers, which an app's timers take turns with, since it can never be given back. */
export class TimerSlot {
  /** Null while the slot is free. */
  task: (() => void) | null;
  private period: number;
  private dueAt: number;
  private readonly timer: Timer;

  constructor(private readonly platform: Platform) {
    this.task = null;
    this.period = 0;
    this.dueAt = 0;
    this.timer = platform.timer(() => this.fire());
  }

  /** @allocates the handle */
  take(wanted: number, repeats: boolean, task: () => void): AppTimer {
    const delay = Math.max(wanted, Shortest.Delay);
    this.task = task;
    this.period = repeats ? delay : 0;
    this.dueAt = this.platform.now() + delay;
    this.timer.start(delay);
    return {
      stop: () => {
        if (this.task !== task) return;
        this.task = null;
        this.timer.stop();
      },
    };
  }

  private fire(): void {
    const task = this.task!;
    if (this.period) {
      // It keeps its pace, but does not make up for turns that it missed.
      const now = this.platform.now();
      this.dueAt = Math.max(this.dueAt + this.period, now);
      this.timer.start(this.dueAt - now);
    } else this.task = null;
    task();
  }
}
