import { Drop } from '../../../firmware/core/drops.js';
import type { Runtime } from '../../../firmware/core/runtime.js';

const NAMES = [
  'sent',
  'received',
  'collisions',
  'lateCollisions',
  'forwarded',
  'flooded',
  'filtered',
  'addressConflicts',
] as const;

/** A node's counters, summed over its firmware, its hardware and every time that it was on. */
export class Counters {
  sent = 0;
  received = 0;
  collisions = 0;
  lateCollisions = 0;
  forwarded = 0;
  flooded = 0;
  filtered = 0;
  addressConflicts = 0;
  pingsSent = 0;
  pingsAnswered = 0;
  /** By `Drop`. */
  readonly drops = new Array<number>(Drop.Count).fill(0);

  add(runtime: Runtime | Counters): void {
    for (const name of NAMES) this[name] += runtime[name];
    runtime.drops.forEach((count, reason) => (this.drops[reason] += count));
  }
}
