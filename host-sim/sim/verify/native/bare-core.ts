import { Result } from '../../../../boards/native/calls.js';
import { Request } from '../../../../boards/native/replay-calls.js';
import { RAM_START, SP } from '../../../models/emulator/core/block.js';
import { Core, type Bus } from '../../../models/emulator/core/core.js';
import { hex } from '../../../models/emulator/core/fault.js';

const FLASH_SIZE = 0x2_0000;
/** The largest state, an input's values behind it, and the stack. */
const RAM_SIZE = 0x1_4000;
/** No input takes nearly so long, since every loop is bounded. */
const MOST_CYCLES = 1 << 29;

/** What boards/native/replay.h asks of the verifier. `bytes` are in the core's memory. */
export interface Host {
  call(values: readonly number[]): number;
  showFrame(bytes: Uint8Array, size: number): void;
  /** Gives the next input's values, having put any frame of its into the bytes; or undefined if none is left. */
  takeInput(bytes: Uint8Array): readonly number[] | undefined;
}

/** A Cortex-M3 with nothing around it but the verifier. It needs no firmware. */
export class BareCore implements Bus {
  private readonly core = new Core(
    { isM4: false, cacheLines: 0, flashSize: FLASH_SIZE, flashAlias: 0, ramSize: RAM_SIZE },
    this,
  );
  private readonly memory = Buffer.from(this.core.ram.buffer);
  private isFinished = false;

  constructor(
    code: Uint8Array,
    private readonly stateSize: number,
    private readonly host: Host,
  ) {
    new Uint8Array(this.core.flash.buffer).set(code);
  }

  get state(): Buffer {
    return this.memory.subarray(0, this.stateSize);
  }

  /** The most bytes of stack that it has taken. */
  get stackUsed(): number {
    return RAM_START + RAM_SIZE - this.core.lowestSp;
  }

  /** False if a check has failed. */
  startUp(unknown: readonly number[]): boolean {
    this.writeValues(
      this.stateSize,
      unknown.map((value) => value | 0),
    );
    return this.run(1);
  }

  /** Has it take inputs until the host has no more. False if a check has failed. */
  takeInputs(): boolean {
    return this.run(0);
  }

  read(address: number): never {
    return this.core.fail(`a read of ${hex(address)}, where there is no memory`);
  }

  write(address: number): never {
    return this.core.fail(`a write to ${hex(address)}, where there is no memory`);
  }

  supervisorCall(request: Request): void {
    const { core, memory, host } = this;
    if (request === Request.Finish) return void ((this.isFinished = true), (core.deadline = 0));
    const at = core.r[0] - RAM_START;
    const word = (index: number): number => memory.readInt32LE(at + 4 * index);
    if (request === Request.CallHost) {
      const values = [0, 2, 4, 6, 8, 10, 12].map((index) => (word(index) >>> 0) + word(index + 1) * 2 ** 32);
      return this.writeValues(at, [host.call(values)]);
    }
    const bytes = new Uint8Array(memory.buffer, word(0) - RAM_START, word(1));
    if (request === Request.ShowFrame) return host.showFrame(bytes, word(2));
    const values = host.takeInput(bytes);
    if (values) this.writeValues(word(2) - RAM_START, values);
    memory.writeInt32LE(values ? 1 : 0, at);
  }

  private writeValues(at: number, values: readonly number[]): void {
    values.forEach((value, index) => {
      this.memory.writeInt32LE(value | 0, at + 8 * index);
      this.memory.writeInt32LE(Math.floor(value / 2 ** 32), at + 8 * index + 4);
    });
  }

  private run(command: number): boolean {
    const { core } = this;
    core.r.set([command, RAM_START]);
    core.r[SP] = RAM_START + RAM_SIZE;
    core.pc = core.cycles = core.instructions = 0;
    core.deadline = MOST_CYCLES;
    this.isFinished = false;
    core.run();
    if (!this.isFinished) core.fail('the compiled code does not return', core.pc);
    return core.r[0] !== Result.Stopped;
  }
}
