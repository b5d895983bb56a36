import { expect, it } from 'vitest';
import { Random } from '../../../firmware/core/random.js';

/** SFC32 as its author defines it, in unsigned arithmetic. */
function* sfc32(a, b, c, counter) {
  const word = (value) => BigInt.asUintN(32, value);
  for (;;) {
    const result = word(a + b + counter++);
    [a, b, c] = [b ^ (b >> 9n), word(c * 9n), word(((c << 21n) | (c >> 11n)) + result)];
    yield Number(result % 2n ** 31n);
  }
}

it('is SFC32 after twelve rounds, less the top bit', () => {
  const random = new Random([0xdeadbeef | 0, 5]);
  const reference = sfc32(0n, 0xdeadbeefn, 5n, 1n);
  const expected = Array.from({ length: 112 }, () => reference.next().value).slice(12);
  expect(expected.map(() => random.next())).toEqual(expected);
});
