// Loads and stores.
import { PC, SIZES, SP, type Access, type Block } from './block.js';
import type { Encoding, Fields } from './encoding.js';

/** `afterwards` writes the base register back, which must come before a load of the PC branches. */
export function transfer(
  block: Block,
  isLoad: boolean,
  access: Access,
  register: number,
  address: string,
  afterwards?: () => void,
): void {
  block.spendOnTransfer(isLoad);
  if (isLoad) block.emit(`x = ${block.load(access, address)}`);
  else block.store(access, address, block.get(register));
  afterwards?.();
  if (isLoad && register === PC) block.branchExchange('x');
  else if (isLoad) block.set(register, 'x');
}

export interface Multiple {
  readonly isLoad: boolean;
  readonly base: number;
  /** One bit for each register. */
  readonly list: number;
  /** The words lie below the base, as for PUSH. */
  readonly descends: boolean;
  readonly writesBack: boolean;
}

export function transferMultiple(block: Block, { isLoad, base, list, descends, writesBack }: Multiple): void {
  const registers = [...Array(16).keys()].filter((register) => list & (1 << register));
  const size = 4 * registers.length;
  if (size === 0 || base === PC) return block.refuse();
  block.spend(registers.length);
  block.emit(`a = ${block.get(base)} - ${descends ? size : 0} | 0`);
  block.checkAlignment('a', 4);
  registers.forEach((register, index) => {
    const address = `a + ${4 * index}`;
    if (!isLoad) block.store('Int32', address, block.get(register));
    else if (register === PC) block.emit(`b = ${block.load('Int32', address)}`);
    else block.set(register, block.load('Int32', address));
  });
  if (writesBack && !(isLoad && registers.includes(base))) block.set(base, descends ? 'a' : `a + ${size}`);
  if (isLoad && registers.includes(PC)) block.branchExchange('b');
}

/** By the sign bit and the two size bits. */
const ACCESSES: readonly (Access | undefined)[] = ['Uint8', 'Uint16', 'Int32', undefined, 'Int8', 'Int16'];

function single(block: Block, { s, z, l, t }: Fields, address: string, afterwards?: () => void): void {
  const access = ACCESSES[4 * s + z];
  if (!access || (!l && (s || t === PC))) return block.refuse();
  // A short load into the PC is a hint to preload.
  if (t !== PC || access === 'Int32') transfer(block, l === 1, access, t, address, afterwards);
}

/** Leaves the indexed address in `b`, and the one to use in `a`: `p` indexes before the access, and `u` upwards. */
function index(block: Block, { n, p, u }: Fields, offset: number): void {
  block.emit(`b = ${block.base(n)} + ${u ? offset : -offset} | 0; a = ${p ? 'b' : block.base(n)}`);
}

function dual(block: Block, fields: Fields): void {
  const { l, t, e, n, w, i } = fields;
  index(block, fields, 4 * i);
  block.checkAlignment('a', 4);
  block.spend(2);
  [t, e].forEach((register, word) => {
    if (l) block.set(register, block.load('Int32', `a + ${4 * word}`));
    else block.store('Int32', `a + ${4 * word}`, block.get(register));
  });
  if (w) block.set(n, 'b');
}

function exclusive(block: Block, access: Access, { n, t, d }: Fields, offset: number, isLoad: boolean): void {
  const isGeneral = (register: number): boolean => register !== SP && register !== PC;
  if (n === PC || !isGeneral(t) || (!isLoad && (!isGeneral(d) || d === n || d === t))) return block.refuse();
  block.emit(`a = ${block.get(n)} + ${offset} | 0`);
  block.checkAlignment('a', SIZES[access]);
  if (isLoad) transfer(block, true, access, t, 'a');
  else {
    block.when('cpu.isExclusive', () => transfer(block, false, access, t, 'a'));
    block.set(d, 'cpu.isExclusive ? 0 : 1');
  }
  block.emit(`cpu.isExclusive = ${isLoad}`);
}

function tableBranch(block: Block, { n, m, h }: Fields): void {
  block.spend(1);
  block.emit(`x = ${block.load(h ? 'Uint16' : 'Uint8', `${block.get(n)} + (${block.get(m)} << ${h})`)}`);
  block.branch(`${block.get(PC)} + 2 * x`);
}

/** The wide forms need two registers or more, and a base that is written back may not be one of them. */
const multiple =
  (descends: boolean) =>
  (block: Block, { l, n, r, w }: Fields): void =>
    !(r & (r - 1)) || (w && r & (1 << n))
      ? block.refuse()
      : transferMultiple(block, { isLoad: l === 1, base: n, list: r, descends, writesBack: w === 1 });

// prettier-ignore
export const TRANSFERS: readonly Encoding[] = [
  ['1110100010 w l nnnn rrrrrrrrrrrrrrrr', multiple(false)],
  ['1110100100 w l nnnn rrrrrrrrrrrrrrrr', multiple(true)],
  ['111010000100 nnnn tttt dddd iiiiiiii', (block, f) => exclusive(block, 'Int32', f, 4 * f.i, false)],
  ['111010000101 nnnn tttt 1111 iiiiiiii', (block, f) => exclusive(block, 'Int32', f, 4 * f.i, true)],
  ['111010001100 nnnn tttt 1111 010 h dddd', (block, f) => exclusive(block, f.h ? 'Uint16' : 'Uint8', f, 0, false)],
  ['111010001101 nnnn tttt 1111 010 h 1111', (block, f) => exclusive(block, f.h ? 'Uint16' : 'Uint8', f, 0, true)],
  ['111010001101 nnnn 11110000 000 h mmmm', tableBranch],
  ['1110100 p u 1 w l nnnn tttt eeee iiiiiiii', (block, f) => (f.p || f.w ? dual(block, f) : block.refuse())],
  ['1111100 s u zz l 1111 tttt iiiiiiiiiiii', (block, f) =>
    f.l ? single(block, f, `${block.base(PC)} + ${f.u ? f.i : -f.i}`) : block.refuse()],
  ['1111100 s 1 zz l nnnn tttt iiiiiiiiiiii', (block, f) => single(block, f, `${block.get(f.n)} + ${f.i}`)],
  ['1111100 s 0 zz l nnnn tttt 000000 ii mmmm', (block, f) =>
    single(block, f, `${block.get(f.n)} + (${block.get(f.m)} << ${f.i})`)],
  ['1111100 s 0 zz l nnnn tttt 1 p u w iiiiiiii', (block, f) => {
    if (!f.p && !f.w) return block.refuse();
    index(block, f, f.i);
    single(block, f, 'a', () => f.w && block.set(f.n, 'b'));
  }],
];
