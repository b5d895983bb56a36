import { hex } from './fault.js';

export const SP = 13;
export const LR = 14;
export const PC = 15;
export const RAM_START = 0x2000_0000;

/** Flash is read in lines of 16 bytes. */
export const LINE_SHIFT = 4;
export const MOST_CACHE_LINES = 128;

/** Cycles to refill the pipeline after a branch. ARM's manual gives 1 to 3. */
const REFILL = 2;

/** By condition code. An odd code is the opposite of the even one before it. */
const CONDITIONS = [
  'cpu.z === 0',
  'cpu.c === 1',
  'cpu.n < 0',
  'cpu.v === 1',
  'cpu.c === 1 && cpu.z !== 0',
  'cpu.n >>> 31 === cpu.v',
  'cpu.n >>> 31 === cpu.v && cpu.z !== 0',
];
export const ALWAYS = 14;

export type Access = 'Int32' | 'Uint16' | 'Int16' | 'Uint8' | 'Int8';
export const SIZES: Readonly<Record<Access, number>> = { Int32: 4, Uint16: 2, Int16: 2, Uint8: 1, Int8: 1 };

export interface CoreModel {
  /** A Cortex-M4F has the DSP and floating-point instructions, and quicker multiplications, where an M3 has not. */
  readonly isM4: boolean;
  readonly ramSize: number;
  /** Lines of the flash's instruction cache: a power of two. */
  readonly cacheLines: number;
}

/**
 * A basic block while it is being translated to JavaScript. The text becomes a function of a `Core`, called `cpu`, that
 * gives the address of the next block. `r` holds the registers, and `a`, `b`, `x`, `carry` and `at` are temporaries.
 */
export class Block {
  /** Of the instruction being translated. */
  address = 0;
  instruction = 0;
  /** Of the one after it. */
  next: number;
  /** The conditions that an IT instruction has set for those behind it, as the processor's ITSTATE holds them. */
  itState = 0;
  isConditional = false;
  /** Nothing may follow, once any IT block is over. */
  mustEnd = false;
  instructions = 0;
  private cycles = 0;
  private lastTransfer = -1;
  private line = -1;
  private readonly statements: string[] = [];

  constructor(
    start: number,
    readonly model: CoreModel,
  ) {
    this.next = start;
  }

  begin(instruction: number, size: number): void {
    this.address = this.next;
    this.next += size;
    this.instruction = instruction;
    this.instructions++;
    this.cycles++;
    if (this.address < RAM_START) this.fetchFromFlash();
  }

  /** A line that the cache lacks costs wait states after a branch. In straight code the prefetch hides them. */
  private fetchFromFlash(): void {
    const line = this.address >> LINE_SHIFT;
    if (line === this.line) return;
    const tag = `cpu.cacheTags[${line % this.model.cacheLines}]`;
    const fill = `${tag} = ${line} | cpu.cacheOff`;
    this.emit(this.line < 0 ? `if (${tag} !== ${line}) { ${fill}; cpu.cycles += cpu.waitStates; }` : fill);
    this.line = line;
  }

  emit(statement: string): void {
    this.statements.push(`${statement};`);
  }

  /** Cycles beyond the one that every instruction takes. */
  spend(cycles: number): void {
    this.cycles += cycles;
  }

  /** A single load takes two cycles, but only one straight after another load or store. */
  spendOnTransfer(isLoad: boolean): void {
    if (isLoad && this.lastTransfer !== this.instructions - 1) this.cycles++;
    this.lastTransfer = this.instructions;
  }

  /** The PC reads as the instruction's address plus four. */
  get(register: number): string {
    return register === PC ? String(this.address + 4) : `r[${register}]`;
  }

  /** The same for a base address, where the PC is rounded down to a word. */
  base(register: number): string {
    return register === PC ? String((this.address + 4) & ~3) : `r[${register}]`;
  }

  set(register: number, value: string): void {
    if (register === PC) return this.refuse();
    if (register !== SP) return this.emit(`r[${register}] = ${value}`);
    this.emit(`r[${SP}] = (${value}) & ~3`);
    this.emit(`if (r[${SP}] < cpu.lowestSp) cpu.stackGrew(${this.address})`);
  }

  /** RAM is reached in line, and all else through the core. */
  load(access: Access, address: string): string {
    const size = SIZES[access];
    const shift = 32 - 8 * size;
    const other = `cpu.load(at + ${RAM_START} | 0, ${size}, ${this.address}, ${this.cycles})`;
    const extended = access.startsWith('Int') && shift ? `${other} << ${shift} >> ${shift}` : other;
    return `(${this.isRam(address, size)} ? ram.get${access}(at, true) : ${extended})`;
  }

  store(access: Access, address: string, value: string): void {
    const size = SIZES[access];
    this.emit(`if (${this.isRam(address, size)}) ram.set${access}(at, ${value}, true)`);
    this.emit(`else cpu.store(at + ${RAM_START} | 0, ${size}, ${value}, ${this.address}, ${this.cycles})`);
  }

  private isRam(address: string, size: number): string {
    return `(at = ${address} - ${RAM_START} | 0) >>> 0 <= ${this.model.ramSize - size}`;
  }

  /** For the instructions that fault on an unaligned address. */
  checkAlignment(address: string, size: number): void {
    this.emit(`if (${address} & ${size - 1}) cpu.unaligned(${address}, ${this.address})`);
  }

  /** What `body` emits happens only if the test holds. A branch in it does not end the block. */
  when(test: string, body: () => void): void {
    this.statements.push(`if (${test}) {`);
    const wasConditional = this.isConditional;
    this.isConditional = true;
    body();
    this.isConditional = wasConditional;
    this.statements.push('}');
  }

  onCondition(code: number, body: () => void): void {
    this.when(code >= ALWAYS ? 'true' : `${code & 1 ? '!' : ''}(${CONDITIONS[code >> 1]})`, body);
  }

  branch(target: string | number): void {
    this.leave(target, REFILL);
    if (!this.isConditional) this.mustEnd = true;
  }

  /** A branch to an address whose lowest bit must say Thumb. It may be the return from an exception. */
  branchExchange(target: string): void {
    this.emit(`x = ${target}`);
    this.emit(`if (x < 0 || !(x & 1)) cpu.unusualBranch(x, ${this.address})`);
    this.branch('x & ~1');
  }

  /** Faults when it is reached, and not before: data may lie behind the last instruction that runs. */
  refuse(): void {
    const digits = 2 * (this.next - this.address);
    const reason = `the instruction ${hex(this.instruction, digits)} is undefined or not modelled`;
    this.emit(`cpu.fail('${reason}', ${this.address})`);
    this.mustEnd = true;
  }

  /** The body of the block's function. */
  finish(): string {
    this.leave(this.next, 0);
    return ['const { r, ram } = cpu;', 'let a = 0, b = 0, x = 0, carry = 0, at = 0;', ...this.statements].join('\n');
  }

  private leave(target: string | number, refill: number): void {
    this.emit(`cpu.cycles += ${this.cycles + refill}; cpu.instructions += ${this.instructions}; return ${target}`);
  }
}
