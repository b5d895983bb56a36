import { InputError } from '../util/errors.js';
import type { Input } from './input.js';
import type { LinkFilter } from './link-filter.js';

/** A frame as a capture file holds it. */
export interface CaptureRecord {
  /** Which header the bytes start with. */
  readonly linkType: number;
  /** The time in two parts, as a double cannot hold a date to the nanosecond. */
  readonly seconds: number;
  readonly nanoseconds: number;
  /** Bytes that the frame had. */
  readonly length: number;
  /** Those that the capture kept. They are lent until the next frame is read. */
  readonly bytes: Uint8Array;
  /** Whether the file says that the frame ends in an FCS; null if it does not say. */
  readonly hasFcs: boolean | null;
}

/** The file is a capture, but it ends or stops making sense part of the way through. */
export class BrokenCapture extends InputError {}

/** Far above any real frame, even one that segmentation offload made; a length beyond it is damage. */
export const LARGEST_RECORD = 1 << 24;

/** What the pcap and pcapng readers share: numbers in the file's byte order, and the words for what goes wrong. */
export abstract class Container {
  /** Whole frames so far, with those that were passed over. */
  frames = 0;
  protected littleEndian = true;

  constructor(
    protected readonly input: Input,
    protected readonly links: LinkFilter,
  ) {}

  /** The next frame that `links` takes; null at the end of the file. */
  abstract next(): CaptureRecord | null;

  protected half(offset: number): number {
    const { buffer, start } = this.input;
    return this.littleEndian ? buffer.readUInt16LE(start + offset) : buffer.readUInt16BE(start + offset);
  }

  protected word(offset: number): number {
    const { buffer, start } = this.input;
    return this.littleEndian ? buffer.readUInt32LE(start + offset) : buffer.readUInt32BE(start + offset);
  }

  protected slice(offset: number, count: number): Uint8Array {
    const { buffer, start } = this.input;
    return new Uint8Array(buffer.buffer, start + offset, count);
  }

  protected atEnd(): boolean {
    if (this.input.fill(1)) return false;
    if (this.input.damage !== null) throw this.truncated('the next frame');
    return true;
  }

  protected need(count: number, what: string): void {
    if (!this.input.fill(count)) throw this.truncated(what);
  }

  protected truncated(what: string): BrokenCapture {
    const { damage, position, available } = this.input;
    const place = this.place(position + available);
    if (damage === null) return this.broken(`truncated ${place}, inside ${what}`);
    const verdict = damage.includes('end of file') ? 'truncated' : 'damaged';
    return this.broken(`the gzip stream is ${verdict} (${damage}) ${place}`);
  }

  protected damaged(cause: string): BrokenCapture {
    return this.broken(`damaged ${this.place(this.input.position)}: ${cause}`);
  }

  protected refused(linkType: number): InputError {
    return new InputError(this.links.refusal(linkType), { file: this.input.name });
  }

  private place(position: number): string {
    return `at byte ${position}${this.input.compressed ? ' of the unzipped data' : ''}`;
  }

  private broken(reason: string): BrokenCapture {
    const count = `${this.frames} whole frame${this.frames === 1 ? '' : 's'}`;
    return new BrokenCapture(`${reason}, after ${count}`, { file: this.input.name });
  }
}
