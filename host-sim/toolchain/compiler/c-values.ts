// Values as C expressions, and the conversions between their representations.
import type { Place } from './ir.js';
import type { Layout } from './layout.js';
import { HUGE, isWhole, magnitude } from './ranges.js';
import { Refusal } from './sources.js';
import { integerFor, isOptional, representationOf, type Representation } from './storage.js';
import { asRange, constantOf, isNullish, isObject, numbers, type Type } from './types.js';

/** `code` has the representation of `type`, and no side effect but a failed check. */
export interface Value {
  readonly code: string;
  readonly type: Type;
}

/** Whether it can be infinite, or too large for a double to hold every whole number near it. */
export const isHuge = (type: Type): boolean => !!type.range && magnitude(type.range) > HUGE;

function describe({ range, values }: Type): string {
  const kinds = new Set([...values].map((value) => (isObject(value) ? 'an object' : String(value))));
  return [...(range ? [isWhole(range) ? 'a number' : 'a fraction'] : []), ...kinds].join(' or ');
}

export class Values {
  /** What a refusal is blamed on. */
  at!: Place;

  constructor(private readonly layout: Layout) {}

  representation(type: Type): Representation {
    const representation = representationOf(type);
    if (!representation) throw new Refusal(`a value here can be ${describe(type)}`, this.at);
    return representation;
  }

  /** A constant, in the representation of `type`. */
  literal(value: unknown, type: Type): string {
    const representation = this.representation(type);
    if (representation === 'ref') return isObject(value) ? `(STATE + ${this.layout.addresses.get(value)})` : 'STATE';
    if (representation === 'f64')
      return Number.isFinite(Number(value))
        ? Number(value).toExponential()
        : `(${Math.sign(Number(value))} * __builtin_inf())`;
    const integer = integerFor(value, type);
    const suffix = representation === 'i64' ? 'LL' : '';
    return isNullish(value) && type.range
      ? 'NONE'
      : integer < 0n
        ? `(${integer + 1n}${suffix} - 1)`
        : `${integer}${suffix}`;
  }

  /** The same value in the representation of `to`, which must be able to hold it. */
  convert({ code, type }: Value, to: Type): string {
    const constant = constantOf(type) ?? constantOf(to);
    if (constant) return this.literal(constant.value, to);
    const [from, wanted] = [this.representation(type), this.representation(to)];
    if (from === 'ref' || wanted === 'ref') return from === wanted ? code : this.literal(null, to);
    if (!type.range && isOptional(to)) return [...type.values].some(isNullish) ? `(${code} ? 1 : NONE)` : code;
    if (isOptional(type) && !to.range) return `(${code} == 1)`;
    if (from === wanted) return code;
    if (from === 'f64') return `(${wanted})to_integer(${code})`;
    return wanted === 'f64' && isHuge(type) ? `to_double(${code})` : `(${wanted})${code}`;
  }

  /** For arithmetic. Undefined would give NaN, so it stops the program. */
  number({ code, type }: Value): Value {
    const plain = numbers(asRange(type));
    const checked =
      type.range && type.values.has(undefined) ? `defined(${code})` : isOptional(type) ? `or_zero(${code})` : code;
    const isNarrowed = isOptional(type) && this.representation(plain) === 'i32';
    return { code: type.range ? (isNarrowed ? `(i32)${checked}` : checked) : `(i32)${code}`, type: plain };
  }

  /** For C's own functions, which take no fractions. Null and undefined count as 0. */
  integer({ code, type }: Value): string {
    if (isOptional(type)) return `or_zero(${code})`;
    return type.range && !isWhole(type.range) ? `to_integer(${code})` : code;
  }

  /** As JavaScript's bit operators see it. The low half of NONE and of infinity is 0, as it should be. */
  int32({ code, type }: Value): string {
    return type.range && !isWhole(type.range) ? `to_int32(${code})` : `(i32)${code}`;
  }

  truthy({ code, type }: Value): string {
    const representation = this.representation(type);
    if (representation === 'ref') return `(${code} != STATE)`;
    return isOptional(type) ? `(or_zero(${code}) != 0)` : `(${code} != 0)`;
  }
}
