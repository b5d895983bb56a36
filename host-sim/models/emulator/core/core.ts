import { LINE_SHIFT, MOST_CACHE_LINES, RAM_START, SP, type CoreModel } from './block.js';
import { CodeCache } from './code-cache.js';
import { EmulatorFault, hex } from './fault.js';
import { Nvic } from './nvic.js';

/** All that a core reaches beside its flash and RAM. Addresses are unsigned. */
export interface Bus {
  read(address: number, size: number): number;
  write(address: number, size: number, value: number): void;
  /** Stands in for the handler of SVC. Arguments and the result are in the core's registers. */
  supervisorCall(number: number): void;
}

export interface Memories extends CoreModel {
  readonly flashSize: number;
  /** The second address at which flash appears, beside 0. */
  readonly flashAlias: number;
}

/** The numbers that MRS and MSR give the special registers. Those under 8 are views of the status register. */
const enum Special {
  MainSp = 8,
  Primask = 16,
  Basepri = 17,
  BasepriMax = 18,
  Control = 20,
}

const CONTROL_FPCA = 4;
/** Rounding modes, flush to zero and default NaN. */
const FPSCR_MODES = 0x07c0_0000;
const FPSCR_BITS = 0xf7c0_009f | 0;
const EXCEPTION_RETURN = 0xffff_ffe0 | 0;

/** A Cortex-M3 or M4F in privileged mode on its main stack. It runs Thumb code as JavaScript, a basic block at a time. */
export class Core {
  readonly r = new Int32Array(16);
  pc = 0;
  /** The N and Z flags are kept as the result that set them: N if `n` is negative, and Z if `z` is 0. */
  n = 0;
  z = 1;
  c = 0;
  v = 0;
  q = 0;
  ge = 0;
  readonly s = new Int32Array(32);
  readonly f = new Float32Array(this.s.buffer);
  fpscr = 0;
  /** An exception then has to save the floating-point registers too. */
  usesFpu = false;
  isExclusive = false;
  isAsleep = false;

  /** Whoever runs the core takes these two counts away, so that they stay small integers. */
  cycles = 0;
  instructions = 0;
  /** `run` ends at the first block that reaches it. */
  deadline = 0;
  /** During an access to the bus: the cycles of the running block that `cycles` still lacks. */
  cyclesIntoBlock = 0;

  lowestSp = 0x7fff_ffff;
  /** A stack pointer below this ends the run. */
  stackLimit = RAM_START;

  waitStates = 0;
  /** -1 while the instruction cache is off, which spoils every tag that is stored; else 0. */
  cacheOff = -1;
  readonly cacheTags = new Int32Array(MOST_CACHE_LINES).fill(-1);
  private dataLine = -1;

  readonly ram: DataView;
  readonly flash: DataView;
  /** Reads of flash from here on go to the bus. */
  flashEnd: number;
  readonly code: CodeCache;
  readonly nvic = new Nvic(this);
  /** Of the last instruction that called the core, for messages. */
  private address = 0;

  constructor(
    readonly model: Memories,
    private readonly bus: Bus,
  ) {
    this.ram = new DataView(new ArrayBuffer(model.ramSize));
    this.flash = new DataView(new Uint8Array(model.flashSize).fill(0xff).buffer);
    this.flashEnd = model.flashSize;
    this.code = new CodeCache(this);
  }

  /** Takes the stack pointer and the first address from a vector table. */
  reset(vectors: number): void {
    this.nvic.vectors = vectors;
    this.r[SP] = this.lowestSp = this.read(vectors, 4);
    this.pc = this.read(vectors + 4, 4) & ~1;
  }

  /** Runs until `cycles` has reached `deadline`, or the core sleeps, or an interrupt may be due. */
  run(): void {
    const { code } = this;
    const blocks = code.inFlash;
    let { pc } = this;
    while (this.cycles < this.deadline) {
      const index = pc >>> 1;
      const block = index < blocks.length ? blocks[index] : undefined;
      if (block) pc = block(this);
      else if (pc < 0 && pc >= EXCEPTION_RETURN) pc = this.nvic.leave(pc | 1);
      else pc = code.blockAt(pc)(this);
    }
    this.pc = pc;
    this.cyclesIntoBlock = 0;
  }

  /** The application status register: N, Z, C, V, Q and GE. */
  get flags(): number {
    const { n, z, c, v, q, ge } = this;
    return (n & (1 << 31)) | (z === 0 ? 1 << 30 : 0) | (c << 29) | (v << 28) | (q << 27) | (ge << 16);
  }

  set flags(value: number) {
    this.n = value | 0;
    this.z = ~value & (1 << 30);
    this.c = (value >> 29) & 1;
    this.v = (value >> 28) & 1;
    this.q = (value >> 27) & 1;
    this.ge = (value >> 16) & 15;
  }

