import { InputError } from './errors.js';

/** Bytes of a scenario, an app or a plugin. */
export const LARGEST_TEXT = 4 * 1024 ** 2;

export function refuseOversize(length: number, file: string): void {
  if (length > LARGEST_TEXT) {
    throw new InputError(`the file is larger than the limit of ${LARGEST_TEXT / 1024 ** 2} MB`, { file });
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
