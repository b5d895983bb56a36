import type { Bulk } from '../core/contracts.js';
import { Dns } from '../wire/dns.js';
import { Frame } from '../wire/frame.js';

const enum Room {
  Name = Dns.LongestName + 1,
}

/**
 * Names and their addresses. An entry is resolved until its deadline, or pending while it is asked for. A new name takes
 * the entry that expires first, and never a pending one.
 */
export class NameCache {
  /** Each entry's name, as in a DNS message and in lower case. */
  readonly names: Frame;
  /** 0 while it is pending, and when it has failed. */
  readonly addresses: Int32Array;
  private readonly sizes: Uint8Array;
  /** A name is found by its CRC, since a loop over its bytes would be slow on a board. */
  private readonly crcs: Int32Array;
  /** Infinity while it is pending. */
  private readonly expiries: Float64Array;

  constructor(
    private readonly bulk: Bulk,
    size: number,
  ) {
    this.names = new Frame(size * Room.Name);
    this.addresses = new Int32Array(size);
    this.sizes = new Uint8Array(size);
    this.crcs = new Int32Array(size);
    this.expiries = new Float64Array(size);
  }

  /** @inline */
  nameStart(entry: number): number {
    return entry * Room.Name;
  }

  /** @inline */
  nameSize(entry: number): number {
    return this.sizes[entry];
  }

  /** @inline */
  isAskedFor(entry: number): boolean {
    return this.expiries[entry] === Infinity;
  }

  /** Whether it is resolved or pending. @inline */
  isLive(entry: number, now: number): boolean {
    return now < this.expiries[entry];
  }

  /** The name's entry, which is made if need be; or -1 if all are pending. */
  entryOfName(name: Frame): number {
    const crc = this.bulk.crc32(name, 0, name.size);
    const found = this.crcs.indexOf(crc);
    if (found >= 0) return found;
    const entry = this.bulk.indexOfLeast(this.expiries);
    if (this.isAskedFor(entry)) return -1;
    this.bulk.copy(this.names, this.nameStart(entry), name, 0, name.size);
    this.sizes[entry] = name.size;
    this.crcs[entry] = crc;
    this.expiries[entry] = 0;
    return entry;
  }

  /** With Infinity, the entry is pending. */
  setAddress(entry: number, ip: number, expiry: number): void {
    this.addresses[entry] = ip;
    this.expiries[entry] = expiry;
  }

  /** Ends every entry but those that are being asked for. */
  expireAll(): void {
    for (let entry = 0; entry < this.expiries.length; entry++) if (!this.isAskedFor(entry)) this.expiries[entry] = 0;
  }
}