  /** Beyond the flash's size for an address that is not in it. */
  flashOffset(address: number): number {
    const { flashAlias } = this.model;
    return (address >= flashAlias ? address - flashAlias : address) >>> 0;
  }

  /** Any address, as a peripheral or an exception reaches it. A short value is unsigned. */
  read(address: number, size: number): number {
    const offset = address - RAM_START;
    if (offset >= 0 && offset + size <= this.model.ramSize) return readFrom(this.ram, offset, size);
    return this.load(address, size, this.address, this.cyclesIntoBlock);
  }

  write(address: number, size: number, value: number): void {
    const offset = address - RAM_START;
    if (offset < 0 || offset + size > this.model.ramSize) this.bus.write(address >>> 0, size, value);
    else for (let byte = 0; byte < size; byte++) this.ram.setUint8(offset + byte, value >> (8 * byte));
  }

  // The rest is for translated code. `from` is the address of the instruction.

  load(address: number, size: number, from: number, cyclesIntoBlock: number): number {
    const offset = this.flashOffset(address);
    if (offset < this.model.flashSize && offset >> LINE_SHIFT !== this.dataLine) {
      this.dataLine = offset >> LINE_SHIFT;
      this.cycles += this.waitStates;
    }
    if (offset + size <= this.flashEnd) return readFrom(this.flash, offset, size);
    this.address = from;
    this.cyclesIntoBlock = cyclesIntoBlock;
    return this.bus.read(address >>> 0, size) | 0;
  }

  store(address: number, size: number, value: number, from: number, cyclesIntoBlock: number): void {
    this.address = from;
    this.cyclesIntoBlock = cyclesIntoBlock;
    this.bus.write(address >>> 0, size, size === 4 ? value : value & ((1 << (8 * size)) - 1));
  }

  at(from: number): this {
    this.address = from;
    return this;
  }

  fail(reason: string, from = this.address): never {
    throw new EmulatorFault(reason, from >>> 0);
  }

  unaligned(address: number, from = this.address): never {
    this.fail(`an unaligned access to ${hex(address)}`, from);
  }

  leftThumb(target: number, from: number): never {
    this.fail(`a branch to ${hex(target)}, which is not Thumb code`, from);
  }

  /** A branch to an even address, or to a high one: that is a return from an exception, which may yet be wrong. */
  unusualBranch(target: number, from: number): void {
    if (!(target & 1)) this.leftThumb(target, from);
    this.address = from;
  }

  stackGrew(from: number): void {
    this.lowestSp = this.r[SP];
    if (this.lowestSp < this.stackLimit) this.fail(`the stack overflowed to ${hex(this.lowestSp)}`, from);
  }

  sleep(): void {
    this.isAsleep = true;
    this.deadline = 0;
  }

  supervisorCall(number: number): void {
    this.bus.supervisorCall(number);
  }

  maskInterrupts(primask: number): void {
    this.nvic.setMasks(primask, this.nvic.basepri);
  }

  setFpscr(value: number): void {
    if (value & FPSCR_MODES) this.fail(`the floating-point mode ${hex(value)} is not modelled`);
    this.fpscr = value & FPSCR_BITS;
  }

  readSpecial(special: Special): number {
    const { nvic } = this;
    if (special < Special.MainSp) return (special & 4 ? 0 : this.flags) | (special & 1 ? nvic.current : 0);
    if (special === Special.MainSp) return this.r[SP];
    if (special === Special.Primask) return nvic.primask;
    if (special === Special.Basepri || special === Special.BasepriMax) return nvic.basepri;
    if (special === Special.Control) return this.usesFpu ? CONTROL_FPCA : 0;
    return this.fail(`the special register ${special} is not modelled`);
  }

  /** Of the status register, the higher bit of `parts` stands for N to Q, and the lower one for GE. */
  writeSpecial(special: Special, parts: number, value: number): void {
    const { nvic } = this;
    const priority = value & 0xff;
    if (special < Special.MainSp) {
      const mask = special & 4 ? 0 : (parts & 2 ? 0xf800_0000 : 0) | (parts & 1 ? 0x000f_0000 : 0);
      this.flags = (value & mask) | (this.flags & ~mask);
    } else if (special === Special.MainSp) this.r[SP] = value & ~3;
    else if (special === Special.Primask) nvic.setMasks(value & 1, nvic.basepri);
    else if (special === Special.Basepri) nvic.setMasks(nvic.primask, priority);
    else if (special === Special.BasepriMax) {
      if (priority && priority < (nvic.basepri || 256)) nvic.setMasks(nvic.primask, priority);
    } else if (special === Special.Control && !(value & ~CONTROL_FPCA)) this.usesFpu = value !== 0;
    else this.fail(`writing ${hex(value)} to the special register ${special} is not modelled`);
  }
}

export function readFrom(memory: DataView, offset: number, size: number): number {
  if (size === 4) return memory.getInt32(offset, true);
  return size === 1 ? memory.getUint8(offset) : memory.getUint16(offset, true);
}
