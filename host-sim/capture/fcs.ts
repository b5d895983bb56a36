import { crc32 } from 'node:zlib';
import { Crc } from '../../firmware/wire/crc32.js';
import { Eth } from '../../firmware/wire/ethernet.js';
import type { CaptureRecord } from './container.js';

export type FcsVerdict = 'good' | 'bad' | 'absent';

/** Whether frames end in an FCS. With `auto` the file decides, or else the frames themselves do. */
export type FcsMode = 'auto' | 'present' | 'absent';

const PADDED_END = Eth.MinSize - Eth.FcsSize;

/** Tells a wrong FCS from a missing one, which most captures leave unsaid. It learns from the frames so far. */
export class FcsJudge {
  private seenWith = false;
  private seenWithout = false;

  constructor(private readonly mode: FcsMode) {}

  /** `statedEnd` is where the frame's headers say that its payload ends. */
  judge(record: CaptureRecord, statedEnd: number | null): FcsVerdict {
    const { bytes, length } = record;
    if (this.mode === 'absent' || bytes.length < length) return 'absent';
    if (length >= Eth.Overhead && crc32(bytes) === Crc.Residue) {
      this.seenWith = true;
      return 'good';
    }
    if (statedEnd === null || this.stated(record) !== null) return this.expected(record) ? 'bad' : 'absent';
    const trailer = length - Math.max(statedEnd, PADDED_END);
    if (trailer === 0 || length === statedEnd) this.seenWithout = true;
    if (this.seenWithout) return 'absent';
    // Adding or removing a tag after padding also leaves four bytes over, but those are zero.
    const likeFcs = trailer === Eth.FcsSize && bytes.subarray(-Eth.FcsSize).some((byte) => byte !== 0);
    return this.seenWith || likeFcs ? 'bad' : 'absent';
  }

  /** Whether the frame's last four bytes can go without loss of payload. A guess from other frames is not enough. */
  isSafeToStrip(record: CaptureRecord, verdict: FcsVerdict, statedEnd: number | null): boolean {
    if (record.bytes.length < record.length) return this.expected(record);
    if (verdict !== 'bad') return verdict === 'good';
    return this.stated(record) ?? (statedEnd !== null && statedEnd + Eth.FcsSize <= record.length);
  }

  private expected(record: CaptureRecord): boolean {
    return this.stated(record) ?? (this.seenWith && !this.seenWithout);
  }

  private stated(record: CaptureRecord): boolean | null {
    return this.mode === 'auto' ? record.hasFcs : this.mode === 'present';
  }
}
