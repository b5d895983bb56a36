// Interval arithmetic: from the ranges of an operator's operands to the range of its result.
import type { Operator } from './operators.js';

/** A bound is infinite only where the number itself can be. */
export interface Range {
  readonly low: number;
  readonly high: number;
  /** Every value is a multiple of two to this power. It is negative if a value may have a fraction. */
  readonly zeros: number;
}

export const INT32 = { low: -(2 ** 31), high: 2 ** 31 - 1, zeros: 0 } as const;
/** A double holds every whole number up to here. */
const EXACT = 2 ** 53;
/** Times and counters are taken to stay below this: four years in nanoseconds. */
export const ORDINARY = 2 ** 57;
/** A sum of a few ordinary numbers stays below this. What may be larger is rounded as a double is. */
export const HUGE = 2 ** 59;
/** A 64-bit integer holds what is below this, and this itself stands for infinity. */
export const LARGEST = 2 ** 62;

const FRACTION = -1;
const MOST_ZEROS = 62;
const ANY: Range = { low: -Infinity, high: Infinity, zeros: FRACTION };

export const whole = (low: number, high: number, zeros = 0): Range => ({ low: low + 0, high: high + 0, zeros });
export const isWhole = ({ zeros }: Range): boolean => zeros >= 0;
export const magnitude = ({ low, high }: Range): number => Math.max(-low, high);
export const isWithin = (range: Range, outer: Range): boolean =>
  isWhole(range) && range.low >= outer.low && range.high <= outer.high;

export function exactly(value: number): Range {
  if (Number.isNaN(value)) return ANY;
  if (Math.abs(value) === Infinity) return whole(value, value, MOST_ZEROS);
  // A range may be cut off at `ORDINARY`, so a constant a little above it is left to floating point.
  const fits = Math.abs(value) <= ORDINARY || (Math.abs(value) > HUGE && Math.abs(value) < LARGEST);
  if (!Number.isInteger(value) || !fits) return { low: value, high: value, zeros: FRACTION };
  let zeros = 0;
  while (zeros < MOST_ZEROS && value % 2 ** (zeros + 1) === 0) zeros++;
  return whole(value, value, zeros);
}

export const hull = (a: Range, b: Range): Range =>
  whole(Math.min(a.low, b.low), Math.max(a.high, b.high), Math.min(a.zeros, b.zeros));

/** The exponent, if the range is one power of two. */
export function powerOfTwo({ low, high, zeros }: Range): number | undefined {
  return low === high && zeros >= 0 && low === 2 ** zeros ? zeros : undefined;
}

/** Around the results for the operands' bounds. */
function corners(a: Range, b: Range, operate: (x: number, y: number) => number, zeros: number): Range {
  const results = [a.low, a.high].flatMap((x) => [b.low, b.high].map((y) => operate(x, y)));
  if (results.some(Number.isNaN)) return { ...ANY, zeros };
  return whole(Math.min(...results), Math.max(...results), zeros);
}

function product(a: Range, b: Range): Range {
  const range = corners(a, b, (x, y) => x * y, Math.min(MOST_ZEROS, a.zeros + b.zeros));
  return isWhole(a) && isWhole(b) && magnitude(range) < LARGEST ? range : { ...range, zeros: FRACTION };
}

function quotient(a: Range, b: Range): Range {
  if (b.low <= 0 && b.high >= 0) return ANY;
  const power = powerOfTwo(b);
  const isExact = power !== undefined && a.zeros >= power && magnitude(a) < LARGEST;
  return corners(a, b, (x, y) => x / y, isExact ? a.zeros - power : FRACTION);
}

/** What is too large for an integer is checked when it is converted. */
function rounded({ low, high }: Range, round: (value: number) => number): Range {
  const upper = (bound: number, roundUp: (value: number) => number): number =>
    bound >= LARGEST ? Infinity : bound <= -LARGEST && bound > -Infinity ? -HUGE : roundUp(bound);
  return whole(-upper(-low, (value) => -round(-value)), upper(high, round));
}

