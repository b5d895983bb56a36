import { closeSync, openSync, readSync } from 'node:fs';
import { InputError, withFile } from '../util/errors.js';
import { LIMITS } from './limits.js';

/** Reads a text file in any encoding that an editor saves, and no further than the size limit. `-` is standard input. */
export function readText(file: string): string {
  const buffer = Buffer.allocUnsafe(LIMITS.fileBytes + 1);
  let length = 0;
  withFile('read', file, () => {
    const descriptor = file === '-' ? 0 : openSync(file, 'r');
    try {
      for (let read = 1; read > 0 && length < buffer.length; length += read) {
        read = readSync(descriptor, buffer, length, buffer.length - length, null);
      }
    } finally {
      if (descriptor !== 0) closeSync(descriptor);
    }
  });
  refuseOversize(length, file);
  return decode(buffer.subarray(0, length), file);
}

export function refuseOversize(length: number, file: string): void {
  if (length > LIMITS.fileBytes) {
    throw new InputError(`the file is larger than the limit of ${LIMITS.fileBytes / 1024 ** 2} MB`, { file });
  }
}

function decode(bytes: Buffer, file: string): string {
  const text = decodeByContent(bytes);
  // eslint-disable-next-line no-control-regex -- these are what it looks for
  if (/[\0-\x08]/.test(text)) throw new InputError('this is not a text file in UTF-8 or UTF-16', { file });
  return text;
}

function decodeByContent(bytes: Buffer): string {
  const start = bytes.length >= 2 ? bytes.readUInt16BE(0) : 0x2020;
  if (start === 0xfffe || (start & 0xff) === 0) return new TextDecoder('utf-16le').decode(bytes);
  if (start === 0xfeff || start >> 8 === 0) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** Undoes what editors and word processors add without being asked. Lines and columns stay where they were. */
export function tidy(text: string): string {
  return (
    text
      .replace(/^\ufeff+/, '')
      .replace(/\r+\n|\r/g, '\n')
      // The fence of a code block that was pasted whole.
      .replace(/^```\w*[ \t]*$/gm, '')
      .replace(/[\u00a0\u2009\u202f]/g, ' ')
      // eslint-disable-next-line no-control-regex -- the end-of-file mark of DOS
      .replace(/\x1a\s*$/, '')
      .normalize('NFC')
  );
}
