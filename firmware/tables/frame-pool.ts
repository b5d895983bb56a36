import type { Bulk } from '../core/contracts.js';
import type { Frame } from '../wire/frame.js';

export const enum Slot {
  None = -1,
}

/** The buffers in which a node's frames wait. A flooded frame takes one, however many queues hold it. */
export class FramePool {
  readonly frames: Frame[];
  /** How many buffers are taken. */
  used: number;
  /** The slots from `used` on are free. */
  private readonly free: Uint16Array;
  private readonly holders: Uint16Array;

  constructor(
    private readonly bulk: Bulk,
    count: number,
    capacity: number,
  ) {
    this.frames = [];
    this.used = 0;
    this.free = new Uint16Array(count);
    this.holders = new Uint16Array(count);
    for (let slot = 0; slot < count; slot++) {
      this.frames.push(bulk.spareFrame(capacity));
      this.free[slot] = slot;
    }
  }

  /** Copies the frame into a free buffer, which the caller then holds. Gives `Slot.None` if there is none. */
  store(frame: Frame): number {
    if (this.used === this.free.length) return Slot.None;
    const slot = this.free[this.used];
    const copy = this.frames[slot];
    copy.size = frame.size;
    this.bulk.copy(copy, 0, frame, 0, frame.size);
    // Taken only now, so that a copy which runs out of memory loses no buffer.
    this.holders[slot] = 1;
    this.used++;
    return slot;
  }

  share(slot: number): void {
    this.holders[slot]++;
  }

  release(slot: number): void {
    if (--this.holders[slot] === 0) this.free[--this.used] = slot;
  }
}
