import type { Engine } from '../engine/engine.js';

/**
 * A number that the driver sets by its own clock and the wire reads by the engine's. Room that a slow handler frees at
 * its end is then not there for a frame that arrives at its start.
 */
export class Stamped {
  private current = 0;
  private readonly changes: { time: number; value: number }[] = [];

  constructor(private readonly engine: Engine) {}

  get value(): number {
    while (this.changes.length > 0 && this.changes[0].time <= this.engine.now) {
      this.current = this.changes[0].value;
      this.changes.shift();
    }
    return this.current;
  }

  set(value: number, time: number): void {
    if (time <= this.engine.now) this.reset(value);
    else if (value !== this.value || this.changes.length > 0) this.changes.push({ time, value });
  }

  /** At once, and in place of every change that waits. */
  reset(value: number): void {
    this.changes.length = 0;
    this.current = value;
  }
}
