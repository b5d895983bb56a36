import type { Bulk, Platform, Timer } from '../firmware/core/contracts.js';
import type { Frame } from '../firmware/wire/frame.js';

/** The bulk operations as native calls. Those take no offsets, so each makes a short-lived view. */
export class BoardBulk implements Bulk {
  crc32(frame: Frame, offset: number, count: number): number {
    return E.CRC32(frame.bytes.subarray(offset, offset + count)) | 0;
  }

  sum(frame: Frame, offset: number, count: number): number {
    return (
      E.sum(frame.halves.subarray(offset >> 1, (offset + count) >> 1)) + (count & 1 && frame.bytes[offset + count - 1])
    );
  }

  copy(to: Frame, toOffset: number, from: Frame, fromOffset: number, count: number): void {
    to.bytes.set(from.bytes.subarray(fromOffset, fromOffset + count), toOffset);
  }

  // With a range of its own, Espruino's `fill` still walks the whole array.
  fill(frame: Frame, offset: number, count: number, byte: number): void {
    frame.bytes.subarray(offset, offset + count).fill(byte);
  }
}

class BoardTimer implements Timer {
  /** 0 unless armed. Espruino uses an id again, so a spent one must never be cleared. */
  private id: number;
  private readonly fire: () => void;

  constructor(onExpiry: () => void) {
    this.id = 0;
    this.fire = () => {
      this.id = 0;
      onExpiry();
    };
  }

  start(delay: number): void {
    if (this.id) clearTimeout(this.id);
    this.id = setTimeout(this.fire, delay / 1e6);
  }

  stop(): void {
    if (this.id) clearTimeout(this.id);
    this.id = 0;
  }
}

export class BoardPlatform extends BoardBulk implements Platform {
  private readonly startedAt: number;
  readonly seed: readonly number[];

  constructor(seed: readonly number[]) {
    super();
    this.startedAt = getTime();
    this.seed = seed;
  }

  now(): number {
    return Math.floor((getTime() - this.startedAt) * 1e9);
  }

  /** @allocates at start-up */
  timer(onExpiry: () => void): Timer {
    return new BoardTimer(onExpiry);
  }
}
