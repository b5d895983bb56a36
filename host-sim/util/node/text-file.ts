import { closeSync, openSync, readSync } from 'node:fs';
import iconv from 'iconv-lite';
import { chardet } from 'jschardet';
import { InputError, withFile } from '../errors.js';
import { LARGEST_TEXT, refuseOversize } from '../text.js';

/** What editors save. Left to guess among all, the detector takes a lone µ for another code page. */
const DETECTION = {
  includeEncodings: ['ascii', 'utf-8', 'utf-16', 'utf-16-le', 'utf-16-be', 'cp1252'],
  maxBytes: LARGEST_TEXT,
};

/** Reads a text file, and no further than the size limit. `-` is standard input. */
export function readText(file: string): string {
  const buffer = Buffer.allocUnsafe(LARGEST_TEXT + 1);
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
  const bytes = buffer.subarray(0, length);
  const text = iconv.decode(bytes, chardet.detect(bytes, DETECTION).encoding ?? 'utf-8');
  // eslint-disable-next-line no-control-regex -- these are what it looks for
  if (/[\0-\x08]/.test(text)) throw new InputError('this is not a text file in UTF-8 or UTF-16', { file });
  return text;
}
