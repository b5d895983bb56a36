// The Cortex-M4's DSP instructions that a C compiler and its library use.
import { EXTENSIONS, Shift, rotated, shifted, unary } from './alu.js';
import { PC, type Block } from './block.js';
import { addLong } from './data-processing.js';
import type { Encoding, Fields } from './encoding.js';

const half = (block: Block, register: number, isTop: number): string =>
  `(${block.get(register)} ${isTop ? '' : '<< 16'} >> 16)`;

const halfProduct = (block: Block, { n, m, x, y }: Fields): string => `${half(block, n, x)} * ${half(block, m, y)}`;

/** `s` subtracts, `h` takes halfwords in place of bytes, `u` is unsigned, and `q` saturates. */
function parallel(block: Block, { s, h, u, q, n, d, m }: Fields): void {
  const lanes = `${h ? 16 : 8}, ${s ? -1 : 1}, ${u === 1}, ${q === 1}`;
  block.set(d, `help.addLanes(cpu, ${block.get(n)}, ${block.get(m)}, ${lanes})`);
}

function pack(block: Block, { n, i, d, t, m }: Fields): void {
  const kept = t ? ~0xffff : 0xffff;
  const { value } = shifted(block, m, t ? Shift.Asr : Shift.Lsl, i);
  block.set(d, `${block.get(n)} & ${kept} | ${value} & ${~kept}`);
}

// prettier-ignore
export const DSP: readonly Encoding[] = [
  ['111010101100 nnnn 0 iii dddd ii t 0 mmmm', pack],
  ['111110100 e 0 e nnnn 1111 dddd 10 rr mmmm', (block, { e, n, d, r, m }) =>
    unary(block, d, rotated(block.get(m), 8 * r), `${n === PC ? 0 : block.get(n)} + (${EXTENSIONS[e]})`)],
  ['111110101 s 0 h nnnn 1111 dddd 0 u 0 q mmmm', parallel],
  ['111110101010 nnnn 1111 dddd 1000 mmmm', (block, { n, d, m }) =>
    block.set(d, `help.select(cpu.ge, ${block.get(n)}, ${block.get(m)})`)],
  ['111110110001 nnnn aaaa dddd 00 x y mmmm', (block, f) => {
    block.emit(`a = ${halfProduct(block, f)} + ${f.a === PC ? 0 : block.get(f.a)}`);
    block.emit('if (a !== (a | 0)) cpu.q = 1');
    block.set(f.d, 'a');
  }],
  ['111110111100 nnnn llll hhhh 10 x y mmmm', (block, f) => {
    block.emit(`a = ${halfProduct(block, f)} | 0; b = a >> 31`);
    addLong(block, block.get(f.l), block.get(f.h));
    block.set(f.l, 'a');
    block.set(f.h, 'b');
  }],
  ['111110111110 nnnn llll hhhh 0110 mmmm', (block, { n, m, l, h }) => {
    block.emit(`a = Math.imul(${block.get(n)}, ${block.get(m)}); b = help.highUnsigned(${block.get(n)}, ${block.get(m)})`);
    addLong(block, block.get(l), '0');
    addLong(block, block.get(h), '0');
    block.set(l, 'a');
    block.set(h, 'b');
  }],
];
