// The 32-bit instructions that compute, and that a Cortex-M3 has too.
import {
  EXTENSIONS,
  REVERSALS,
  Shift,
  constant,
  operate,
  rotated,
  shifted,
  shiftedByRegister,
  unary,
  type Operand,
  type Operation,
} from './alu.js';
import { PC, type Block } from './block.js';
import type { Encoding, Fields } from './encoding.js';

const OPERATIONS: Readonly<Partial<Record<number, Operation>>> = {
  0: 'and',
  1: 'bic',
  2: 'orr',
  3: 'orn',
  4: 'eor',
  8: 'add',
  10: 'adc',
  11: 'sbc',
  13: 'sub',
  14: 'rsb',
};

/** The PC as the first operand makes a move of ORR and ORN, and as the destination a comparison. */
function compute(block: Block, { o, s, n, d }: Fields, second: Operand): void {
  const plain = OPERATIONS[o];
  const operation = n !== PC ? plain : plain === 'orr' ? 'mov' : plain === 'orn' ? 'mvn' : undefined;
  if (!operation) return block.refuse();
  operate(block, operation, d === PC && s ? null : d, block.get(n), second, s === 1);
}

/** Twelve bits stand for a byte that is repeated, or for one that is rotated. */
function modifiedImmediate(bits: number): Operand {
  if (bits >> 10 === 0) return constant(((bits & 0xff) * [1, 0x10001, 0x1000100, 0x1010101][bits >> 8]) | 0);
  const value = (0x80 | (bits & 0x7f)) << (32 - (bits >> 7));
  return { ...constant(value), carry: String(value >>> 31) };
}

function saturate(block: Block, { u, h, n, i, d, b }: Fields): void {
  if (h && !i) return block.refuse();
  const { value } = shifted(block, n, h ? Shift.Asr : Shift.Lsl, i);
  block.set(d, `help.saturate(cpu, ${value}, ${u ? 0 : -(2 ** b)}, ${2 ** b - 1})`);
}

function extractField(block: Block, { u, n, i: lowest, d, w }: Fields): void {
  const above = 31 - lowest - w;
  if (above < 0) block.refuse();
  else block.set(d, `${block.get(n)} << ${above} ${u ? '>>>' : '>>'} ${31 - w}`);
}

/** With the PC as its source, BFI clears the field. */
function insertField(block: Block, { n, i: lowest, d, h: highest }: Fields): void {
  if (highest < lowest) return block.refuse();
  const mask = (2 ** (highest + 1) - 2 ** lowest) | 0;
  block.set(d, `${block.get(d)} & ${~mask} | ${n === PC ? 0 : block.get(n)} << ${lowest} & ${mask}`);
}

/** An M3 multiplies into 64 bits in 3 to 5 cycles, and both divide in 2 to 12. */
const LONG_MULTIPLY_ON_M3 = 3;
const DIVIDE = 6;

function multiplyLong(block: Block, { a, u, n, m, l, h }: Fields): void {
  if (!block.model.isM4) block.spend(LONG_MULTIPLY_ON_M3 + a);
  block.emit(`a = Math.imul(${block.get(n)}, ${block.get(m)})`);
  block.emit(`b = help.${u ? 'highUnsigned' : 'highSigned'}(${block.get(n)}, ${block.get(m)})`);
  if (a) addLong(block, block.get(l), block.get(h));
  block.set(l, 'a');
  block.set(h, 'b');
}

/** Adds to the 64-bit number whose low word is `a` and whose high word is `b`. */
export function addLong(block: Block, low: string, high: string): void {
  block.emit(`x = a + ${low} | 0; b = b + ${high} + (x >>> 0 < a >>> 0 ? 1 : 0) | 0; a = x`);
}

// prettier-ignore
export const DATA_PROCESSING: readonly Encoding[] = [
  ['1110101 oooo s nnnn 0 iii dddd ii tt mmmm', (block, f) => compute(block, f, shifted(block, f.m, f.t, f.i))],
  ['11110 i 0 oooo s nnnn 0 iii dddd iiiiiiii', (block, f) => compute(block, f, modifiedImmediate(f.i))],
  ['11110 i 100000 nnnn 0 iii dddd iiiiiiii', (block, { n, d, i }) => block.set(d, `${block.base(n)} + ${i}`)],
  ['11110 i 101010 nnnn 0 iii dddd iiiiiiii', (block, { n, d, i }) => block.set(d, `${block.base(n)} - ${i}`)],
  ['11110 i 100100 hhhh 0 iii dddd iiiiiiii', (block, { h, d, i }) => block.set(d, String((h << 12) | i))],
  ['11110 i 101100 hhhh 0 iii dddd iiiiiiii', (block, { h, d, i }) =>
    block.set(d, `${block.get(d)} & 0xffff | ${(h << 28) | (i << 16)}`)],
  ['11110011 u 0 h 0 nnnn 0 iii dddd ii 0 bbbbb', saturate],
  ['11110011 u 100 nnnn 0 iii dddd ii 0 wwwww', extractField],
  ['111100110110 nnnn 0 iii dddd ii 0 hhhhh', insertField],

  ['111110100 tt s nnnn 1111 dddd 0000 mmmm', (block, { t, s, n, d, m }) =>
    operate(block, 'mov', d, '0', shiftedByRegister(block, n, t, m), s === 1)],
  ['111110100 e 0 e 1111 1111 dddd 10 rr mmmm', (block, { e, d, r, m }) =>
    unary(block, d, rotated(block.get(m), 8 * r), EXTENSIONS[e])],
  ['111110101001 ---- 1111 dddd 10 oo mmmm', (block, { d, o, m }) => unary(block, d, block.get(m), REVERSALS[o])],
  ['111110101011 ---- 1111 dddd 1000 mmmm', (block, { d, m }) => block.set(d, `Math.clz32(${block.get(m)})`)],

  ['111110110000 nnnn 1111 dddd 0000 mmmm', (block, { n, d, m }) => block.set(d, `Math.imul(${block.get(n)}, ${block.get(m)})`)],
  ['111110110000 nnnn aaaa dddd 000 s mmmm', (block, { n, a, d, s, m }) => {
    if (!block.model.isM4) block.spend(1);
    block.set(d, `${block.get(a)} ${s ? '-' : '+'} Math.imul(${block.get(n)}, ${block.get(m)})`);
  }],
  ['111110111 a u 0 nnnn llll hhhh 0000 mmmm', multiplyLong],
  // A division by zero gives 0, as does the infinity that JavaScript stores here.
  ['1111101110 u 1 nnnn 1111 dddd 1111 mmmm', (block, { u, n, d, m }) => {
    block.spend(DIVIDE);
    block.set(d, u ? `(${block.get(n)} >>> 0) / (${block.get(m)} >>> 0)` : `${block.get(n)} / ${block.get(m)}`);
  }],
];
