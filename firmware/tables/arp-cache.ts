import type { Bulk } from '../core/contracts.js';

export const enum CacheEntry {
  None = -1,
}

const enum Marker {
  /** No MAC address has this low part. */
  NoMac = -1,
  /** More than any deadline. Taking it off ranks an entry below all that have been used. */
  Unused = 1e18,
}

/**
 * IPv4 addresses and their MAC addresses. An entry is resolved until its deadline, or pending while it is asked for.
 *
 * A new address takes, in this order: an entry that is empty or expired; the oldest one that nothing was ever sent
 * to; the one that was sent to longest ago. A pending entry is never taken, since it holds its address's rate limit.
 */
export class ArpCache {
  /** 0 in an empty entry. */
  private readonly ips: Int32Array;
  private readonly macHis: Int32Array;
  private readonly macLos: Int32Array;
  /** When a resolved entry expires, or a pending one is asked for again. */
  private readonly deadlines: Float64Array;
  /** Requests made so far. */
  private readonly tries: Uint8Array;
  /** The lowest is evicted first. It is the time of the last use, negative before any, and Infinity while pending. */
  private readonly ranks: Float64Array;
  /** Until then every entry is in use and none expires, which spares `add` two searches. */
  private fullUntil: number;
  private readonly unsent: Uint8Array;
  private readonly bulk: Bulk;

  constructor(bulk: Bulk, size: number) {
    this.ips = new Int32Array(size);
    this.macHis = new Int32Array(size);
    this.macLos = new Int32Array(size).fill(Marker.NoMac);
    this.deadlines = new Float64Array(size);
    this.tries = new Uint8Array(size);
    this.ranks = new Float64Array(size);
    this.fullUntil = -Infinity;
    this.unsent = new Uint8Array(size);
    this.bulk = bulk;
  }

  /** @inline */
  entryCount(): number {
    return this.ips.length;
  }

  /** The address's entry in any state, or `CacheEntry.None`. @inline */
  entryFor(ip: number): number {
    return this.ips.indexOf(ip);
  }

  /** @inline */
  ipAt(entry: number): number {
    return this.ips[entry];
  }

  /** @inline */
  macHiAt(entry: number): number {
    return this.macHis[entry];
  }

  /** @inline */
  macLoAt(entry: number): number {
    return this.macLos[entry];
  }

  /** @inline */
  deadlineAt(entry: number): number {
    return this.deadlines[entry];
  }

  /** @inline */
  triesAt(entry: number): number {
    return this.tries[entry];
  }

  /** @inline */
  isPending(entry: number): boolean {
    return !!this.tries[entry];
  }

  /** @inline */
  isResolved(entry: number, now: number): boolean {
    return now < this.deadlines[entry] && !this.tries[entry];
  }

  /** Whether the port refused the entry's last request, which therefore starts no rate limit. @inline */
  isRequestUnsent(entry: number): boolean {
    return !!this.unsent[entry];
  }

  /** False for `CacheEntry.None` too. @inline */
  holdsMac(entry: number, macHi: number, macLo: number): boolean {
    return entry >= 0 && this.macLos[entry] === macLo && this.macHis[entry] === macHi;
  }

  /** @inline */
  setMac(entry: number, macHi: number, macLo: number): void {
    this.macHis[entry] = macHi;
    this.macLos[entry] = macLo;
  }

  /** @inline */
  setEntryDeadline(entry: number, deadline: number): void {
    this.deadlines[entry] = deadline;
  }

  /** @inline */
  markUsed(entry: number, now: number): void {
    this.ranks[entry] = now;
  }

  /** @inline */
  beginResolving(entry: number): void {
    this.tries[entry] = 0;
    this.macLos[entry] = Marker.NoMac;
    this.ranks[entry] = Infinity;
  }

  /** @inline */
  endResolving(entry: number, now: number): void {
    this.tries[entry] = 0;
    this.markUsed(entry, now);
  }

  /** The request counts as unsent until `markRequestSent`. @inline */
  countRequest(entry: number): void {
    this.tries[entry]++;
    this.unsent[entry] = 1;
  }

  /** @inline */
  markRequestSent(entry: number): void {
    this.unsent[entry] = 0;
  }

  /** Makes an entry for an address that has none, or gives `CacheEntry.None` if all are pending. The caller fills it. */
  add(ip: number, now: number, deadline: number): number {
    let entry = now < this.fullUntil ? this.lowestRanked() : this.entryFor(0);
    if (entry < 0) entry = this.evict(now, deadline);
    if (entry >= 0) {
      this.ips[entry] = ip;
      this.ranks[entry] = deadline - Marker.Unused;
    }
    return entry;
  }

  remove(entry: number): void {
    this.ips[entry] = this.deadlines[entry] = this.tries[entry] = this.fullUntil = 0;
    this.macLos[entry] = Marker.NoMac;
  }

  /** Ends every entry but those that are being asked for. */
  expireAll(): void {
    for (let entry = 0; entry < this.ips.length; entry++) if (!this.tries[entry]) this.deadlines[entry] = 0;
    this.fullUntil = 0;
  }

  private evict(now: number, deadline: number): number {
    for (;;) {
      const entry = this.bulk.indexOfLeast(this.deadlines);
      this.fullUntil = Math.min(this.deadlines[entry], deadline);
      if (this.deadlines[entry] > now) return this.lowestRanked();
      if (!this.tries[entry]) return entry;
      // Its next request is overdue. A nanosecond later will do, and lets the search find an expired entry.
      this.deadlines[entry] = now + 1;
    }
  }

  /** Renewing an entry leaves its rank alone, to keep that quick. So an unused entry's rank is checked here. */
  private lowestRanked(): number {
    const ranks = this.ranks;
    for (;;) {
      const entry = this.bulk.indexOfLeast(ranks);
      if (ranks[entry] >= this.deadlines[entry] - Marker.Unused) return this.tries[entry] ? CacheEntry.None : entry;
      ranks[entry] = this.deadlines[entry] - Marker.Unused;
    }
  }
}
