import { Checksum, checksumOf } from '../../firmware/wire/checksum.js';
import { InputError } from '../util/errors.js';
import { reject, type Code, type Steps } from './code.js';
import { chunks, hexOf } from './digits.js';

const wordsOf = (hex: string): string[] => chunks(hex, 4).map((word) => word.padEnd(4, '0'));

/** Shows the one's complement sum, and gives the firmware's checksum of the same words. */
function checksumOfWords(words: readonly string[], steps: Steps): string {
  steps.push('Add the 16-bit words, bringing each carry round to the lowest bit:');
  let plain = 0;
  let folded = 0;
  for (const word of words) {
    const value = parseInt(word, 16);
    const sum = folded + value;
    const line = `${hexOf(folded, 4)} + ${word} = ${hexOf(sum, 4)}`;
    folded = sum > Checksum.Modulus ? sum - Checksum.Modulus : sum;
    steps.push(folded === sum ? line : `${line}, with the carry ${hexOf(folded, 4)}`);
    plain += value;
  }
  const check = hexOf(checksumOf(plain), 4);
  steps.push(`Inverted, ${hexOf(folded, 4)} is ${check}.`);
  return check;
}

export const checksum: Code = {
  alphabet: 'hex',

  encode(data, _, steps) {
    if (data.length % 4 !== 0) steps.push('A zero byte, which is not sent, fills the last word.');
    const check = checksumOfWords(wordsOf(data), steps);
    return { sent: data + check, check };
  },

  decode(received, _, steps) {
    if (received.length <= 4) throw new InputError('data with a checksum has at least 3 bytes');
    const data = received.slice(0, -4);
    const check = checksumOfWords([...wordsOf(data), received.slice(-4)], steps);
    if (check !== '0000') return reject(steps, 'It should be 0000.');
    steps.push('That is right, wherever among the words the checksum stands. The last is taken to be it.');
    return { data };
  },
};
