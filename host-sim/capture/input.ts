import { closeSync, openSync, readSync } from 'node:fs';
import { isatty } from 'node:tty';
import { Gunzip } from 'minizlib';
import { InputError, withFile } from '../util/errors.js';
import { blocking } from '../util/node/blocking.js';

const STANDARD_INPUT = 0;
const CHUNK = 1 << 16;
/** Deflate expands at most about a thousand times, so this bounds what is in memory. */
const COMPRESSED_CHUNK = 1 << 12;
const GZIP_MAGIC = 0x1f8b;

/** The bytes of a file, a pipe or `-` for standard input, unzipped if need be, through a window that moves forward. */
export class Input {
  readonly name: string;
  /** Of the next byte, in the unzipped data. */
  position = 0;
  compressed = false;
  /** What was wrong with the gzip stream, if that is why the data ended. */
  damage: string | null = null;
  /** The window. `fill` may replace it and move what it holds. */
  buffer = Buffer.allocUnsafeSlow(2 * CHUNK);
  /** Where the next byte is in the window. */
  start = 0;
  private end = 0;
  private descriptor: number | null;
  private exhausted = false;
  private gunzip: Gunzip | null = null;

  /** `beforeRead` comes before each read from the system, which on a pipe may wait for long. */
  constructor(
    file: string,
    private readonly beforeRead?: () => void,
  ) {
    this.name = file === '-' ? 'standard input' : file;
    if (file === '-' && isatty(STANDARD_INPUT)) throw new InputError('name a capture file, or pipe one in');
    this.descriptor = file === '-' ? STANDARD_INPUT : withFile('read', file, () => openSync(file, 'r'));
  }

  get available(): number {
    return this.end - this.start;
  }

  /** Brings the next `count` bytes into the window. False if the data ends first. */
  fill(count: number): boolean {
    while (this.available < count && !this.exhausted) this.readMore();
    return this.available >= count;
  }

  /** Passes over bytes without holding them all at once. False if the data ends first. */
  skip(count: number): boolean {
    for (let left = count; left > 0;) {
      if (!this.fill(1)) return false;
      const taken = Math.min(left, this.available);
      this.start += taken;
      this.position += taken;
      left -= taken;
    }
    return true;
  }

  /** If the data from here on is gzip, continues with what that holds. */
  unzipIfCompressed(): void {
    if (!this.fill(2) || this.buffer.readUInt16BE(this.start) !== GZIP_MAGIC) return;
    const gunzip = new Gunzip({});
    gunzip.on('data', (data) => {
      this.makeRoom(data.length);
      this.end += data.copy(this.buffer, this.end);
    });
    gunzip.on('error', (error) => {
      this.damage = (error as Error).message.replace(/^zlib: /, '');
      this.exhausted = true;
    });
    this.compressed = true;
    this.gunzip = gunzip;
    const read = Buffer.from(this.buffer.subarray(this.start, this.end));
    this.end = this.start;
    gunzip.write(read);
  }

  close(): void {
    if (this.descriptor !== null && this.descriptor !== STANDARD_INPUT) closeSync(this.descriptor);
    this.descriptor = null;
    this.exhausted = true;
    this.gunzip?.close();
  }

  private readMore(): void {
    const { gunzip } = this;
    if (gunzip) {
      const chunk = Buffer.allocUnsafe(COMPRESSED_CHUNK);
      const count = this.read(chunk, 0, chunk.length);
      if (count > 0) gunzip.write(chunk.subarray(0, count));
      else gunzip.end();
    } else {
      this.makeRoom(CHUNK);
      // Until the first bytes are taken, they may yet prove to be gzip.
      this.end += this.read(this.buffer, this.end, this.position === 0 ? COMPRESSED_CHUNK : CHUNK);
    }
  }

  private read(into: Buffer, offset: number, most: number): number {
    const { descriptor } = this;
    if (descriptor === null) return 0;
    this.beforeRead?.();
    const count = withFile('read', this.name, () => blocking(() => readSync(descriptor, into, offset, most, null)));
    if (count === 0) this.exhausted = true;
    return count;
  }

  private makeRoom(count: number): void {
    if (this.end + count <= this.buffer.length) return;
    const needed = this.available + count;
    const target = needed > this.buffer.length ? Buffer.allocUnsafeSlow(2 * needed) : this.buffer;
    this.end = this.buffer.copy(target, 0, this.start, this.end);
    this.start = 0;
    this.buffer = target;
  }
}
