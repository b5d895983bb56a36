import { escaped } from './wire-text.js';

/** In bytes, with the length of each label and the final zero (RFC 1035 2.3.4). */
const LONGEST_NAME = 255;
const LONGEST_LABEL = 63;
/** One in front of each label of the longest name. More can only be pointers to pointers, which cost time. */
const MOST_POINTERS = 128;
const POINTER_MARK = 0xc0;
const CUT_SHORT = { problem: 'cut short in a DNS name' };

/** `end` is the offset behind the name where it stands, wherever its pointers lead. */
export type NameOrProblem = { readonly name: string; readonly end: number } | { readonly problem: string };

/** Reads the name at `start` of a DNS message, through its compression pointers (RFC 1035 4.1.4). */
export function nameAt(message: Uint8Array, start: number): NameOrProblem {
  const labels: string[] = [];
  let size = 1;
  let pointers = 0;
  let end: number | undefined;
  // Each pointer must lead to before all that was read so far, so none can close a loop.
  let earliest = start;
  let at = start;
  while (at < message.length) {
    const length = message[at];
    if (length === 0) return { name: labels.join('.') || '.', end: end ?? at + 1 };
    if (length >= POINTER_MARK) {
      if (at + 2 > message.length) return CUT_SHORT;
      const target = ((length - POINTER_MARK) << 8) | message[at + 1];
      if (target > at) return { problem: 'a DNS compression pointer leads forward' };
      if (target >= earliest) return { problem: 'a DNS compression pointer makes a loop' };
      if (++pointers > MOST_POINTERS) return { problem: `a DNS name has more than ${MOST_POINTERS} pointers` };
      end ??= at + 2;
      at = earliest = target;
    } else {
      if (length > LONGEST_LABEL) return { problem: `a DNS label is longer than ${LONGEST_LABEL} bytes` };
      size += 1 + length;
      if (size > LONGEST_NAME) return { problem: `a DNS name is longer than ${LONGEST_NAME} bytes` };
      labels.push(escaped(message.subarray(at + 1, at + 1 + length)).replaceAll('.', '\\.'));
      at += 1 + length;
    }
  }
  return CUT_SHORT;
}
