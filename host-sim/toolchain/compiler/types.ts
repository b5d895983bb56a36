// What the analysis knows of a value: which objects, which constants and which range of numbers it can be.
import { OPPOSITES, evaluate, isComparison, type Comparison, type Operator } from './operators.js';
import { exactly, hull, isWhole, rangeOf, whole, widen, type Range } from './ranges.js';

export interface Type {
  /** Objects, functions, strings, true, false, null and undefined. */
  readonly values: ReadonlySet<unknown>;
  readonly range?: Range;
}

const NOTHING: ReadonlySet<unknown> = new Set();

/** No value ever gets there. */
export const NEVER: Type = { values: NOTHING };
export const BOOLEAN: Type = { values: new Set([true, false]) };

export const numbers = (range: Range): Type => ({ values: NOTHING, range });
export const oneOf = (values: Iterable<unknown>): Type => ({ values: new Set(values) });
export const typeOf = (value: unknown): Type => (typeof value === 'number' ? numbers(exactly(value)) : oneOf([value]));

export const isObject = (value: unknown): value is object => Object(value) === value;
export const isNullish = (value: unknown): boolean => value === null || value === undefined;
export const objectsIn = ({ values }: Type): object[] => [...values].filter(isObject);
export const isNever = ({ values, range }: Type): boolean => values.size === 0 && !range;

/** Its one value, if it has no other. */
export function constantOf({ values, range }: Type): { value: unknown } | undefined {
  if (range) return values.size === 0 && range.low === range.high ? { value: range.low } : undefined;
  return values.size === 1 ? { value: [...values][0] } : undefined;
}

function includes(a: Type, b: Type): boolean {
  for (const value of b.values) if (!a.values.has(value)) return false;
  if (!a.range || !b.range) return !b.range;
  return a.range.low <= b.range.low && a.range.high >= b.range.high && a.range.zeros <= b.range.zeros;
}

/** It is `a` itself if that covers `b`. */
export function join(a: Type, b: Type): Type {
  if (a === b || includes(a, b)) return a;
  if (includes(b, a)) return b;
  return {
    values: new Set([...a.values, ...b.values]),
    range: a.range && b.range ? hull(a.range, b.range) : (a.range ?? b.range),
  };
}

export const joinAll = (types: readonly Type[]): Type => types.reduce(join, NEVER);

/** The same, but a range that grows jumps ahead. */
export function joinWidely(a: Type, b: Type): Type {
  const joined = join(a, b);
  if (joined === a || !a.range) return joined;
  const widened = { values: joined.values, range: widen(a.range, joined.range!) };
  return includes(a, widened) ? a : widened;
}

/** As arithmetic sees it. Null and undefined count as 0, which the emitted code checks where JavaScript differs. */
export function asRange({ values, range }: Type): Range {
  return [...[...values].map((value) => exactly(value === true ? 1 : 0)), ...(range ? [range] : [])].reduce(hull);
}

function clip(range: Range | undefined, low: number, high: number): Range | undefined {
  if (!range || Math.max(range.low, low) > Math.min(range.high, high)) return undefined;
  const clipped = whole(Math.max(range.low, low), Math.min(range.high, high), range.zeros);
  return clipped.low === clipped.high ? exactly(clipped.low) : clipped;
}

/** The nearest values that a number in `range` can have below and above a bound. */
function beside(range: Range, bound: number, direction: 1 | -1): number {
  if (!isWhole(range)) return bound;
  if (Math.abs(bound) === Infinity) return bound * direction > 0 ? NaN : Math.sign(bound) * 2 ** 61;
  return direction > 0 ? Math.floor(bound) + 1 : Math.ceil(bound) - 1;
}

function without(range: Range | undefined, value: number): Range | undefined {
  if (!range || range.low === range.high) return range?.low === value ? undefined : range;
  if (range.low === value) return clip(range, beside(range, value, 1), Infinity);
  return range.high === value ? clip(range, -Infinity, beside(range, value, -1)) : range;
}

/** What is left of `a` where `a comparison b` holds. */
function compared(a: Type, comparison: Comparison, b: Type): Type {
  if (comparison === '===') {
    const values = new Set([...a.values].filter((value) => b.values.has(value)));
    const fits =
      a.range && b.range && isWhole(a.range) ? whole(Math.ceil(b.range.low), Math.floor(b.range.high)) : b.range;
    return { values, range: fits && clip(a.range, fits.low, fits.high) };
  }
  if (comparison === '!==') {
    const other = constantOf(b);
    if (!other) return a;
    const values = new Set([...a.values].filter((value) => value !== other.value));
    return { values, range: typeof other.value === 'number' ? without(a.range, other.value) : a.range };
  }
  if (!a.range) return a;
  const { low, high } = asRange(b);
  const [down, up] = isWhole(a.range) ? [Math.floor(high), Math.ceil(low)] : [high, low];
  const bounds = {
    '<': [-Infinity, beside(a.range, high, -1)],
    '<=': [-Infinity, down],
    '>': [beside(a.range, low, 1), Infinity],
    '>=': [up, Infinity],
  }[comparison];
  return { values: a.values, range: bounds.some(Number.isNaN) ? undefined : clip(a.range, bounds[0], bounds[1]) };
}

const MIRRORED = { '<': '>', '<=': '>=', '>': '<', '>=': '<=', '===': '===', '!==': '!==' } as const;

/** What is left of a test's operands where it has that outcome. Undefined if it never has. */
export function narrow(operator: Operator, [a, b]: readonly Type[], outcome: boolean): Type[] | undefined {
  const constants = [a, b].map((type) => type && constantOf(type));
  if (constants[0] && (!b || constants[1])) {
    const holds = evaluate(
      operator,
      constants.map((constant) => constant?.value),
    );
    return holds === outcome ? [a, b].filter(Boolean) : undefined;
  }
  let left: Type[];
  if (isComparison(operator)) {
    const comparison = outcome ? operator : OPPOSITES[operator];
    left = [compared(a, comparison, b), compared(b, MIRRORED[comparison], a)];
  } else {
    const isTruthy = outcome === (operator === 'truthy');
    const values = new Set([...a.values].filter((value) => !!value === isTruthy));
    left = [{ values, range: isTruthy ? without(a.range, 0) : clip(a.range, 0, 0) }];
  }
  return left.some(isNever) ? undefined : left;
}

export const isTest = (operator: Operator): boolean =>
  isComparison(operator) || operator === '!' || operator === 'truthy';

export function resultOf(operator: Operator, operands: readonly Type[]): Type {
  if (isTest(operator)) return oneOf([true, false].filter((outcome) => narrow(operator, operands, outcome)));
  const constants = operands.map(constantOf);
  if (constants.every(Boolean))
    return typeOf(
      evaluate(
        operator,
        constants.map((constant) => constant!.value),
      ),
    );
  return numbers(rangeOf(operator, operands.map(asRange)));
}
