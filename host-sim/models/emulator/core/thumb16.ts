// The 16-bit instructions. Most set the flags, except inside an IT block.
import {
  EXTENSIONS,
  REVERSALS,
  Shift,
  constant,
  operate,
  register,
  shifted,
  shiftedByRegister,
  unary,
  type Operand,
  type Operation,
} from './alu.js';
import { LR, PC, SP, type Access, type Block } from './block.js';
import { branchBy, branchIf, callCore, hint, link, setOrBranch } from './control.js';
import { Decoder, signExtend, type Translation } from './encoding.js';
import { transfer, transferMultiple } from './transfers.js';

function compute(block: Block, operation: Operation, destination: number, first: number, second: Operand): void {
  operate(block, operation, destination, block.get(first), second, !block.isConditional);
}

function compare(block: Block, operation: Operation, first: number, second: Operand): void {
  operate(block, operation, null, block.get(first), second, true);
}

const inPlace =
  (operation: Operation): Translation =>
  (block, { d, m }) =>
    compute(block, operation, d, d, register(block, m));

const flagsOnly =
  (operation: Operation): Translation =>
  (block, { n, m }) =>
    compare(block, operation, n, register(block, m));

const shiftInPlace =
  (shift: Shift): Translation =>
  (block, { d, m }) =>
    compute(block, 'mov', d, d, shiftedByRegister(block, d, shift, m));

const withOffset =
  (access: Access, scale: number): Translation =>
  (block, { l, t, n = SP, i }) =>
    transfer(block, l === 1, access, t, `${block.get(n)} + ${scale * i}`);

/** Three stores, then five loads. */
const REGISTER_OFFSET: readonly Access[] = ['Int32', 'Uint16', 'Uint8', 'Int8', 'Int32', 'Uint16', 'Uint8', 'Int16'];
const FIRST_LOAD = 3;

// prettier-ignore
export const THUMB16 = new Decoder([
  ['000110 s mmm nnn ddd', (block, { s, m, n, d }) => compute(block, s ? 'sub' : 'add', d, n, register(block, m))],
  ['000111 s iii nnn ddd', (block, { s, i, n, d }) => compute(block, s ? 'sub' : 'add', d, n, constant(i))],
  ['000 tt iiiii mmm ddd', (block, { t, i, m, d }) => compute(block, 'mov', d, d, shifted(block, m, t, i))],
  ['00100 ddd iiiiiiii', (block, { d, i }) => compute(block, 'mov', d, d, constant(i))],
  ['00101 nnn iiiiiiii', (block, { n, i }) => compare(block, 'sub', n, constant(i))],
  ['0011 s ddd iiiiiiii', (block, { s, d, i }) => compute(block, s ? 'sub' : 'add', d, d, constant(i))],

  ['010000 0000 mmm ddd', inPlace('and')],
  ['010000 0001 mmm ddd', inPlace('eor')],
  ['010000 0010 mmm ddd', shiftInPlace(Shift.Lsl)],
  ['010000 0011 mmm ddd', shiftInPlace(Shift.Lsr)],
  ['010000 0100 mmm ddd', shiftInPlace(Shift.Asr)],
  ['010000 0101 mmm ddd', inPlace('adc')],
  ['010000 0110 mmm ddd', inPlace('sbc')],
  ['010000 0111 mmm ddd', shiftInPlace(Shift.Ror)],
  ['010000 1000 mmm nnn', flagsOnly('and')],
  ['010000 1001 nnn ddd', (block, { n, d }) => compute(block, 'rsb', d, n, constant(0))],
  ['010000 1010 mmm nnn', flagsOnly('sub')],
  ['010000 1011 mmm nnn', flagsOnly('add')],
  ['010000 1100 mmm ddd', inPlace('orr')],
  ['010000 1101 mmm ddd', (block, { m, d }) => compute(block, 'mov', d, d, { value: `Math.imul(r[${d}], r[${m}])` })],
  ['010000 1110 mmm ddd', inPlace('bic')],
  ['010000 1111 mmm ddd', inPlace('mvn')],

  // These four reach all sixteen registers.
  ['01000100 d mmmm ddd', (block, { d, m }) => setOrBranch(block, d, `${block.get(d)} + ${block.get(m)}`)],
  ['01000101 n mmmm nnn', flagsOnly('sub')],
  ['01000110 d mmmm ddd', (block, { d, m }) => setOrBranch(block, d, block.get(m))],
  ['01000111 l mmmm 000', (block, { l, m }) => {
    block.emit(`a = ${block.get(m)}`);
    if (l) link(block);
    block.branchExchange('a');
  }],

  ['01001 ttt iiiiiiii', (block, { t, i }) => transfer(block, true, 'Int32', t, `${block.base(PC)} + ${4 * i}`)],
  ['0101 ooo mmm nnn ttt', (block, { o, m, n, t }) =>
    transfer(block, o >= FIRST_LOAD, REGISTER_OFFSET[o], t, `r[${n}] + r[${m}]`)],
  ['0110 l iiiii nnn ttt', withOffset('Int32', 4)],
  ['0111 l iiiii nnn ttt', withOffset('Uint8', 1)],
  ['1000 l iiiii nnn ttt', withOffset('Uint16', 2)],
  ['1001 l ttt iiiiiiii', withOffset('Int32', 4)],
  ['1010 s ddd iiiiiiii', (block, { s, d, i }) => block.set(d, `${block.base(s ? SP : PC)} + ${4 * i}`)],

  ['10110000 s iiiiiii', (block, { s, i }) => block.set(SP, `${block.get(SP)} + ${s ? -4 * i : 4 * i}`)],
  ['1011 z 0 i 1 iiiii nnn', (block, { z, i, n }) => block.when(`r[${n}] ${z ? '!==' : '==='} 0`, () => branchBy(block, 2 * i))],
  ['10110010 u b mmm ddd', (block, { u, b, m, d }) => unary(block, d, block.get(m), EXTENSIONS[2 * b + u])],
  ['1011010 x rrrrrrrr', (block, { x, r }) =>
    transferMultiple(block, { isLoad: false, base: SP, list: r | (x << LR), descends: true, writesBack: true })],
  ['1011110 x rrrrrrrr', (block, { x, r }) =>
    transferMultiple(block, { isLoad: true, base: SP, list: r | (x << PC), descends: false, writesBack: true })],
  ['10110110011 m 0010', (block, { m }) => callCore(block, `maskInterrupts(${m})`)],
  ['10111010 10 ------', (block) => block.refuse()],
  ['10111010 oo mmm ddd', (block, { o, m, d }) => unary(block, d, block.get(m), REVERSALS[o])],
  ['10111111 hhhh 0000', hint],
  ['10111111 ssssssss', (block, { s }) => (block.isConditional ? block.refuse() : (block.itState = s))],

  ['1100 l nnn rrrrrrrr', (block, { l, n, r }) =>
    transferMultiple(block, { isLoad: l === 1, base: n, list: r, descends: false, writesBack: true })],
  ['11011111 iiiiiiii', (block, { i }) => callCore(block, `supervisorCall(${i})`)],
  ['1101 cccc iiiiiiii', (block, { c, i }) => branchIf(block, c, signExtend(2 * i, 9))],
  ['11100 iiiiiiiiiii', (block, { i }) => branchBy(block, signExtend(2 * i, 12))],
]);
