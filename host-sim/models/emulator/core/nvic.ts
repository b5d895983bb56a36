import { LR, RAM_START, SP } from './block.js';
import type { Core } from './core.js';
import { hex } from './fault.js';

export const SYSTICK = 15;
/** The exception number of interrupt 0. */
export const FIRST_INTERRUPT = 16;
export const INTERRUPTS = 96;

const SAVED = [0, 1, 2, 3, 12, LR];
/** Words on the stack: those, the PC and the status; and with 16 floating-point registers, their status and a gap. */
const FRAME = 8;
const FPU_FRAME = 26;
const THUMB = 1 << 24;
/** In the saved status: a word was skipped to align the frame to eight bytes. */
const PADDED = 1 << 9;

/** The bits of the value that a handler finds in LR. */
const enum ExceptionReturn {
  Always = 0xffff_ffe1 | 0,
  ToThread = 8,
  NoFpuFrame = 16,
}

const ENTRY_CYCLES = 12;
const RETURN_CYCLES = 10;
const NO_PRIORITY = 256;

/** The nested vectored interrupt controller, and how the core enters and leaves a handler. Lower priorities go first. */
export class Nvic {
  vectors = 0;
  primask = 0;
  basepri = 0;
  /** The bits of a priority that the chip has. */
  priorityMask = 0xff;
  /** These are by exception number. */
  readonly enabled = new Uint8Array(FIRST_INTERRUPT + INTERRUPTS).fill(1, 0, FIRST_INTERRUPT);
  readonly priorities = new Uint8Array(FIRST_INTERRUPT + INTERRUPTS);
  readonly pending = new Set<number>();
  private readonly levels = new Uint8Array(FIRST_INTERRUPT + INTERRUPTS);
  /** The innermost is last. */
  readonly active: number[] = [];
  /** Set by every exception, and cleared by whoever waits for one. */
  hasEvent = false;

  constructor(private readonly core: Core) {}

  /** The exception that is being handled, or 0. */
  get current(): number {
    return this.active.at(-1) ?? 0;
  }

  /** A peripheral's request. While it stays high, the handler is called again. */
  setLevel(interrupt: number, isHigh: boolean): void {
    const exception = FIRST_INTERRUPT + interrupt;
    const rose = isHigh && !this.levels[exception];
    this.levels[exception] = Number(isHigh);
    if (rose) this.pend(exception);
  }

  pend(exception: number): void {
    this.pending.add(exception);
    this.changed();
  }

  unpend(exception: number): void {
    if (!this.levels[exception] || this.active.includes(exception)) this.pending.delete(exception);
  }

  setMasks(primask: number, basepri: number): void {
    this.primask = primask;
    this.basepri = basepri & this.priorityMask;
    this.changed();
  }

  /** Has the core stop after its block, so that `dispatch` gets a turn. */
  changed(): void {
    if (this.pending.size > 0) this.core.deadline = 0;
  }

  /** Between blocks: enters the handler of the most urgent exception, if one may interrupt what runs. */
  dispatch(): void {
    if (this.pending.size === 0) return;
    const { priorities } = this;
    let limit = this.basepri || NO_PRIORITY;
    for (const exception of this.active) limit = Math.min(limit, priorities[exception]);
    let chosen = 0;
    for (const exception of this.pending) {
      const priority = priorities[exception];
      if (!this.enabled[exception] || priority > limit || (priority === limit && exception > chosen)) continue;
      limit = priority;
      chosen = exception;
    }
    if (!chosen) return;
    // PRIMASK holds the handler back, but the core wakes all the same.
    this.core.isAsleep = false;
    if (!this.primask) this.enter(chosen);
  }

  private enter(exception: number): void {
    const { core } = this;
    const { r, usesFpu } = core;
    const padding = r[SP] & 4;
    const status = core.flags | THUMB | (padding ? PADDED : 0) | this.current;
    const size = 4 * (usesFpu ? FPU_FRAME : FRAME);
    const sp = (r[SP] -= padding + size);
    if (sp < core.lowestSp) core.stackGrew(core.pc);
    if ((sp - RAM_START) >>> 0 > core.model.ramSize - size) core.fail(`the stack at ${hex(sp)} is not in RAM`, core.pc);
    for (let word = 0; word < SAVED.length; word++) this.save(sp, word, r[SAVED[word]]);
    this.save(sp, 6, core.pc);
    this.save(sp, 7, status);
    if (usesFpu)
      for (let word = 0; word <= 16; word++) this.save(sp, FRAME + word, word < 16 ? core.s[word] : core.fpscr);
    r[LR] = this.returnCode(usesFpu);

    this.pending.delete(exception);
    this.active.push(exception);
    this.hasEvent = true;
    core.usesFpu = core.isExclusive = false;
    core.cycles += ENTRY_CYCLES;
    const handler = core.read(this.vectors + 4 * exception, 4);
    if (!(handler & 1)) core.leftThumb(handler, core.pc);
    core.pc = handler & ~1;
  }

  /** Returns from a handler that has branched to `code`, and gives the address to go on at. */
  leave(code: number): number {
    const { core } = this;
    const { r } = core;
    const exception = this.active.pop();
    core.usesFpu = !(code & ExceptionReturn.NoFpuFrame);
    if (!exception || code !== this.returnCode(core.usesFpu))
      core.fail(`a wrong return from an exception, ${hex(code)}`);
    const sp = r[SP];
    const saved = (word: number): number => core.read(sp + 4 * word, 4);
    SAVED.forEach((register, word) => (r[register] = saved(word)));
    core.flags = saved(7);
    if (core.usesFpu) {
      for (let word = 0; word < 16; word++) core.s[word] = saved(FRAME + word);
      core.fpscr = saved(FRAME + 16);
    }
    r[SP] = sp + 4 * (core.usesFpu ? FPU_FRAME : FRAME) + (saved(7) & PADDED ? 4 : 0);
    core.isExclusive = false;
    core.cycles += RETURN_CYCLES;
    if (this.levels[exception!]) this.pending.add(exception!);
    this.changed();
    return saved(6) & ~1;
  }

  /** What a handler branches to, to come back to what runs now. */
  private returnCode(hasFpuFrame: boolean): number {
    const mode = this.current ? 0 : ExceptionReturn.ToThread;
    return ExceptionReturn.Always | mode | (hasFpuFrame ? 0 : ExceptionReturn.NoFpuFrame);
  }

  private save(sp: number, word: number, value: number): void {
    this.core.ram.setInt32(sp + 4 * word - RAM_START, value, true);
  }
}
