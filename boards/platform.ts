import type { Bulk, Platform, Timer } from '../firmware/core/contracts.js';
import { Crc } from '../firmware/wire/crc32.js';
import { Eth } from '../firmware/wire/ethernet.js';
import { Frame } from '../firmware/wire/frame.js';

/**
 * Espruino looks for a built-in method last, after every prototype. Putting the same function on the first prototype
 * saves a loop on each call.
 * @allocates at start-up
 */
function pin(type: { prototype: unknown }, sample: unknown, names: string): void {
  names.split(' ').forEach((name) => {
    (type.prototype as Record<string, unknown>)[name] = (sample as Record<string, unknown>)[name];
  });
}

/** The bulk operations as native calls. Those take no offsets, so each makes a short-lived view. */
export class BoardBulk implements Bulk {
  /** A field is found sooner than a global. */
  private readonly nativeCrc: typeof E.CRC32;
  private readonly nativeSum: typeof E.sum;

  constructor() {
    const sample = new Int32Array(1);
    this.nativeCrc = E.CRC32;
    this.nativeSum = E.sum;
    pin(DataView, new DataView(sample.buffer), 'getInt32 setInt32 getUint16');
    pin(Uint8Array, sample, 'subarray set');
    pin(Uint16Array, sample, 'subarray indexOf');
    pin(Int32Array, sample, 'indexOf');
  }

  /** @allocates at start-up */
  spareFrame(capacity: number): Frame {
    return new Frame(capacity);
  }

  crc32(frame: Frame, offset: number, count: number): number {
    return this.nativeCrc(frame.bytes.subarray(offset, offset + count)) | 0;
  }

  hasGoodFcs(frame: Frame): boolean {
    return this.nativeCrc(frame.bytes.subarray(0, frame.size)) === Crc.Residue;
  }

  writeFcs(frame: Frame): void {
    const end = frame.size - Eth.FcsSize;
    frame.view.setInt32(end, this.nativeCrc(frame.bytes.subarray(0, end)), true);
  }

  sum(frame: Frame, offset: number, count: number): number {
    return (
      this.nativeSum(frame.halves.subarray(offset >> 1, (offset + count) >> 1)) +
      (count & 1 && frame.bytes[offset + count - 1])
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
  private readonly floor: typeof Math.floor;
  private readonly getTime: typeof getTime;
  private readonly startedAt: number;
  readonly seed: readonly number[];

  constructor(seed: readonly number[]) {
    super();
    this.floor = Math.floor;
    this.getTime = getTime;
    this.startedAt = getTime();
    this.seed = seed;
  }

  now(): number {
    return this.floor((this.getTime() - this.startedAt) * 1e9);
  }

  /** @allocates at start-up */
  timer(onExpiry: () => void): Timer {
    return new BoardTimer(onExpiry);
  }
}
