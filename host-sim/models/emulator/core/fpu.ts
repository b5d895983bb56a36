// The Cortex-M4F's single-precision instructions. `cpu.s` holds the registers' bits, and `cpu.f` their values.
import { PC, type Block } from './block.js';
import type { Encoding, Fields, Translation } from './encoding.js';

/** Division and square root take 14 cycles. */
const SLOW = 13;

const value = (register: number): string => `cpu.f[${register}]`;
const bits = (register: number): string => `cpu.s[${register}]`;

/** A register's lowest bit stands apart from its other four, under the capital letter. */
function withRegisters(translate: Translation): Translation {
  return (block, fields) => {
    const { d, D, n, N, m, M } = fields;
    block.emit('cpu.usesFpu = true');
    translate(block, { ...fields, d: 2 * d + D, n: 2 * n + N, m: 2 * m + M });
  };
}

/** In `expression`, `d`, `n` and `m` are the registers' values. */
const arithmetic =
  (expression: string, cycles = 0): Translation =>
  (block, fields) => {
    block.spend(cycles);
    const result = expression.replace(/\b[dnm]\b/g, (letter) => value(fields[letter]));
    block.emit(`help.setFloat(cpu, ${fields.d}, ${result})`);
  };

/** VLDR, VSTR, VLDM, VSTM, VPUSH and VPOP. `z` says that the registers are counted in pairs. */
function transferWords(block: Block, { p, u, w, l, r, d, D, z, i }: Fields): void {
  const isSingle = p === 1 && !w;
  const first = z ? 2 * (d >> 1) + 32 * D : d;
  const count = isSingle ? z + 1 : i;
  if ((!isSingle && (p === u || r === PC || (z && i & 1))) || first + count > 32 || !count) return block.refuse();
  block.spend(count);
  block.emit(`b = ${block.base(r)} + ${u ? 4 * i : -4 * i} | 0; a = ${p ? 'b' : block.base(r)}`);
  block.checkAlignment('a', 4);
  for (let word = 0; word < count; word++) {
    if (l) block.emit(`${bits(first + word)} = ${block.load('Int32', `a + ${4 * word}`)}`);
    else block.store('Int32', `a + ${4 * word}`, bits(first + word));
  }
  if (w) block.set(r, 'b');
}

function move(block: Block, toCore: number, register: number, single: number): void {
  if (single > 31) block.refuse();
  else if (toCore) block.set(register, bits(single));
  else block.emit(`${bits(single)} = ${block.get(register)}`);
}

/** Eight bits stand for a sign, a small exponent and four bits of fraction. */
function expandImmediate(byte: number): number {
  return ((byte & 0x80) << 24) | (byte & 0x40 ? 0x3e00_0000 : 0x4000_0000) | ((byte & 0x3f) << 19);
}

