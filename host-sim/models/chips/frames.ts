import { Crc } from '../../../firmware/wire/crc32.js';
import { Eth, EthField, Mac, isTo } from '../../../firmware/wire/ethernet.js';
import type { Frame } from '../../../firmware/wire/frame.js';
import { bulk } from '../engine/bulk.js';

export function hasGoodFcs(frame: Frame): boolean {
  return bulk.crc32(frame, 0, frame.size) === Crc.Residue;
}

/** Pads a frame that has no FCS yet with zeros, up to `least` bytes, and adds one. */
export function seal(frame: Frame, least: number): void {
  const end = Math.max(frame.size, least);
  frame.bytes.fill(0, frame.size, end);
  frame.view.setInt32(end, bulk.crc32(frame, 0, end), true);
  frame.size = end + Eth.FcsSize;
}

export function isGroup(frame: Frame): boolean {
  return (frame.bytes[0] & Eth.GroupBit) !== 0;
}

export function isBroadcast(frame: Frame): boolean {
  return isTo(frame, Mac.BroadcastHi, Mac.BroadcastLo);
}

export function typeOf(frame: Frame): number {
  return frame.view.getUint16(EthField.Type);
}

/** Fills a frame from RAM whose addresses start again at `size`, a power of two. */
export function readWrapped(frame: Frame, ram: Uint8Array, size: number, start: number, count: number): void {
  for (let done = 0; done < count;) {
    const from = (start + done) & (size - 1);
    const run = Math.min(count - done, size - from);
    frame.bytes.set(ram.subarray(from, from + run), done);
    done += run;
  }
  frame.size = count;
}
