import { Command, Result } from './calls.js';
import type { NumberQueue } from './number-queue.js';
import type { NativePlatform } from './platform.js';
import type { NativeSpi } from './spi.js';
import { Stream, Time } from './timing.js';

/**
 * Runs the stack when a chip interrupts or a timer is due, and tells JavaScript when to call next.
 *
 * Waking Espruino costs more than a frame does. So a stream of frames that need no answer is left in the chips and
 * fetched in batches, as network cards do with interrupt coalescing.
 */
export class Scheduler {
  private streak: number;
  private lastHeardAt: number;
  private lingersUntil: number;
  /** Of Espruino's interval, and when that will next call. */
  private period: number;
  private tickAt: number;

  constructor(
    private readonly platform: NativePlatform,
    private readonly chips: readonly NativeSpi[],
    private readonly events: NumberQueue,
  ) {
    this.streak = 0;
    this.lastHeardAt = 0;
    this.lingersUntil = 0;
    this.period = 0;
    this.tickAt = 0;
  }

  /** Gives a `Result`. */
  run(cause: Command): number {
    if (cause === Command.Edge && this.isPolling()) return 0;
    beginWork();
    const start = clockNow();
    let hasHeard = false;
    let now = start;
    let wait = 0;
    do {
      const wasServed = this.serveChips();
      hasHeard = hasHeard || wasServed;
      wait = this.platform.fireTimers();
      if (wait === 0) this.armChips();
      if (wasServed) wait = 0;
      now = clockNow();
    } while (wait < Time.Spin && now - start < Time.Slice && !this.events.count());
    endWork();
    if (cause === Command.Tick) this.tickAt = start + this.period;
    return this.pace(now, this.review(hasHeard, start, wait)) | (this.events.count() && Result.HasEvents);
  }

  private isPolling(): boolean {
    return this.streak === Stream.Length;
  }

  private serveChips(): boolean {
    let wasServed = false;
    for (let i = 0; i < this.chips.length; i++) {
      const chip = this.chips[i];
      if (!chip.hasEdge()) continue;
      chip.isArmed = false;
      chip.onInterrupt();
      wasServed = true;
    }
    return wasServed;
  }

  /** A pin may have risen and fallen unseen while a timer's driver was at its chip. */
  private armChips(): void {
    for (let i = 0; i < this.chips.length; i++) this.chips[i].isArmed = true;
  }

  /** Decides whether to poll, and gives how long the stack can wait. */
  private review(hasHeard: boolean, start: number, wait: number): number {
    let isStream = hasHeard && (this.isPolling() || start - this.lastHeardAt < Time.Close);
    let isMissed = false;
    for (let i = 0; i < this.chips.length; i++) {
      const chip = this.chips[i];
      if (chip.hasSent) isStream = false;
      // An edge just before the end came while the pin was masked.
      if (chip.hasEdge()) isMissed = true;
      chip.hasSent = false;
    }
    if (hasHeard) this.lastHeardAt = start;
    this.streak = isStream ? Math.min(this.streak + 1, Stream.Length) : 0;
    if (this.isPolling()) this.lingersUntil = start + Time.Linger;
    else if (isMissed) return 0;
    return start < this.lingersUntil ? Math.min(wait, Time.Poll) : wait;
  }

  /** The interval stays as it is if it will call in time, and not far too often. */
  private pace(now: number, wait: number): number {
    const period = Math.max(wait, Time.Shortest);
    if (this.tickAt - now <= wait + Time.Late && this.period > period >> 1) return 0;
    this.period = period;
    this.tickAt = now + period;
    return Math.floor(period / 1000) << 1;
  }
}
