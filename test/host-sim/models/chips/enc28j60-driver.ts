import { Enc28j60Model, type Enc28j60Options } from '../../../../host-sim/models/chips/enc28j60/model.js';
import { Bench, type BenchOptions, MS, OWN, US } from './bench.js';

/** Bank and address, as the datasheet gives them. */
// prettier-ignore
const REGISTERS = {
  EIE: [0, 0x1b], EIR: [0, 0x1c], ESTAT: [0, 0x1d], ECON2: [0, 0x1e], ECON1: [0, 0x1f],
  ERDPT: [0, 0x00], EWRPT: [0, 0x02], ETXST: [0, 0x04], ETXND: [0, 0x06],
  ERXST: [0, 0x08], ERXND: [0, 0x0a], ERXRDPT: [0, 0x0c], ERXWRPT: [0, 0x0e],
  EHT0: [1, 0x00], EPMM0: [1, 0x08], EPMCS: [1, 0x10], EPMO: [1, 0x14], ERXFCON: [1, 0x18], EPKTCNT: [1, 0x19],
  MACON1: [2, 0x00], MACON3: [2, 0x02], MABBIPG: [2, 0x04], MAIPG: [2, 0x06],
  MACLCON1: [2, 0x08], MACLCON2: [2, 0x09], MAMXFL: [2, 0x0a],
  MICMD: [2, 0x12], MIREGADR: [2, 0x14], MIWR: [2, 0x16], MIRD: [2, 0x18],
  MAADR: [3, 0x00], MISTAT: [3, 0x0a], EREVID: [3, 0x12],
} as const;
type Name = keyof typeof REGISTERS;

export const [PHCON1, PHSTAT1, PHID1, PHCON2, PHSTAT2, PHIE, PHIR, PHLCON] = [0, 1, 2, 0x10, 0x11, 0x12, 0x13, 0x14];
export const [TXRST, TXRTS, RXEN] = [0x80, 0x08, 0x04];
export const [INTIE, PKTIF, LINKIF, TXIF, TXERIF, RXERIF] = [0x80, 0x40, 0x10, 0x08, 0x02, 0x01];
export const [PKTDEC, PWRSV, LATECOL, TXABRT] = [0x40, 0x20, 0x10, 0x02];
export const RING_END = 0x19ff;
export const TX_START = 0x1a00;

/** The least that drives the chip rightly, in steps that a test can leave out or get wrong. */
export class Enc extends Bench {
  next = 0;
  private readonly full: boolean;

  constructor(options: BenchOptions & Enc28j60Options = {}) {
    super((surroundings) => new Enc28j60Model(surroundings, options), options);
    this.full = !options.shared;
    this.wait(MS);
  }

  static running(options?: BenchOptions & Enc28j60Options): Enc {
    return new Enc(options).configure().listen();
  }

  /** Chooses the register's bank, and returns its address. */
  locate(name: Name): number {
    const [bank, address] = REGISTERS[name];
    if (address < 0x1b) {
      this.transfer([0xbf, 3]);
      this.transfer([0x9f, bank]);
    }
    return address;
  }

  read(name: Name, offset = 0): number {
    const address = this.locate(name) + offset;
    return name.startsWith('E') ? this.transfer([address, 0])[1] : this.transfer([address, 0, 0])[2];
  }

  write(name: Name, value: number, offset = 0): this {
    this.transfer([0x40 + this.locate(name) + offset, value]);
    return this;
  }

  set(name: Name, bits: number): this {
    this.transfer([0x80 + this.locate(name), bits]);
    return this;
  }

  clear(name: Name, bits: number): this {
    this.transfer([0xa0 + this.locate(name), bits]);
    return this;
  }

  readPair(name: Name): number {
    return this.read(name) | (this.read(name, 1) << 8);
  }

  writePair(name: Name, value: number): this {
    return this.write(name, value & 255).write(name, (value >> 8) & 255, 1);
  }

  readRam(count: number, at?: number): Buffer {
    if (at !== undefined) this.writePair('ERDPT', at);
    return this.transfer(Buffer.alloc(count + 1, 0x3a)).subarray(1);
  }

  writeRam(at: number, bytes: Uint8Array): this {
    this.writePair('EWRPT', at).transfer(Buffer.concat([Buffer.of(0x7a), bytes]));
    return this;
  }

  writePhy(address: number, value: number): this {
    this.write('MIREGADR', address)
      .writePair('MIWR', value)
      .wait(11 * US);
    return this;
  }

  readPhy(address: number): number {
    this.write('MIREGADR', address)
      .write('MICMD', 1)
      .wait(11 * US);
    return this.write('MICMD', 0).readPair('MIRD');
  }

  /** All of the start-up but its last step. */
  configure(): this {
    this.transfer([0xff]);
    this.wait(MS);
    this.next = 0;
    this.writePair('ERXST', 0).writePair('ERXND', RING_END).writePair('ERXRDPT', RING_END).writePair('ETXST', TX_START);
    [4, 5, 2, 3, 0, 1].forEach((offset, i) => this.write('MAADR', OWN[i], offset));
    this.writePair('MAMXFL', 1518).write('MACON1', 1);
    this.write('MACON3', this.full ? 0x33 : 0x32);
    return this.writePhy(PHCON1, this.full ? 0x100 : 0).writePhy(PHCON2, this.full ? 0 : 0x100);
  }

  listen(): this {
    return this.set('ECON1', RXEN);
  }

  /** The frame at `next`, with its FCS. */
  peek() {
    const header = this.readRam(6, this.next);
    const count = header.readUInt16LE(2);
    const bytes = this.readRam(Math.min(count, 2000));
    return { pointer: header.readUInt16LE(0), count, status: header.readUInt16LE(4), bytes };
  }

  free(pointer: number): this {
    this.next = pointer;
    return this.writePair('ERXRDPT', pointer === 0 ? RING_END : pointer - 1);
  }

  take(): Buffer {
    const { pointer, bytes } = this.peek();
    this.free(pointer).set('ECON2', PKTDEC);
    return bytes.subarray(0, -4);
  }

  load(frame: Buffer, control = 0, at = TX_START): this {
    this.writeRam(at, Buffer.concat([Buffer.of(control), frame]));
    return this.writePair('ETXST', at).writePair('ETXND', at + frame.length);
  }

  pulse(): this {
    return this.set('ECON1', TXRST).clear('ECON1', TXRST);
  }

  /** Starts the loaded frame, and lets `time` pass. */
  go(time = 2 * MS): this {
    this.clear('EIR', TXIF | TXERIF).set('ECON1', TXRTS);
    this.wait(time);
    return this;
  }

  send(frame: Buffer, time?: number): this {
    return this.load(frame).pulse().go(time);
  }

  transmitStatus(): Buffer {
    return this.readRam(7, this.readPair('ETXND') + 1);
  }
}
