import { InputError } from '../util/errors.js';

export type Alphabet = 'bits' | 'hex';

/** More than a jumbo frame. */
const MOST_BITS = 100_000;

const ALPHABETS = {
  bits: { width: 1, radix: 2, ignored: /(?<![^\s_])0b|[\s_]/gi, stranger: /[^01]/u, noun: 'a bit (0 or 1)' },
  hex: { width: 4, radix: 16, ignored: /(?<![^\s_:.-])0x|[\s_:.-]/gi, stranger: /[^0-9a-f]/iu, noun: 'a hex digit' },
};

/** The digits of one group as people type it: with spaces, a 0b or 0x, and for hex the marks of an address. */
export function digitsOf(typed: string, alphabet: Alphabet, what: string): string {
  const { ignored, stranger, noun } = ALPHABETS[alphabet];
  const digits = typed.replace(ignored, '');
  const wrong = stranger.exec(digits);
  if (wrong) throw new InputError(`${JSON.stringify(wrong[0])}, digit ${wrong.index + 1} of ${what}, is not ${noun}`);
  if (digits === '') throw new InputError(`${what} has no digits`);
  if (alphabet === 'hex' && digits.length % 2 === 1) {
    throw new InputError(`${what} has an odd number of hex digits, and a byte takes two`);
  }
  return digits.toLowerCase();
}

/** Each argument is a group, and so is each part between commas. */
export function groupsOf(inputs: readonly string[], alphabet: Alphabet, asText: boolean): string[] {
  const parts = asText ? inputs : inputs.flatMap((input) => input.split(',')).filter((part) => part.trim() !== '');
  if (parts.length === 0) throw new InputError('the input has no digits');
  const groups = parts.map((part, i) =>
    digitsOf(asText ? spell(part, alphabet) : part, alphabet, parts.length > 1 ? `group ${i + 1}` : 'the input'),
  );
  const bits = groups.join('').length * ALPHABETS[alphabet].width;
  if (bits > MOST_BITS) throw new InputError(`the input has ${bits} bits, and the limit is ${MOST_BITS}`);
  return groups;
}

function spell(text: string, alphabet: Alphabet): string {
  const { width, radix } = ALPHABETS[alphabet];
  return Array.from(Buffer.from(text), (byte) => byte.toString(radix).padStart(8 / width, '0')).join(' ');
}

export const bytesOf = (hex: string): number[] => [...Buffer.from(hex, 'hex')];

export const hexOf = (value: number, digits = 2): string => value.toString(16).padStart(digits, '0');

export const hexOfBytes = (bytes: readonly number[], separator = ''): string =>
  bytes.map((byte) => hexOf(byte)).join(separator);

export const onesIn = (bits: string): number => bits.replaceAll('0', '').length;

export const xor = (a: string, b: string): string => Array.from(a, (bit, i) => (bit === b[i] ? '0' : '1')).join('');

/** Cuts digits into pieces of one size; the last may be shorter. */
export function chunks(digits: string, size: number): string[] {
  return Array.from({ length: Math.ceil(digits.length / size) }, (_, i) => digits.slice(i * size, (i + 1) * size));
}

/** The positions that `3,7` or `3-6` names, each of which must be one of the bits in `digits`. */
export function positionsOf(typed: string, digits: string, alphabet: Alphabet): number[] {
  const count = digits.replaceAll(' ', '').length * ALPHABETS[alphabet].width;
  const positions = new Set<number>();
  for (const part of typed.split(',')) {
    const range = /^\s*(\d+)(?:\s*-\s*(\d+))?\s*$/.exec(part);
    if (!range) throw new InputError(`--flip takes positions such as 3,7 or 3-6, not ${JSON.stringify(part)}`);
    const [first, last] = [Number(range[1]), Number(range.at(2) ?? range[1])].sort((a, b) => a - b);
    if (first < 1 || last > count) throw new InputError(`--flip ${part.trim()}: the bits are numbered 1 to ${count}`);
    for (let position = first; position <= last; position++) positions.add(position);
  }
  return [...positions].sort((a, b) => a - b);
}

/** Inverts bits, counted from 1 at the left. Spaces stay where they are. */
export function flip(digits: string, positions: readonly number[], alphabet: Alphabet): string {
  const { width, radix } = ALPHABETS[alphabet];
  const flipped = new Set(positions);
  let position = 0;
  return digits.replace(/\S/g, (digit) => {
    let mask = 0;
    for (let bit = 0; bit < width; bit++) mask = (mask << 1) | Number(flipped.has(++position));
    return (parseInt(digit, radix) ^ mask).toString(radix);
  });
}
