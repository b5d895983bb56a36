import { W5500Model } from '../../../../host-sim/models/chips/w5500/model.js';
import { Bench, type BenchOptions, MS, OWN, US } from './bench.js';

export const [COMMON, SOCKET, TX_RAM, RX_RAM] = [0, 1, 2, 3];
export const [MR, SHAR, SIR, SIMR, RTR, PHYCFGR, VERSIONR] = [0x00, 0x09, 0x17, 0x18, 0x19, 0x2e, 0x39];
export const [CR, IR, SR, RXBUF, TXBUF, IMR] = [0x01, 0x02, 0x03, 0x1e, 0x1f, 0x2c];
export const [TX_FSR, TX_RD, TX_WR, RX_RSR, RX_RD] = [0x20, 0x22, 0x24, 0x26, 0x28];
export const [OPEN, CLOSE, SEND, RECV] = [0x01, 0x10, 0x20, 0x40];
export const [SEND_OK, RECEIVED] = [0x10, 0x04];

/** The least that drives the chip rightly, in steps that a test can leave out or get wrong. */
export class Wiz extends Bench {
  constructor(options?: BenchOptions) {
    super((surroundings) => new W5500Model(surroundings), options);
    this.wait(MS);
  }

  static running(options?: BenchOptions): Wiz {
    return new Wiz(options).configure().open();
  }

  read(block: number, address: number, count: number): Buffer {
    const bytes = Buffer.alloc(3 + count);
    bytes.set([address >> 8, address, block << 3]);
    return this.transfer(bytes).subarray(3);
  }

  write(block: number, address: number, bytes: readonly number[] | Buffer): this {
    this.transfer(Buffer.concat([Buffer.of(address >> 8, address, (block << 3) | 4), Buffer.from(bytes)]));
    return this;
  }

  byte(address: number, block = SOCKET): number {
    return this.read(block, address, 1)[0];
  }

  word(address: number, block = SOCKET): number {
    return this.read(block, address, 2).readUInt16BE();
  }

  writeWord(address: number, value: number): this {
    return this.write(SOCKET, address, [value >> 8, value]);
  }

  command(command: number, time = 5 * US): this {
    this.write(SOCKET, CR, [command]).wait(time);
    return this;
  }

  configure(kilobytes = 16): this {
    this.write(COMMON, MR, [0x80]).wait(5 * MS);
    for (let socket = 1; socket < 8; socket++) this.write(4 * socket + 1, RXBUF, [0, 0]);
    return this.write(COMMON, SHAR, OWN).write(SOCKET, RXBUF, [kilobytes, kilobytes]);
  }

  open(mode = 0x04): this {
    return this.write(SOCKET, MR, [mode]).command(OPEN);
  }

  /** The record at Sn_RX_RD. */
  peek() {
    const at = this.word(RX_RD);
    const length = this.word(at, RX_RAM);
    return { at, length, frame: this.read(RX_RAM, at + 2, Math.max(0, Math.min(length - 2, 2000))) };
  }

  take(): Buffer {
    const { at, length, frame } = this.peek();
    this.writeWord(RX_RD, at + length).command(RECV);
    return frame;
  }

  load(frame: Buffer): this {
    const at = this.word(TX_WR);
    return this.write(TX_RAM, at, frame).writeWord(TX_WR, at + frame.length);
  }

  send(frame: Buffer, time = 2 * MS): this {
    return this.load(frame).command(SEND, time);
  }
}
