// How a value of each type is held in a register and in memory.
import { rangeOfWidth } from './heap.js';
import type { Width } from './arrays.js';
import { INT32, LARGEST, isWhole, isWithin } from './ranges.js';
import { asRange, isNullish, objectsIn, type Type } from './types.js';

/** The names are C's, from boards/native/numbers.h. In memory a `ref` is 16 bits: an offset into the state, or 0. */
export type Representation = 'ref' | 'i32' | 'i64' | 'f64';
export type Storage = Representation | 'u8' | 'i8' | 'u16' | 'i16' | 'u32';

export const BYTES: Readonly<Record<Storage, number>> = {
  u8: 1,
  i8: 1,
  u16: 2,
  i16: 2,
  ref: 2,
  i32: 4,
  u32: 4,
  i64: 8,
  f64: 8,
};

/** Null or undefined where a number may stand too. */
const NONE = -(2n ** 63n);

/** Whether it may be a number, and also null or undefined. */
export const isOptional = ({ range, values }: Type): boolean => !!range && [...values].some(isNullish);

/** Undefined for a mixture that has none: objects with numbers or `true`, or fractions with null. */
export function representationOf(type: Type): Representation | undefined {
  const { range, values } = type;
  if (objectsIn(type).length > 0) return range || values.has(true) ? undefined : 'ref';
  if (!range) return 'i32';
  if (!isWhole(range)) return isOptional(type) ? undefined : 'f64';
  return isWithin(range, INT32) && !isOptional(type) ? 'i32' : 'i64';
}

export const storageOfWidth = ({ bytes, isSigned }: Width): Storage => `${isSigned ? 'i' : 'u'}${8 * bytes}` as Storage;

const NARROW: readonly Width[] = [
  { bytes: 1, isSigned: false },
  { bytes: 2, isSigned: false },
];

export function storageOf(type: Type): Storage | undefined {
  const representation = representationOf(type);
  if (representation !== 'i32') return representation;
  const narrow = NARROW.find((width) => isWithin(asRange(type), rangeOfWidth(width)));
  return narrow ? storageOfWidth(narrow) : 'i32';
}

/** The integer that stands for a value that is no object. */
export function integerFor(value: unknown, type: Type): bigint {
  if (isNullish(value)) return type.range ? NONE : 0n;
  return BigInt(Math.max(-LARGEST, Math.min(LARGEST, Number(value))));
}

/** The value that an integer stands for. */
export function valueFor(integer: bigint, type: Type): unknown {
  const { range, values } = type;
  if (integer === NONE || (!range && integer === 0n)) return [...values].find((value) => !value);
  if (!range) return true;
  return Math.abs(Number(integer)) === LARGEST ? Number(integer) * Infinity : Number(integer);
}
