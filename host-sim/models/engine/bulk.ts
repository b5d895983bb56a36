import type { Bulk } from '../../../firmware/core/contracts.js';
import { Crc, crcStep } from '../../../firmware/wire/crc32.js';
import { Eth } from '../../../firmware/wire/ethernet.js';
import { Frame } from '../../../firmware/wire/frame.js';

/** Absent in a browser, where the loop below does all. */
const zlib = (globalThis as Partial<typeof globalThis>).process?.getBuiltinModule('node:zlib');

/** Up to these sizes, a loop is faster than making a typed-array view and calling native code. */
const SHORT_COPY = 160;
const SHORT_CRC = 256;

/** Eight tables of 256: what a byte adds to the CRC when 0 to 7 more follow it. */
const SLICES = new Int32Array(8 * 256);
for (let i = 0; i < SLICES.length; i++) SLICES[i] = i < 256 ? crcStep(0, i) : crcStep(SLICES[i - 256], 0);

/** Spare frames are cut from large buffers, whose pages the system provides only once they are written to. */
const SLAB_BYTES = 64 * 1024 ** 2;
let slab = new ArrayBuffer(0);
let slabUsed = 0;

/** The platform's bulk operations in the simulator. */
export class HostBulk implements Bulk {
  spareFrame(capacity: number): Frame {
    if (slabUsed + capacity > slab.byteLength) [slab, slabUsed] = [new ArrayBuffer(SLAB_BYTES), 0];
    const frame = new Frame(capacity, slab, slabUsed);
    slabUsed += frame.bytes.length;
    return frame;
  }

  copy(to: Frame, toOffset: number, from: Frame, fromOffset: number, count: number): void {
    if ((toOffset | fromOffset) === 0 && count <= SHORT_COPY) copyStart(to, from, count);
    else to.bytes.set(from.bytes.subarray(fromOffset, fromOffset + count), toOffset);
  }

  fill(frame: Frame, offset: number, count: number, byte: number): void {
    frame.bytes.fill(byte, offset, offset + count);
  }

  crc32(frame: Frame, offset: number, count: number): number {
    const { bytes, words } = frame;
    const end = offset + count;
    if (zlib && count > SHORT_CRC) return zlib.crc32(bytes.subarray(offset, end)) | 0;
    let crc = -1;
    let at = offset;
    if ((at & 3) === 0) {
      for (; at + 8 <= end; at += 8) {
        const low = words[at >> 2] ^ crc;
        const high = words[(at >> 2) + 1];
        const early = SLICES[768 + (high & 255)] ^ SLICES[512 + ((high >>> 8) & 255)];
        const late = SLICES[256 + ((high >>> 16) & 255)] ^ SLICES[high >>> 24];
        const first = SLICES[1792 + (low & 255)] ^ SLICES[1536 + ((low >>> 8) & 255)];
        const second = SLICES[1280 + ((low >>> 16) & 255)] ^ SLICES[1024 + (low >>> 24)];
        crc = early ^ late ^ (first ^ second);
      }
    }
    for (; at < end; at++) crc = SLICES[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
    return ~crc;
  }

  hasGoodFcs(frame: Frame): boolean {
    return this.crc32(frame, 0, frame.size) === Crc.Residue;
  }

  writeFcs(frame: Frame): void {
    const end = frame.size - Eth.FcsSize;
    frame.view.setInt32(end, this.crc32(frame, 0, end), true);
  }

  sum(frame: Frame, offset: number, count: number): number {
    const { halves } = frame;
    const end = (offset + count) >> 1;
    let sum = count & 1 ? frame.bytes[offset + count - 1] : 0;
    for (let at = offset >> 1; at < end; at++) sum += halves[at];
    return sum;
  }

  indexOfLeast(values: Float64Array): number {
    let least = 0;
    for (let at = 1; at < values.length; at++) if (values[at] < values[least]) least = at;
    return least;
  }
}

export const bulk = new HostBulk();

function copyStart(to: Frame, from: Frame, count: number): void {
  const source = from.words;
  const target = to.words;
  const whole = count >> 2;
  for (let i = 0; i < whole; i++) target[i] = source[i];
  for (let i = whole << 2; i < count; i++) to.bytes[i] = from.bytes[i];
}

export function copyFrame(to: Frame, from: Frame): void {
  to.size = from.size;
  bulk.copy(to, 0, from, 0, from.size);
}
