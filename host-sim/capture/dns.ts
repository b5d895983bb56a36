import { u16 } from 'typed-binary';
import { typeName } from './dns-codes.js';
import { nameAt } from './dns-name.js';
import type { HeaderReader } from './header-reader.js';
import { ipv6Text } from './wire-text.js';

export interface DnsQuestion {
  name: string;
  /** `A`, `PTR` and so on, or `TYPE` and its number. */
  type: string;
}

export interface DnsRecord extends DnsQuestion {
  /** Seconds. */
  ttl: number;
  /** Only for the types that hold an address or lead to a name. */
  data?: string;
}

export interface DnsDescription {
  /** Whether it is mDNS. */
  multicast: boolean;
  id: number;
  response: boolean;
  opcode: number;
  rcode: number;
  /** The sender left out what did not fit. */
  truncated: boolean;
  questions: DnsQuestion[];
  answers: DnsRecord[];
  authorities: DnsRecord[];
  additionals: DnsRecord[];
}

/** Two bytes can stand for a name of 255, so without a limit one datagram could print megabytes. */
const MOST_ENTRIES = 512;

/** The types whose data ends in a name, and how many 16-bit numbers come before it. */
const NUMBERS_BEFORE_NAME: Readonly<Partial<Record<string, number>>> = {
  NS: 0,
  CNAME: 0,
  PTR: 0,
  DNAME: 0,
  MX: 1,
  SRV: 3,
};

/** Reads the message from the reader's offset to its end. What comes before a fault is kept. */
export function readDns(reader: HeaderReader, multicast: boolean): DnsDescription | null {
  const sections = new Sections(reader);
  const header = reader.take('dns');
  if (!header) return null;
  const { id, flags } = header;
  return {
    multicast,
    id,
    response: (flags & 0x8000) !== 0,
    opcode: (flags >> 11) & 15,
    rcode: flags & 15,
    truncated: (flags & 0x0200) !== 0,
    questions: sections.questions(header.questions),
    answers: sections.records(header.answers),
    authorities: sections.records(header.authorities),
    additionals: sections.records(header.additionals),
  };
}

/** Reads one section of a message after another, and nothing more after a fault. */
class Sections {
  /** Compression pointers count from here. */
  private readonly start: number;
  private readonly message: Uint8Array;
  private entries = 0;

  constructor(private readonly reader: HeaderReader) {
    this.start = reader.offset;
    this.message = reader.bytes.subarray(reader.offset, reader.end);
  }

  questions(count: number): DnsQuestion[] {
    return this.several(count, (name) => {
      const header = this.reader.take('dnsQuestion', 'a DNS question');
      return header && { name, type: typeName(header.type) };
    });
  }

  records(count: number): DnsRecord[] {
    return this.several(count, (name) => {
      const { reader } = this;
      const header = reader.take('dnsRecord', 'a DNS record');
      if (!header) return null;
      const { offset } = reader;
      const end = offset + header.dataLength;
      if (end > reader.end) return reader.complain('cut short in the data of a DNS record');
      const type = typeName(header.type);
      // An update deletes records by naming them without data (RFC 2136 2.5.2).
      const data = end > offset && this.data(type, offset, end);
      if (data) reader.addField('dns', 'data', offset, end - offset, () => data);
      reader.offset = end;
      return { name, type, ttl: header.ttl, ...(data && { data }) };
    });
  }

  /** Every entry starts with a name; `readRest` reads what follows it. */
  private several<Entry>(count: number, readRest: (name: string) => Entry | null): Entry[] {
    const { reader } = this;
    const entries: Entry[] = [];
    while (entries.length < count && !reader.problem) {
      const name = this.entryName();
      const entry = name !== null && readRest(name);
      if (!entry) break;
      entries.push(entry);
    }
    return entries;
  }

  private entryName(): string | null {
    const { reader } = this;
    if (++this.entries > MOST_ENTRIES) return reader.complain(`only the first ${MOST_ENTRIES} DNS entries are read`);
    const found = this.name(reader.offset);
    if (!found) return null;
    reader.addField('dns', 'name', reader.offset, found.end - reader.offset, () => found.name);
    reader.offset = found.end;
    return found.name;
  }

  private data(type: string, offset: number, end: number): string | null {
    const { reader } = this;
    const bytes = reader.bytes.subarray(offset, end);
    const misfit = (): null => reader.complain(`a DNS ${type} record has the wrong length`);
    if (type === 'A') return bytes.length === 4 ? bytes.join('.') : misfit();
    if (type === 'AAAA') return bytes.length === 16 ? ipv6Text(bytes) : misfit();
    const count = NUMBERS_BEFORE_NAME[type];
    if (count === undefined) return null;
    if (bytes.length <= 2 * count) return misfit();
    const found = this.name(offset + 2 * count);
    if (!found) return null;
    if (found.end !== end) return misfit();
    const numbers = Array.from({ length: count }, (_, i) => reader.valueAt(offset + 2 * i, u16));
    return [...numbers, found.name].join(' ');
  }

  /** Offsets are the frame's. */
  private name(offset: number): { name: string; end: number } | null {
    const found = nameAt(this.message, offset - this.start);
    if ('problem' in found) return this.reader.complain(found.problem);
    return { name: found.name, end: this.start + found.end };
  }
}
