import { Eth } from '../../../../firmware/wire/ethernet.js';
import type { Frame } from '../../../../firmware/wire/frame.js';
import { type ChipContext, hex } from '../context.js';
import { Stamped } from '../stamped.js';
import { ahead, RAM_SIZE } from './registers.js';

const LENGTH_SIZE = 2;
const BAD_LENGTHS = [0, 1, 0xfffe];

/** Socket 0's receive buffer: records of a length and a frame. */
export class Receiver {
  readonly ram: Uint8Array;
  read = 0;
  write = 0;
  private size = 0;
  private readonly freed: Stamped;
  /** Where each record ends that is not yet wholly released. */
  private readonly ends: number[] = [];

  constructor(private readonly context: ChipContext) {
    this.ram = context.junkRam(RAM_SIZE);
    this.freed = new Stamped(context.engine);
  }

  /** Sn_RX_RSR. */
  get waiting(): number {
    return ahead(this.write, this.read);
  }

  get records(): number {
    return this.ends.length;
  }

  /** Sn_RX_RSR as it would be without the newest frame. */
  get waitingBefore(): number {
    return this.ends.length > 1 ? ahead(this.ends[this.ends.length - 2], this.read) : 0;
  }

  /** Empties the buffer. */
  restart(size: number, pointer: number): void {
    this.context.counters.notListening += this.ends.length;
    this.ends.length = 0;
    this.size = size;
    this.read = this.write = pointer;
    this.freed.reset(pointer);
  }

  /** RECV. */
  release(pointer: number, time: number): void {
    const step = ahead(pointer, this.read);
    if (step > this.waiting) {
      const message = `Sn_RX_RD was moved to ${hex(pointer, 4)}, past Sn_RX_WR at ${hex(this.write, 4)}`;
      this.context.violation('read-pointer-past-data', message);
    }
    while (this.ends.length > 0 && ahead(this.ends[0], this.read) <= step) this.ends.shift();
    this.read = pointer;
    this.freed.set(pointer, time);
  }

  /** Says whether the frame found room. */
  store(frame: Frame): boolean {
    const { context, ram, size } = this;
    const count = frame.size - Eth.FcsSize;
    const length = LENGTH_SIZE + count;
    if (ahead(this.write, this.freed.value) + length > size || context.strikes('overflow')) return false;

    const fault = context.strikes('corrupt-length');
    const stated = fault ? (fault.value ?? BAD_LENGTHS[context.random.below(BAD_LENGTHS.length)]) : length;
    const mask = size - 1;
    ram[this.write & mask] = stated >> 8;
    ram[(this.write + 1) & mask] = stated;
    const start = (this.write + LENGTH_SIZE) & mask;
    const run = Math.min(count, size - start);
    ram.set(frame.bytes.subarray(0, run), start);
    if (run < count) ram.set(frame.bytes.subarray(run, count), 0);
    this.write = (this.write + length) & 0xffff;
    this.ends.push(this.write);
    return true;
  }
}
