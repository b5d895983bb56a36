// Branches, hints and the special registers.
import { ALWAYS, LR, PC, type Block } from './block.js';
import { signExtend, type Encoding, type Fields } from './encoding.js';

export function branchBy(block: Block, offset: number): void {
  block.branch(block.address + 4 + offset);
}

export function branchIf(block: Block, condition: number, offset: number): void {
  if (condition >= ALWAYS) block.refuse();
  else block.onCondition(condition, () => branchBy(block, offset));
}

export function link(block: Block): void {
  block.set(LR, String(block.next | 1));
}

/** For what may let an interrupt in or put the core to sleep, which happens between blocks. */
export function callCore(block: Block, call: string): void {
  block.emit(`cpu.at(${block.address}).${call}`);
  block.mustEnd = true;
}

const WAIT_FOR_INTERRUPT = 3;

/** WFE may end at any time, so it does nothing, as NOP, YIELD and SEV do. */
export function hint(block: Block, { h }: Fields): void {
  if (h === WAIT_FOR_INTERRUPT) callCore(block, 'sleep()');
}

/** The two bits under the sign are stored so that Thumb's first, shorter range kept its encoding. */
function longOffset({ s, j, k, i }: Fields): number {
  return signExtend((s << 24) | ((j ^ s ^ 1) << 23) | ((k ^ s ^ 1) << 22) | (i << 1), 25);
}

// prettier-ignore
export const CONTROL: readonly Encoding[] = [
  ['111100111000 nnnn 1000 mm 00 ssssssss', (block, { n, m, s }) => callCore(block, `writeSpecial(${s}, ${m}, ${block.get(n)})`)],
  ['1111001111101111 1000 dddd ssssssss', (block, { d, s }) => block.set(d, `cpu.at(${block.address}).readSpecial(${s})`)],
  ['1111001110101111 10000000 hhhhhhhh', hint],
  ['1111001110111111 10001111 0010 1111', (block) => block.emit('cpu.isExclusive = false')],
  // DSB, DMB and ISB.
  ['1111001110111111 10001111 01 oo ----', (block, { o }) => (o === 3 ? block.refuse() : (block.mustEnd = true))],
  ['11110 s cccc iiiiii 10 j 0 k iiiiiiiiiii', (block, { s, c, i, j, k }) =>
    branchIf(block, c, signExtend((s << 20) | (k << 19) | (j << 18) | (i << 1), 21))],
  ['11110 s iiiiiiiiii 1 l j 1 k iiiiiiiiiii', (block, fields) => {
    if (fields.l) link(block);
    branchBy(block, longOffset(fields));
  }],
];

/** MOV and ADD may write the PC, and then ignore the lowest bit. */
export function setOrBranch(block: Block, register: number, value: string): void {
  if (register === PC) block.branch(`(${value}) & ~1`);
  else block.set(register, value);
}
