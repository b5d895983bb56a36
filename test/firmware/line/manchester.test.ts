import { expect, test } from 'vitest';
import { decodeRises, encodeRuns } from '../../../firmware/line/manchester.js';

const BYTES = Array.from({ length: 256 }, (_, byte) => byte);

/** Half bits by 802.3's rule: the complement, then the bit. The wire idles high behind them. */
const levelsOf = (byte) =>
  [1, 1, ...BYTES.slice(0, 8).map((bit) => (byte >> bit) & 1)].flatMap((bit) => [1 - bit, bit]).concat(1);

function risesOf(byte) {
  const levels = levelsOf(byte);
  return levels.reduce((mask, level, at) => (at > 3 && level && !levels[at - 1] ? mask | (1 << (at - 3)) : mask), 0);
}

test('every byte is played as its preamble and its bits', () => {
  const runs = new Uint8Array(19);
  for (const byte of BYTES) {
    const played = [...runs.subarray(0, encodeRuns(byte, runs))].flatMap((run, index) => Array(run).fill(index % 2));
    expect(played.join('').padEnd(21, '1')).toBe(levelsOf(byte).join(''));
  }
});

test('the rises of a byte give that byte, and no other rises give any', () => {
  const known = new Map(BYTES.map((byte) => [risesOf(byte), byte]));
  const wrong = [];
  for (let rises = 0; rises < 1 << 20; rises += 4)
    if (decodeRises(rises) !== (known.get(rises) ?? -1)) wrong.push(rises);
  expect(wrong).toEqual([]);
});
