import { RAM_START } from './block.js';
import type { Core } from './core.js';
import { hex } from './fault.js';
import { MOST_BLOCK_BYTES, translate, type Translated } from './translator.js';

/** A permanently undefined instruction, for what lies behind the end of a memory. */
const UDF = 0xde00;

/** The translated blocks of one core. */
export class CodeCache {
  /** By halfword of flash. */
  readonly inFlash: (Translated | undefined)[];
  /** By address, for code that runs at the flash's second address and so sees another PC. */
  private readonly inAlias = new Map<number, Translated>();
  /** Code in RAM may be written at any time, so its bytes are compared before each use. */
  private readonly inRam = new Map<number, { run: Translated; bytes: Uint8Array }>();
  private readonly ramBytes: Uint8Array;

  constructor(private readonly core: Core) {
    this.inFlash = new Array<Translated | undefined>(core.flash.byteLength / 2).fill(undefined);
    this.ramBytes = new Uint8Array(core.ram.buffer);
  }

  blockAt(address: number): Translated {
    const { core } = this;
    const offset = address - RAM_START;
    if (offset >= 0 && offset < core.ram.byteLength) return this.fromRam(offset);
    const inFlash = core.flashOffset(address);
    if (inFlash >= core.flash.byteLength) core.fail(`there is no code at ${hex(address)}`, address);
    if (inFlash === address) return (this.inFlash[address >> 1] ??= this.translate(address, core.flash, 0).run);
    return this.fromAlias(address, address - inFlash);
  }

  /** Call this when flash has been written or erased. */
  forget(from: number, to: number): void {
    this.inFlash.fill(undefined, Math.max(0, from - MOST_BLOCK_BYTES) >> 1, (to + 1) >> 1);
    this.inAlias.clear();
  }

  private fromAlias(address: number, base: number): Translated {
    let run = this.inAlias.get(address);
    if (!run) this.inAlias.set(address, (run = this.translate(address, this.core.flash, base).run));
    return run;
  }

  private fromRam(offset: number): Translated {
    const { ramBytes } = this;
    const known = this.inRam.get(offset);
    if (known?.bytes.every((byte, index) => byte === ramBytes[offset + index])) return known.run;
    const { run, end } = this.translate(RAM_START + offset, this.core.ram, RAM_START);
    this.inRam.set(offset, { run, bytes: ramBytes.slice(offset, end - RAM_START) });
    return run;
  }

  private translate(address: number, memory: DataView, base: number): ReturnType<typeof translate> {
    const halfwordAt = (at: number): number =>
      at - base < memory.byteLength ? memory.getUint16(at - base, true) : UDF;
    return translate(address, halfwordAt, this.core.model);
  }
}
