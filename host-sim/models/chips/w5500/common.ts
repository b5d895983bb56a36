import { type ChipContext, hex } from '../context.js';
import type { Phy } from './phy.js';
import { Common, Mr } from './registers.js';
import type { Socket } from './socket.js';

const VERSION = 0x04;

/** The common register block. */
export class CommonRegisters {
  private readonly bytes = new Uint8Array(Common.VERSIONR);
  readonly ownAddress = this.bytes.subarray(Common.SHAR, Common.SHAR + 6);
  private versionFrom = 0;

  constructor(
    private readonly context: ChipContext,
    private readonly phy: Phy,
    /** The only one that can have a flag set. */
    private readonly socket: Socket,
  ) {}

  get interrupting(): boolean {
    return this.socket.interrupting && (this.bytes[Common.SIMR] & 1) !== 0;
  }

  /** Until `versionFrom`, VERSIONR reads 0. */
  reset(versionFrom: number): void {
    this.bytes.fill(0);
    this.bytes.set([0x07, 0xd0], Common.RTR);
    this.versionFrom = versionFrom;
    this.phy.reset();
  }

  read(address: number): number {
    if (address === Common.SIR) return this.socket.interrupting ? 1 : 0;
    if (address === Common.PHYCFGR) return this.phy.read();
    if (address === Common.VERSIONR) return this.context.now() < this.versionFrom ? 0 : VERSION;
    return address < this.bytes.length ? this.bytes[address] : 0;
  }

  write(address: number, value: number): void {
    const { bytes, context } = this;
    if (address === Common.PHYCFGR) this.phy.write(value);
    else if (address > Common.PHYCFGR) context.warning('read-only', `register ${hex(address)} cannot be written`);
    else if (address !== Common.IR && address !== Common.SIR) bytes[address] = value;
    if (value === 0) return;
    if (address >= Common.SIPR && address < Common.INTLEVEL && !(bytes[Common.MR] & Mr.PingBlock)) {
      context.warning('not-modelled', 'with an address in SIPR a real chip answers ping by itself');
    } else if (address === Common.INTLEVEL || address === Common.INTLEVEL + 1) {
      context.warning('not-modelled', 'the delay in INTLEVEL is not modelled');
    }
  }
}
