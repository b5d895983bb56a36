import { InputError } from '../util/errors.js';
import { plural, reject, type Code, type Steps } from './code.js';
import { flip, onesIn, xor } from './digits.js';
import { parityBit } from './parity.js';

const MOST_WORDS = 1024;
/** Positions named in a line of working before it trails off. */
const MOST_LISTED = 16;

const isCheckPosition = (position: number): boolean => (position & (position - 1)) === 0;

/** The sum of the check positions whose parity fails. `verdict` ends the line for a check that does, or does not. */
function syndromeOf(word: string, odd: boolean | undefined, steps: Steps, verdict: readonly string[]): number {
  let syndrome = 0;
  for (let check = 1; check <= word.length; check *= 2) {
    const covered = Array.from(word, (_, i) => i + 1).filter((position) => position & check);
    const bits = covered.map((position) => word[position - 1]).join('');
    const fails = parityBit(bits, odd);
    const list = covered.slice(0, MOST_LISTED).join(' ') + (covered.length > MOST_LISTED ? ' …' : '');
    steps.push(`Check ${check} covers bits ${list}, with ${plural(onesIn(bits), 'one')}: ${verdict[fails]}.`);
    syndrome += fails * check;
  }
  return syndrome;
}

/** Bits count from 1 at the left, and those at powers of two are checks. */
export const hamming: Code = {
  alphabet: 'bits',

  encode(data, { odd, extended }, steps) {
    let layout = '';
    for (const bit of data) {
      while (isCheckPosition(layout.length + 1)) layout += '_';
      layout += bit;
    }
    steps.push(`Leave the powers of two free for check bits: ${layout}`);
    const syndrome = syndromeOf(layout.replaceAll('_', '0'), odd, steps, ['it is 0', 'it is 1']);
    const word = layout.replace(/_/g, (_, i: number) => (syndrome & (i + 1) ? '1' : '0'));
    if (!extended) return { sent: word };
    steps.push(`One more parity bit covers all of ${word}: it is ${parityBit(word, odd)}.`);
    return { sent: word + parityBit(word, odd) };
  },

  decode(received, { odd, extended }, steps) {
    const word = extended ? received.slice(0, -1) : received;
    if (isCheckPosition(word.length)) {
      const hint = extended ? '' : '; if the last is an overall parity bit, add --extended';
      throw new InputError(`no word of this Hamming code has ${plural(received.length, 'bit')}${hint}`);
    }
    const syndrome = syndromeOf(word, odd, steps, ['right', 'wrong']);
    const overallFails = extended && parityBit(received, odd) === 1;
    if (extended) steps.push(`The parity of the whole word is ${overallFails ? 'wrong' : 'right'}.`);
    if (syndrome > 0 && extended && !overallFails) return reject(steps, 'So an even number of bits is wrong.');
    if (syndrome > word.length) return reject(steps, `The wrong checks add up to ${syndrome}, which is past the end.`);
    if (syndrome > 0) steps.push(`The wrong checks add up to ${syndrome}: invert bit ${syndrome}.`);
    else if (overallFails) steps.push('So the last bit itself is wrong.');
    const data = [...flip(word, [syndrome], 'bits')].filter((_, i) => !isCheckPosition(i + 1)).join('');
    return { data, corrected: syndrome > 0 || overallFails };
  },
};

function requireComparable(words: readonly string[]): void {
  if (words.length > MOST_WORDS) throw new InputError(`that is ${words.length} words, and the limit is ${MOST_WORDS}`);
  const other = words.find((word) => word.length !== words[0].length);
  if (other)
    throw new InputError(`words must be of one length, and these have ${words[0].length} and ${other.length} bits`);
}

function distanceOf(a: string, b: string): number {
  let distance = 0;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) distance++;
  return distance;
}

/** The Hamming distance of two words, or the least between any two of a code's. */
export function leastDistance(words: readonly string[], steps: Steps): number {
  if (words.length < 2) throw new InputError('a distance needs two words or more');
  requireComparable(words);
  let closest = { a: '', b: '', distance: Infinity };
  words.forEach((a, i) => {
    for (const b of words.slice(i + 1)) {
      const distance = distanceOf(a, b);
      if (distance < closest.distance) closest = { a, b, distance };
    }
  });
  const { a, b, distance } = closest;
  if (words.length > 2) steps.push(`The closest of the ${(words.length * (words.length - 1)) / 2} pairs:`);
  steps.push(`    ${a}`, `xor ${b}`, `  = ${xor(a, b)}`, `They differ in ${plural(distance, 'place')}.`);
  if (distance > 0) {
    steps.push(`A code of this distance detects ${plural(distance - 1, 'error')}, or corrects ${(distance - 1) >> 1}.`);
  }
  return distance;
}

/** Corrects a word to the nearest of a code's; null if several are equally near. */
export function nearestWord(words: readonly string[], received: string, steps: Steps): string | null {
  requireComparable([...words, received]);
  const distances = words.map((word) => distanceOf(word, received));
  words.forEach((word, i) => steps.push(`${word} is at distance ${distances[i]} from ${received}.`));
  const least = Math.min(...distances);
  const nearest = [...new Set(words.filter((_, i) => distances[i] === least))];
  if (nearest.length > 1) steps.push(`${nearest.length} words are equally near.`);
  return nearest.length > 1 ? null : nearest[0];
}
