import type { Bulk } from '../core/contracts.js';
import { Dns, DnsField, RecordType, Section } from './dns.js';
import type { Frame } from './frame.js';

/** A pointer to the name that a message begins with. */
const enum Pointer {
  FirstName = (Dns.Pointer << 8) | (DnsField.Body - DnsField.Id),
}

/** Writes a DNS message whose questions and records are all about one name, in the order of their sections. */
export class DnsWriter {
  private at: number;

  constructor(
    private readonly bulk: Bulk,
    private readonly frame: Frame,
  ) {
    this.at = 0;
  }

  /** The name is the `size` bytes in `names` from `start`. */
  beginMessage(id: number, flags: number, names: Frame, start: number, size: number): void {
    this.bulk.fill(this.frame, DnsField.Id, DnsField.Body - DnsField.Id, 0);
    this.frame.view.setInt32(DnsField.Id, (id << 16) | flags);
    this.bulk.copy(this.frame, DnsField.Body, names, start, size);
    this.at = DnsField.Body + size;
  }

  addQuestion(type: number, classFlag: number): void {
    this.beginEntry(Section.Question, type, classFlag);
  }

  addAddress(section: Section, classFlag: number, timeToLive: number, ip: number): void {
    this.beginEntry(section, RecordType.A, classFlag);
    this.put32(timeToLive);
    this.put16(4);
    this.put32(ip);
  }

  /** An NSEC record whose bitmap has only type A: there is no use in asking for others. */
  addNoOtherTypes(section: Section, classFlag: number, timeToLive: number): void {
    this.beginEntry(section, RecordType.Nsec, classFlag);
    this.put32(timeToLive);
    this.put16(5);
    this.put16(Pointer.FirstName);
    this.put16(1);
    this.frame.bytes[this.at++] = 0x80 >> RecordType.A;
  }

  /** @inline */
  messageLength(): number {
    return this.at - DnsField.Id;
  }

  private beginEntry(section: Section, type: number, classFlag: number): void {
    const view = this.frame.view;
    const isFirst = !view.getInt32(DnsField.Counts) && !view.getInt32(DnsField.Counts + 4);
    if (!isFirst) this.put16(Pointer.FirstName);
    this.frame.bytes[DnsField.Counts + 2 * section + 1]++;
    this.put16(type);
    this.put16(classFlag | Dns.InternetClass);
  }

  private put16(value: number): void {
    this.frame.view.setUint16(this.at, value);
    this.at += 2;
  }

  private put32(value: number): void {
    this.frame.view.setInt32(this.at, value);
    this.at += 4;
  }
}
