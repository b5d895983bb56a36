// The data-processing operations that both widths of Thumb share.
import type { Block } from './block.js';

export const enum Shift {
  Lsl,
  Lsr,
  Asr,
  Ror,
}

/** The second operand, and what it leaves in the carry flag if it changes that. */
export interface Operand {
  readonly value: string;
  readonly carry?: string;
}

export const constant = (value: number): Operand => ({ value: `(${value})` });
export const register = (block: Block, number: number): Operand => ({ value: block.get(number) });

export const rotated = (value: string, bits: number): string =>
  bits ? `(${value} >>> ${bits} | ${value} << ${32 - bits})` : value;

/** A register shifted by a constant. An amount of 0 means 32 to the right, and for ROR one bit through the carry. */
export function shifted(block: Block, number: number, shift: Shift, amount: number): Operand {
  const value = block.get(number);
  const bit = (index: number): string => `${value} >>> ${index} & 1`;
  const carry = bit((amount || 32) - 1);
  switch (shift) {
    case Shift.Lsl:
      return amount ? { value: `(${value} << ${amount})`, carry: bit(32 - amount) } : { value };
    case Shift.Lsr:
      return { value: amount ? `(${value} >>> ${amount})` : '0', carry };
    case Shift.Asr:
      return { value: `(${value} >> ${amount || 31})`, carry };
    case Shift.Ror:
      return amount
        ? { value: rotated(value, amount), carry }
        : { value: `(cpu.c << 31 | ${value} >>> 1)`, carry: bit(0) };
  }
}

/** By `Shift`, for `a` and an amount `b` from 1 to 255. */
const BY_REGISTER = [
  { value: 'b > 31 ? 0 : a << b', carry: 'b > 32 ? 0 : a >>> 32 - b & 1' },
  { value: 'b > 31 ? 0 : a >>> b', carry: 'b > 32 ? 0 : a >>> b - 1 & 1' },
  { value: 'a >> (b > 31 ? 31 : b)', carry: 'a >> (b > 31 ? 31 : b - 1) & 1' },
  { value: 'a >>> b | a << 32 - b', carry: 'a >>> b - 1 & 1' },
];

export function shiftedByRegister(block: Block, number: number, shift: Shift, amountRegister: number): Operand {
  const { value, carry } = BY_REGISTER[shift];
  block.emit(`a = ${block.get(number)}; b = ${block.get(amountRegister)} & 255`);
  return { value: `(b === 0 ? a : (${value}) | 0)`, carry: `b === 0 ? cpu.c : ${carry}` };
}

const LOGIC = { and: 'a & b', bic: 'a & ~b', orr: 'a | b', orn: 'a | ~b', eor: 'a ^ b', mov: 'b', mvn: '~b' };

/** Each is an addition of two terms and a carry. A subtraction adds the complement. */
const ARITHMETIC = {
  add: ['a', 'b', '0'],
  adc: ['a', 'b', 'cpu.c'],
  sub: ['a', '~b', '1'],
  sbc: ['a', '~b', 'cpu.c'],
  rsb: ['~a', 'b', '1'],
};

export type Operation = keyof typeof LOGIC | keyof typeof ARITHMETIC;

const isLogic = (operation: Operation): operation is keyof typeof LOGIC => operation in LOGIC;

/** Without a destination it only sets the flags, as CMP and TST do. */
export function operate(
  block: Block,
  operation: Operation,
  destination: number | null,
  first: string,
  second: Operand,
  setsFlags: boolean,
): void {
  const takesCarry = setsFlags && isLogic(operation) && second.carry !== undefined;
  if (takesCarry) block.emit(`carry = ${second.carry}`);
  block.emit(`b = ${second.value}; a = ${first}`);
  if (isLogic(operation)) block.emit(`x = ${LOGIC[operation]}`);
  else {
    const [left, right, carry] = ARITHMETIC[operation];
    block.emit(`x = ${left} + ${right} + ${carry} | 0`);
    if (setsFlags) {
      block.emit(`cpu.c = (${left} & ${right} | (${left} | ${right}) & ~x) >>> 31`);
      block.emit(`cpu.v = ((${left} ^ x) & (${right} ^ x)) >>> 31`);
    }
  }
  if (takesCarry) block.emit('cpu.c = carry');
  if (setsFlags) block.emit('cpu.n = cpu.z = x');
  if (destination !== null) block.set(destination, 'x');
}

/** SXTH, UXTH, SXTB and UXTB, in the order of their 32-bit encodings' two bits. */
export const EXTENSIONS = ['a << 16 >> 16', 'a & 0xffff', 'a << 24 >> 24', 'a & 0xff'];

/** REV, REV16, RBIT and REVSH. */
export const REVERSALS = [
  'a << 24 | (a & 0xff00) << 8 | a >>> 8 & 0xff00 | a >>> 24',
  '(a & 0xff00ff) << 8 | a >>> 8 & 0xff00ff',
  'help.reverseBits(a)',
  'a << 24 >> 16 | a >>> 8 & 0xff',
];

/** An operation on one value, which `expression` calls `a`. */
export function unary(block: Block, destination: number, value: string, expression: string): void {
  block.emit(`a = ${value}`);
  block.set(destination, expression);
}
