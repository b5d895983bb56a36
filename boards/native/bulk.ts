import type { Bulk } from '../../firmware/core/contracts.js';
import { Crc } from '../../firmware/wire/crc32.js';
import { Eth } from '../../firmware/wire/ethernet.js';
import { Frame } from '../../firmware/wire/frame.js';

/** The bulk operations of compiled code, which bulk.h does. */
export class NativeBulk implements Bulk {
  /** @allocates at start-up */
  spareFrame(capacity: number): Frame {
    return new Frame(capacity);
  }

  copy(to: Frame, toOffset: number, from: Frame, fromOffset: number, count: number): void {
    moveBytes(to.bytes, toOffset, from.bytes, fromOffset, count);
  }

  fill(frame: Frame, offset: number, count: number, byte: number): void {
    fillBytes(frame.bytes, offset, count, byte);
  }

  crc32(frame: Frame, offset: number, count: number): number {
    return crcBytes(frame.bytes, offset, count);
  }

  hasGoodFcs(frame: Frame): boolean {
    return crcBytes(frame.bytes, 0, frame.size) === Crc.Residue;
  }

  writeFcs(frame: Frame): void {
    const end = frame.size - Eth.FcsSize;
    frame.view.setInt32(end, crcBytes(frame.bytes, 0, end), true);
  }

  sum(frame: Frame, offset: number, count: number): number {
    return sumBytes(frame.bytes, offset, count);
  }

  indexOfLeast(values: Float64Array): number {
    let least = 0;
    for (let i = 1; i < values.length; i++) if (values[i] < values[least]) least = i;
    return least;
  }
}
