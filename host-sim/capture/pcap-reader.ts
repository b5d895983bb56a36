import { Container, LARGEST_RECORD, type CaptureRecord } from './container.js';
import { Pcap } from './formats.js';
import type { Input } from './input.js';
import type { LinkFilter } from './link-filter.js';

/** In the header's link type word: whether its top four bits give the FCS length, in pairs of bytes. */
const FCS_STATED = 1 << 26;

const isMagic = (word: number): boolean => word === Pcap.MicrosecondMagic || word === Pcap.NanosecondMagic;

export function isPcap(start: Buffer): boolean {
  return isMagic(start.readUInt32LE(0)) || isMagic(start.readUInt32BE(0));
}

export class PcapReader extends Container {
  /** Nanoseconds in a unit of the time stamp's fraction. */
  private readonly unit: number;
  private readonly linkType: number;
  private readonly hasFcs: boolean | null;

  constructor(input: Input, links: LinkFilter) {
    super(input, links);
    this.need(Pcap.HeaderSize, 'the file header');
    this.littleEndian = isMagic(this.word(0));
    this.unit = this.word(0) === Pcap.NanosecondMagic ? 1 : 1000;
    const link = this.word(20);
    this.linkType = link & 0xffff;
    if (!links.takes(this.linkType)) throw this.refused(this.linkType);
    this.hasFcs = link & FCS_STATED ? link >>> 28 !== 0 : null;
    input.skip(Pcap.HeaderSize);
  }

  next(): CaptureRecord | null {
    if (this.atEnd()) return null;
    const name = `frame ${this.frames + 1}`;
    this.need(Pcap.RecordSize, name);
    const captured = this.word(8);
    if (captured > LARGEST_RECORD) throw this.damaged(`${name} claims ${captured} bytes`);
    this.need(Pcap.RecordSize + captured, name);
    const record = {
      linkType: this.linkType,
      seconds: this.word(0),
      nanoseconds: this.word(4) * this.unit,
      length: Math.max(this.word(12), captured),
      bytes: this.slice(Pcap.RecordSize, captured),
      hasFcs: this.hasFcs,
    };
    this.input.skip(Pcap.RecordSize + captured);
    this.frames++;
    return record;
  }
}
