// DNS messages: RFC 1035. A name is its labels, each behind a byte with its length, and then a 0.
import type { Frame } from './frame.js';

/** Byte offsets of a DNS message behind IPv4 and UDP headers. */
export const enum DnsField {
  Id = 42,
  Flags = 44,
  /** One for each `Section`. */
  Counts = 46,
  Body = 54,
}

export const enum Dns {
  Port = 53,
  MulticastPort = 5353,
  LongestLabel = 63,
  /** With the length bytes. */
  LongestName = 255,
  InternetClass = 1,
  /** In multicast DNS the top bit of a question's class asks for a unicast answer, and a record's flushes caches. */
  ClassFlag = 0x8000,
  /** A length byte from here on is a pointer to the rest of the name. */
  Pointer = 0xc0,
  /** Labels and pointers that one message may have. It bounds the time that a message can take. */
  MostSteps = 600,
}

export const enum DnsFlag {
  Response = 0x8000,
  OpcodeMask = 0x7800,
  Authoritative = 0x0400,
  Truncated = 0x0200,
  RecursionDesired = 0x0100,
  RecursionAvailable = 0x0080,
  CodeMask = 0x000f,
}

export const enum DnsCode {
  NoError = 0,
  NoSuchName = 3,
}

export const enum RecordType {
  A = 1,
  Nsec = 47,
  Any = 255,
}

export const enum Section {
  Question,
  Answer,
  Authority,
  Additional,
  /** Not sections: how a message ends. */
  End,
  Malformed,
}

export const dnsId = (frame: Frame): number => frame.view.getUint16(DnsField.Id);
export const dnsFlags = (frame: Frame): number => frame.view.getUint16(DnsField.Flags);

const pointerTarget = (frame: Frame, at: number): number => DnsField.Id + (frame.view.getUint16(at) & 0x3fff);
const lowerCase = (byte: number): number => (byte >= 65 && byte <= 90 ? byte + 32 : byte);

/** Takes one question or record after another from a message, and never reads past its end. */
export class DnsReader {
  /** Of the one that `nextEntry` found. A question has no time to live, which is in seconds. */
  recordType: number;
  hasClassFlag: boolean;
  timeToLive: number;
  /** The address in an A record of the Internet class, or else 0. */
  address: number;
  private nameAt: number;
  private at: number;
  private end: number;
  private section: Section;
  /** Entries of that section that have been taken. */
  private taken: number;
  private steps: number;

  constructor() {
    this.hasClassFlag = false;
    this.recordType = this.timeToLive = this.address = this.nameAt = this.at = this.end = this.taken = this.steps = 0;
    this.section = Section.End;
  }

  /** False if the `length` bytes of UDP payload are too few for a header. */
  open(length: number): boolean {
    this.at = DnsField.Body;
    this.end = DnsField.Id + length;
    this.section = Section.Question;
    this.taken = this.steps = 0;
    return this.end >= DnsField.Body;
  }

  /** Moves to the next question or record, and gives its section. */
  nextEntry(frame: Frame): Section {
    const view = frame.view;
    while (this.section < Section.End && this.taken === view.getUint16(DnsField.Counts + 2 * this.section)) {
      this.section++;
      this.taken = 0;
    }
    if (this.section === Section.End) return Section.End;
    const at = this.endOfName(frame, this.at);
    const dataAt = at + (this.section === Section.Question ? 4 : 10);
    if (!at || dataAt > this.end) return Section.Malformed;
    const dataSize = this.section === Section.Question ? 0 : view.getUint16(at + 8);
    if (dataAt + dataSize > this.end) return Section.Malformed;
    const recordClass = view.getUint16(at + 2);
    const isAddress = view.getUint16(at) === RecordType.A && (recordClass & ~Dns.ClassFlag) === Dns.InternetClass;
    this.recordType = view.getUint16(at);
    this.hasClassFlag = recordClass >= Dns.ClassFlag;
    // One with its top bit set counts as 0: RFC 2181.
    this.timeToLive = dataSize ? Math.max(0, view.getInt32(at + 4)) : 0;
    this.address = isAddress && dataSize === 4 ? view.getInt32(dataAt) : 0;
    this.nameAt = this.at;
    this.at = dataAt + dataSize;
    this.taken++;
    return this.section;
  }

  /** Whether this entry is about the name that stands in `names` from `start`. Case makes no difference. */
  isAbout(frame: Frame, names: Frame, start: number): boolean {
    const bytes = frame.bytes;
    let at = this.nameAt;
    for (let own = start; ; own += 1 + names.bytes[own]) {
      while (bytes[at] >= Dns.Pointer) at = pointerTarget(frame, at);
      const size = bytes[at];
      if (size !== names.bytes[own]) return false;
      if (!size) return true;
      for (let i = 1; i <= size; i++) if (lowerCase(bytes[at + i]) !== names.bytes[own + i]) return false;
      at += 1 + size;
    }
  }

  /** Where a name ends, or 0 if it is unsound. A pointer must lead back before all that was read, so none can loop. */
  private endOfName(frame: Frame, start: number): number {
    let end = 0;
    let length = 0;
    let earliest = start;
    let at = start;
    while (at < this.end && length < Dns.LongestName && this.steps++ < Dns.MostSteps) {
      const size = frame.bytes[at];
      if (!size) return end || at + 1;
      if (size <= Dns.LongestLabel) {
        length += 1 + size;
        at += 1 + size;
        continue;
      }
      if (size < Dns.Pointer || at + 2 > this.end) return 0;
      end = end || at + 2;
      at = pointerTarget(frame, at);
      if (at < DnsField.Body || at >= earliest) return 0;
      earliest = at;
    }
    return 0;
  }
}

/** What ends every name of multicast DNS: the label "local", and the 0. */
const LOCAL = [5, 108, 111, 99, 97, 108, 0];

/** Makes the name `LABEL.local` in lower case. `label` has its length, and then its bytes. */
export function writeLocalName(name: Frame, label: Uint8Array): void {
  const size = 1 + label[0];
  for (let i = 0; i < size; i++) name.bytes[i] = lowerCase(label[i]);
  for (let i = 0; i < LOCAL.length; i++) name.bytes[size + i] = LOCAL[i];
  name.size = size + LOCAL.length;
}

/** For a name in lower case. */
export function isLocalName(name: Frame): boolean {
  const start = name.size - LOCAL.length;
  for (let i = 0; i < LOCAL.length; i++) if (start < 1 || name.bytes[start + i] !== LOCAL[i]) return false;
  return true;
}
