import { closeSync, openSync, writeSync } from 'node:fs';
import { withFile } from '../errors.js';
import { blocking } from './blocking.js';

const STANDARD_OUTPUT = 1;

/** A file, a named pipe or `-` for standard output, written synchronously so that a slow reader holds the writer back. */
export class Output {
  /** The reader of a pipe has gone, as `head` or a closed Wireshark does. What follows is discarded. */
  abandoned = false;
  private descriptor: number | null;

  constructor(private readonly file: string) {
    this.descriptor = file === '-' ? STANDARD_OUTPUT : withFile('write', file, () => openSync(file, 'w'));
  }

  write(data: Uint8Array | string): void {
    const { descriptor } = this;
    if (descriptor === null || this.abandoned) return;
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    withFile('write', this.file, () => {
      try {
        for (let done = 0; done < bytes.length;) done += blocking(() => writeSync(descriptor, bytes, done));
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
        this.abandoned = true;
      }
    });
  }

  close(): void {
    if (this.descriptor !== null && this.descriptor !== STANDARD_OUTPUT) closeSync(this.descriptor);
    this.descriptor = null;
  }
}
