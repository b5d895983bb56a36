import { Eth } from '../../firmware/wire/ethernet.js';
import { InputError } from '../util/errors.js';
import { BrokenCapture, type CaptureRecord, type Container } from './container.js';
import { Dissection, type FrameDescription } from './describe.js';
import { FcsJudge, type FcsMode, type FcsVerdict } from './fcs.js';
import { LinkType } from './formats.js';
import { Input } from './input.js';
import { LinkFilter } from './link-filter.js';
import { isPcap, PcapReader } from './pcap-reader.js';
import { isPcapng, PcapngReader } from './pcapng-reader.js';

export interface CapturedFrame extends Omit<CaptureRecord, 'hasFcs'> {
  /** From 1. Packets that are passed over have numbers too, as in Wireshark. */
  readonly number: number;
  readonly fcs: FcsVerdict;
  /** Bytes that the frame had before any FCS. Four that may as well be payload are counted in. */
  readonly lengthWithoutFcs: number;
  readonly description: FrameDescription;
}

export interface ReadOptions {
  fcs?: FcsMode;
  /** Chooses the link types, and afterwards tells what was passed over. */
  links?: LinkFilter;
  /** Called before each read from the system, which on a pipe may wait for long. */
  beforeRead?: () => void;
}

const OTHER_FORMATS: readonly (readonly [magic: string, what: string])[] = [
  ['504b0304', 'a zip archive; unpack it first'],
  ['fd377a58', 'compressed with xz; pipe it through xzcat'],
  ['425a68', 'compressed with bzip2; pipe it through bzcat'],
  ['28b52ffd', 'compressed with zstd; pipe it through zstdcat'],
  ['04224d18', 'compressed with lz4; pipe it through lz4cat'],
  ['fffe', 'UTF-16 text; the > of Windows PowerShell does that to a capture'],
];

/**
 * The frames of a pcap or pcapng file, gzipped or not; `-` is standard input. It holds one frame at a time.
 * A file that breaks off gives its whole frames and then throws `BrokenCapture`.
 */
export function* readCapture(file: string, options: ReadOptions = {}): Generator<CapturedFrame, void> {
  const input = new Input(file, options.beforeRead);
  try {
    const container = containerOf(input, options.links ?? new LinkFilter('decode'));
    const judge = new FcsJudge(options.fcs ?? 'auto');
    for (let record = container.next(); record; record = container.next()) {
      const { linkType, seconds, nanoseconds, length, bytes } = record;
      const { frame: description, statedEnd } = new Dissection(bytes, linkType);
      // An FCS covers the Ethernet header, which a cooked packet has lost.
      const isEthernet = linkType === LinkType.Ethernet;
      const fcs = isEthernet ? judge.judge(record, statedEnd) : 'absent';
      const hadFcs = isEthernet && judge.isSafeToStrip(record, fcs, statedEnd);
      const lengthWithoutFcs = hadFcs ? Math.max(length - Eth.FcsSize, 0) : length;
      const number = container.frames;
      yield { number, linkType, seconds, nanoseconds, length, bytes, fcs, lengthWithoutFcs, description };
    }
  } finally {
    input.close();
  }
}

function containerOf(input: Input, links: LinkFilter): Container {
  const position = { file: input.name };
  input.unzipIfCompressed();
  if (!input.fill(4)) {
    if (input.damage !== null) throw new BrokenCapture(`the gzip stream is damaged (${input.damage})`, position);
    throw new InputError(input.available === 0 ? 'it is empty' : 'too short to be a pcap or pcapng file', position);
  }
  const start = input.buffer.subarray(input.start, input.start + 4);
  if (isPcap(start)) return new PcapReader(input, links);
  if (isPcapng(start)) return new PcapngReader(input, links);
  const other = OTHER_FORMATS.find(([magic]) => start.toString('hex').startsWith(magic));
  throw new InputError(`not a pcap or pcapng file${other ? `: it is ${other[1]}` : ''}`, position);
}
