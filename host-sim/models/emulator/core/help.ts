// What translated code calls where an operation is too long to spell out.
import type { Core } from './core.js';

export function reverseBits(word: number): number {
  let reversed = 0;
  for (let bit = 0; bit < 32; bit++) reversed = (reversed << 1) | ((word >>> bit) & 1);
  return reversed;
}

/** The high word of a 64-bit product. Halves keep every partial product exact in a double. */
export function highUnsigned(left: number, right: number): number {
  const low = (left & 0xffff) * (right >>> 0);
  const high = (left >>> 16) * (right >>> 0);
  return ((high + Math.floor(low / 0x10000)) / 0x10000) | 0;
}

export function highSigned(left: number, right: number): number {
  return (highUnsigned(left, right) - (left < 0 ? right : 0) - (right < 0 ? left : 0)) | 0;
}

export function saturate(cpu: Core, value: number, lowest: number, highest: number): number {
  if (value < lowest || value > highest) cpu.q = 1;
  return Math.min(Math.max(value, lowest), highest);
}

/** Adds or subtracts each byte or halfword apart. Unless it saturates, it sets the GE flags that `select` reads. */
export function addLanes(
  cpu: Core,
  left: number,
  right: number,
  width: number,
  sign: number,
  isUnsigned: boolean,
  saturates: boolean,
): number {
  const mask = (1 << width) - 1;
  const lowest = isUnsigned ? 0 : -(1 << (width - 1));
  const lane = (word: number, at: number): number => (((word >>> at) - lowest) & mask) + lowest;
  let result = 0;
  let ge = 0;
  for (let at = 0; at < 32; at += width) {
    const sum = lane(left, at) + sign * lane(right, at);
    if (isUnsigned && sign > 0 ? sum > mask : sum >= 0) ge |= (width === 8 ? 1 : 3) << (at / 8);
    result |= ((saturates ? Math.min(Math.max(sum, lowest), lowest + mask) : sum) & mask) << at;
  }
  if (!saturates) cpu.ge = ge;
  return result;
}

export function select(ge: number, ifSet: number, ifClear: number): number {
  let mask = 0;
  for (let byte = 0; byte < 4; byte++) if (ge & (1 << byte)) mask |= 0xff << (8 * byte);
  return (ifSet & mask) | (ifClear & ~mask);
}

const DEFAULT_NAN = 0x7fc0_0000;

/** Every NaN becomes ARM's default one, since JavaScript's differ from host to host. */
export function setFloat(cpu: Core, register: number, value: number): void {
  if (Number.isNaN(value)) cpu.s[register] = DEFAULT_NAN;
  else cpu.f[register] = value;
}

export function compareFloats(cpu: Core, left: number, right: number): void {
  const nzcv = left === right ? 0b0110 : left < right ? 0b1000 : left > right ? 0b0010 : 0b0011;
  cpu.fpscr = (nzcv << 28) | (cpu.fpscr & 0x0fff_ffff);
}

const double = new Float64Array(1);
const doubleBits = new BigInt64Array(double.buffer);

/** An inexact sum is rounded to an odd last bit, so that rounding it again to a float gives what one rounding would. */
export function fusedAdd(addend: number, product: number): number {
  const sum = (double[0] = addend + product);
  const share = sum - addend;
  const error = addend - (sum - share) + (product - share);
  if (error && !(doubleBits[0] & 1n)) doubleBits[0] += error > 0 === sum > 0 ? 1n : -1n;
  return double[0];
}
