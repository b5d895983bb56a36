import { Container, LARGEST_RECORD, type CaptureRecord } from './container.js';
import { Block, Option } from './formats.js';

interface Interface {
  readonly linkType: number;
  readonly snapLength: number;
  readonly unitsPerSecond: bigint;
  readonly offsetSeconds: number;
  readonly hasFcs: boolean | null;
}

/** Type and size in front, and the size again behind. */
const BLOCK_OVERHEAD = 12;
const MOST_INTERFACES = 1 << 16;
/** In a packet's flags: the length of its FCS, 0 if unknown. */
const FCS_LENGTH_FLAGS = 0xf << 5;

/** The blocks that are read, with the least size of each. */
const LEAST_SIZE: Readonly<Partial<Record<number, number>>> = {
  [Block.Section]: 28,
  [Block.Interface]: 20,
  [Block.ObsoletePacket]: 32,
  [Block.SimplePacket]: 16,
  [Block.Packet]: 32,
};

/** They hold no packet, but Wireshark gives each a frame number. */
const NUMBERED_BLOCKS: readonly number[] = [Block.Journal, Block.Custom, Block.CustomNotCopied];

const padded = (size: number): number => 4 * Math.ceil(size / 4);

export function isPcapng(start: Buffer): boolean {
  return start.readUInt32LE(0) === Block.Section;
}

export class PcapngReader extends Container {
  private interfaces: Interface[] = [];
  /** Of the last packet that had a time: a simple packet has none. */
  private time = { seconds: 0, nanoseconds: 0 };
  private hasGivenFrame = false;

  next(): CaptureRecord | null {
    while (!this.atEnd()) {
      const record = this.readBlock();
      if (!record) continue;
      this.frames++;
      if (this.links.takes(record.linkType)) {
        this.hasGivenFrame = true;
        return record;
      }
      this.links.passOver(record.linkType);
    }
    if (!this.hasGivenFrame) this.refuseIfForeign();
    return null;
  }

  /** Only the end of the file shows that nothing in it can be read, as an interface may be described anywhere. */
  private refuseIfForeign(): void {
    const { interfaces, links } = this;
    const foreign =
      links.passedOver.at(0) ?? (!interfaces.some(({ linkType }) => links.takes(linkType)) && interfaces.at(0));
    if (foreign) throw this.refused(foreign.linkType);
  }

  private readBlock(): CaptureRecord | null {
    this.need(BLOCK_OVERHEAD, 'the header of a block');
    const type = this.word(0);
    if (type === Block.Section) this.startSection();
    const size = this.word(4);
    const least = LEAST_SIZE[type];
    if (size % 4 !== 0 || size < (least ?? BLOCK_OVERHEAD) || (least && size > LARGEST_RECORD)) {
      throw this.damaged(`a block claims ${size} bytes`);
    }
    let record: CaptureRecord | null = null;
    if (least) {
      const isPacket = type !== Block.Section && type !== Block.Interface;
      this.need(size, isPacket ? `frame ${this.frames + 1}` : 'a header block');
      if (this.word(size - 4) !== size) throw this.damaged('the two lengths of a block differ');
      if (type === Block.Interface) this.addInterface(size);
      else if (type === Block.SimplePacket) record = this.readSimplePacket(size);
      else if (isPacket) record = this.readPacket(size, type === Block.Packet ? this.word(8) : this.half(8));
    }
    if (!this.input.skip(size)) throw this.truncated('a block');
    if (NUMBERED_BLOCKS.includes(type)) this.frames++;
    return record;
  }

  private startSection(): void {
    if (this.word(8) !== Block.ByteOrderMagic) this.littleEndian = !this.littleEndian;
    if (this.word(8) !== Block.ByteOrderMagic) throw this.damaged('a section header has no byte order mark');
    this.interfaces = [];
  }

  private addInterface(size: number): void {
    if (this.interfaces.length === MOST_INTERFACES) throw this.damaged(`more than ${MOST_INTERFACES} interfaces`);
    const byteOption = (code: Option): number | null => {
      const at = this.findOption(code, 1, 16, size);
      return at === null ? null : this.slice(at, 1)[0];
    };
    const resolution = byteOption(Option.TimeResolution) ?? 6;
    const fcsLength = byteOption(Option.FcsLength);
    const offsetAt = this.findOption(Option.TimeOffset, 8, 16, size);
    const [low, high] = this.littleEndian ? [0, 4] : [4, 0];
    this.interfaces.push({
      linkType: this.half(8),
      snapLength: this.word(12) || Infinity,
      unitsPerSecond: (resolution & 0x80 ? 2n : 10n) ** BigInt(resolution & 0x7f),
      offsetSeconds: offsetAt === null ? 0 : (this.word(offsetAt + high) | 0) * 2 ** 32 + this.word(offsetAt + low),
      hasFcs: fcsLength === null ? null : fcsLength > 0,
    });
  }

  private readPacket(size: number, interfaceId: number): CaptureRecord {
    const { linkType, unitsPerSecond, offsetSeconds, hasFcs } = this.interfaceOf(interfaceId);
    const captured = this.word(20);
    if (32 + captured > size) throw this.damaged(`frame ${this.frames + 1} claims more bytes than its block has`);
    const units = (BigInt(this.word(12)) << 32n) | BigInt(this.word(16));
    const seconds = Number(units / unitsPerSecond) + offsetSeconds;
    const nanoseconds = Number(((units % unitsPerSecond) * 1_000_000_000n) / unitsPerSecond);
    this.time = { seconds, nanoseconds };
    const flagsAt = this.findOption(Option.PacketFlags, 4, 28 + padded(captured), size);
    return {
      linkType,
      seconds,
      nanoseconds,
      length: Math.max(this.word(24), captured),
      bytes: this.slice(28, captured),
      hasFcs: flagsAt !== null && this.word(flagsAt) & FCS_LENGTH_FLAGS ? true : hasFcs,
    };
  }

  private readSimplePacket(size: number): CaptureRecord {
    const { linkType, snapLength, hasFcs } = this.interfaceOf(0);
    const length = this.word(8);
    return { linkType, ...this.time, length, bytes: this.slice(12, Math.min(length, snapLength, size - 16)), hasFcs };
  }

  private interfaceOf(id: number): Interface {
    const found = this.interfaces.at(id);
    if (!found) throw this.damaged(`frame ${this.frames + 1} is from interface ${id}, which is not described`);
    return found;
  }

  /** Where an option's value is in the block, if it is there with the right length. */
  private findOption(code: Option, length: number, from: number, blockSize: number): number | null {
    const end = blockSize - 4;
    for (let at = from; at + 4 + length <= end && this.half(at) !== Option.End; at += 4 + padded(this.half(at + 2))) {
      if (this.half(at) === code && this.half(at + 2) === length) return at + 4;
    }
    return null;
  }
}