// prettier-ignore
const ENCODINGS: readonly Encoding[] = [
  ['11101100010 l eeee tttt 101 z 00 M 1 mmmm', (block, { l, e, t, z, m, M }) => {
    const first = z ? 2 * (m >> 1) + 32 * M : m;
    move(block, l, t, first);
    move(block, l, e, first + 1);
  }],
  ['1110110 p u D w l rrrr dddd 101 z iiiiiiii', transferWords],
  ['11101110000 l nnnn tttt 1010 N 0010000', (block, { l, n, t }) => move(block, l, t, n)],
  ['1110111011110001 1111 101000010000', (block) => block.emit('cpu.flags = cpu.fpscr & 0xf0000000 | cpu.flags & 0x0fffffff')],
  ['1110111011110001 tttt 101000010000', (block, { t }) => block.set(t, 'cpu.fpscr')],
  ['1110111011100001 tttt 101000010000', (block, { t }) =>
    t === PC ? block.refuse() : block.emit(`cpu.at(${block.address}).setFpscr(${block.get(t)})`)],

  ['11101110 0 D 00 nnnn dddd 1010 N 0 M 0 mmmm', arithmetic('d + Math.fround(n * m)', 2)],
  ['11101110 0 D 00 nnnn dddd 1010 N 1 M 0 mmmm', arithmetic('d - Math.fround(n * m)', 2)],
  ['11101110 0 D 01 nnnn dddd 1010 N 0 M 0 mmmm', arithmetic('-d + Math.fround(n * m)', 2)],
  ['11101110 0 D 01 nnnn dddd 1010 N 1 M 0 mmmm', arithmetic('-d - Math.fround(n * m)', 2)],
  ['11101110 0 D 10 nnnn dddd 1010 N 0 M 0 mmmm', arithmetic('n * m')],
  ['11101110 0 D 10 nnnn dddd 1010 N 1 M 0 mmmm', (block, fields) => {
    // The sign is turned last, so a NaN's is too.
    arithmetic('n * m')(block, fields);
    block.emit(`${bits(fields.d)} ^= 0x80000000`);
  }],
  ['11101110 0 D 11 nnnn dddd 1010 N 0 M 0 mmmm', arithmetic('n + m')],
  ['11101110 0 D 11 nnnn dddd 1010 N 1 M 0 mmmm', arithmetic('n - m')],
  ['11101110 1 D 00 nnnn dddd 1010 N 0 M 0 mmmm', arithmetic('n / m', SLOW)],
  ['11101110 1 D 01 nnnn dddd 1010 N 0 M 0 mmmm', arithmetic('help.fusedAdd(-d, n * m)', 2)],
  ['11101110 1 D 01 nnnn dddd 1010 N 1 M 0 mmmm', arithmetic('help.fusedAdd(-d, -n * m)', 2)],
  ['11101110 1 D 10 nnnn dddd 1010 N 0 M 0 mmmm', arithmetic('help.fusedAdd(d, n * m)', 2)],
  ['11101110 1 D 10 nnnn dddd 1010 N 1 M 0 mmmm', arithmetic('help.fusedAdd(d, -n * m)', 2)],

  ['11101110 1 D 11 iiii dddd 1010 0000 iiii', (block, { d, i }) => block.emit(`${bits(d)} = ${expandImmediate(i)}`)],
  ['11101110 1 D 11 0000 dddd 1010 01 M 0 mmmm', (block, { d, m }) => block.emit(`${bits(d)} = ${bits(m)}`)],
  ['11101110 1 D 11 0000 dddd 1010 11 M 0 mmmm', (block, { d, m }) => block.emit(`${bits(d)} = ${bits(m)} & 0x7fffffff`)],
  ['11101110 1 D 11 0001 dddd 1010 01 M 0 mmmm', (block, { d, m }) => block.emit(`${bits(d)} = ${bits(m)} ^ 0x80000000`)],
  ['11101110 1 D 11 0001 dddd 1010 11 M 0 mmmm', arithmetic('Math.sqrt(m)', SLOW)],
  ['11101110 1 D 11 010 z dddd 1010 -1 M 0 mmmm', (block, { z, d, m }) =>
    z && m ? block.refuse() : block.emit(`help.compareFloats(cpu, ${value(d)}, ${z ? 0 : value(m)})`)],
  ['11101110 1 D 11 1000 dddd 1010 s 1 M 0 mmmm', (block, { d, s, m }) => block.emit(`${value(d)} = ${bits(m)} ${s ? '' : '>>> 0'}`)],
  ['11101110 1 D 11 110 s dddd 1010 11 M 0 mmmm', (block, { d, s, m }) =>
    block.emit(`${bits(d)} = Math.min(Math.max(${value(m)}, ${s ? -(2 ** 31) : 0}), ${2 ** (32 - s) - 1})`)],
  // A conversion from fixed point, which is how a compiler divides an integer by a power of two.
  ['11101110 1 D 11 101 u dddd 1010 11 j 0 iiii', (block, { u, d, i, j }) =>
    block.emit(`${value(d)} = (${bits(d)} ${u ? '>>> 0' : ''}) / ${2 ** (32 - (2 * i + j))}`)],
  ['11101110 1 D 11 111 u dddd 1010 11 j 0 iiii', (block, { u, d, i, j }) =>
    block.emit(`${bits(d)} = Math.min(Math.max(${value(d)} * ${2 ** (32 - (2 * i + j))}, ${u ? 0 : -(2 ** 31)}), ${2 ** (31 + u) - 1})`)],
];

export const FPU = ENCODINGS.map(([pattern, translate]): Encoding => [pattern, withRegisters(translate)]);