function remainder(a: Range, b: Range): Range {
  if (!isWhole(a) || !isWhole(b)) return ANY;
  const most = Math.min(magnitude(b) - 1, LARGEST / 2);
  return whole(Math.max(-most, Math.min(a.low, 0)), Math.min(most, Math.max(a.high, 0)));
}

const asInt32 = (range: Range): Range => (isWithin(range, INT32) ? range : INT32);
const allOnes = (value: number): number => 2 ** (32 - Math.clz32(value)) - 1;

function bitwise(operator: Operator, a: Range, b: Range): Range {
  const shift = isWithin(b, whole(0, 31)) ? b : whole(0, 31);
  if (operator === '&') {
    const masks = [a, b].filter(({ low }) => low >= 0).map(({ high }) => high);
    return masks.length > 0 ? whole(0, Math.min(...masks)) : INT32;
  }
  if (operator === '<<') return asInt32(corners(a, shift, (x, y) => x * 2 ** y, 0));
  if (operator === '>>') return corners(a, shift, (x, y) => x >> y, 0);
  if (operator === '>>>') return corners(a.low >= 0 ? a : whole(0, 2 ** 32 - 1), shift, (x, y) => x >>> y, 0);
  return a.low >= 0 && b.low >= 0 ? whole(0, allOnes(Math.max(a.high, b.high))) : INT32;
}

/** Whether `Math.floor(a / b)` can be an integer division. */
export const dividesAsIntegers = (a: Range, b: Range): boolean =>
  isWithin(a, whole(-HUGE, HUGE)) && isWithin(b, whole(1, HUGE));

/** Whether `Math.floor((a / b) * c)` can be a product and a shift. */
export const sharesAsIntegers = (a: Range, b: Range, c: Range): boolean =>
  powerOfTwo(b) !== undefined && isWithin(a, whole(-EXACT, EXACT)) && isWhole(product(a, c));

/** Whether a product can have more digits than a double, and so must be rounded as one. */
export const mayRound = (a: Range, b: Range): boolean => magnitude(product(a, b)) > EXACT;

export function rangeOf(operator: Operator, [a, b, c]: readonly Range[]): Range {
  switch (operator) {
    case '+':
    case '-': {
      const sum = corners(a, b, (x, y) => (operator === '+' ? x + y : x - y), Math.min(a.zeros, b.zeros));
      return isWhole(sum) ? { ...rounded(sum, Math.trunc), zeros: sum.zeros } : sum;
    }
    case '*':
      return product(a, b);
    case '/':
      return quotient(a, b);
    case '%':
      return remainder(a, b);
    case 'min':
    case 'max':
      return corners(a, b, Math[operator], Math.min(a.zeros, b.zeros));
    case 'abs':
      return whole(Math.max(0, a.low, -a.high), magnitude(a), a.zeros);
    case 'floor':
    case 'ceil':
      return rounded(a, Math[operator]);
    case 'floorOfQuotient':
      return rounded(quotient(a, b), Math.floor);
    case 'ceilOfQuotient':
      return rounded(quotient(a, b), Math.ceil);
    case 'floorOfShare':
      return rounded(product(quotient(a, b), c), Math.floor);
    default:
      return bitwise(operator, asInt32(a), asInt32(b));
  }
}

/** A count that goes up and down is kept within this, and checked. That leaves it room to be added and scaled in 32 bits. */
export const COUNT = 2 ** 28;
const THRESHOLDS = [0, 1, 0xff, 0xffff, COUNT, INT32.high, 2 ** 32, 2 ** 52, ORDINARY];

/** A bound that keeps growing jumps ahead, so that the analysis ends. */
function widenBound(before: number, bound: number, isExact: boolean): number {
  if (bound <= before) return before;
  const last = isExact && bound <= HUGE ? ORDINARY : isExact && bound <= LARGEST / 2 ? LARGEST / 2 : Infinity;
  return THRESHOLDS.find((threshold) => threshold >= bound) ?? last;
}

export function widen(before: Range, grown: Range): Range {
  const isExact = isWhole(grown);
  const zeros = grown.zeros < before.zeros ? Math.min(0, grown.zeros) : before.zeros;
  return whole(-widenBound(-before.low, -grown.low, isExact), widenBound(before.high, grown.high, isExact), zeros);
}
