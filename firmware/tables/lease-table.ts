const enum Key {
  Nobody = -1,
}

/**
 * Who has which address of a pool, and until when. An entry is free once its time is past; it remembers its last
 * holder, who gets it back unless another has taken it. Nothing is ever taken from a holder early.
 */
export class LeaseTable {
  /** A number for each client, which no other has; `Key.Nobody` where the server gave the address to none. */
  private readonly holders: Float64Array;
  /** MAC addresses as `addressKey` gives them: the holder's, or that of a station that was found using the address. */
  private readonly macs: Float64Array;
  private readonly until: Float64Array;
  /** 1 once the holder has been acknowledged, 0 while it is only an offer. */
  private readonly bound: Uint8Array;

  constructor(size: number) {
    this.holders = new Float64Array(size).fill(Key.Nobody);
    this.macs = new Float64Array(size).fill(Key.Nobody);
    this.until = new Float64Array(size);
    this.bound = new Uint8Array(size);
  }

  /** The entry that was last given to a holder, or -1. @inline */
  leaseOf(holder: number): number {
    return this.holders.indexOf(holder);
  }

  /** An entry that has this MAC address, or -1. @inline */
  entryOfMac(mac: number): number {
    return this.macs.indexOf(mac);
  }

  /** @inline */
  macOf(entry: number): number {
    return this.macs[entry];
  }

  /** @inline */
  expiryOf(entry: number): number {
    return this.until[entry];
  }

  /** @inline */
  isBound(entry: number): boolean {
    return this.bound[entry] === 1;
  }

  /** @inline */
  isFree(entry: number, now: number): boolean {
    return this.until[entry] <= now;
  }

  /** Whether a client may have an entry, which may be outside the table: it is free, the client's own, or in its use. */
  isOpenTo(entry: number, holder: number, mac: number, now: number): boolean {
    if (!(entry >= 0 && entry < this.until.length)) return false;
    const own = this.holders[entry];
    return this.isFree(entry, now) || own === holder || (own === Key.Nobody && this.macs[entry] === mac);
  }

  /** -1 if none is free. */
  lowestFree(now: number): number {
    for (let entry = 0; entry < this.until.length; entry++) if (this.until[entry] <= now) return entry;
    return -1;
  }

  /** Keeps an entry for a client until then at least. A lease that still runs stays bound. */
  offer(entry: number, holder: number, mac: number, now: number, until: number): void {
    const isRunning = this.isBound(entry) && !this.isFree(entry, now);
    this.give(entry, holder, mac, isRunning ? Math.max(this.until[entry], until) : until);
    this.bound[entry] = +isRunning;
  }

  acknowledge(entry: number, holder: number, mac: number, until: number): void {
    this.give(entry, holder, mac, until);
    this.bound[entry] = 1;
  }

  /** The entry is free, and still remembers its holder. @inline */
  endLease(entry: number): void {
    this.until[entry] = 0;
  }

  /** A holder has one entry at most. */
  private give(entry: number, holder: number, mac: number, until: number): void {
    const earlier = this.leaseOf(holder);
    if (earlier >= 0) this.withhold(earlier, 0);
    this.holders[entry] = holder;
    this.macs[entry] = mac;
    this.until[entry] = until;
  }

  /**
   * Keeps an entry for a station that uses its address without a lease, and says whether that is news. A lease that
   * runs, a client's own offer and an entry that is withheld for ever stay as they are.
   */
  markInUse(entry: number, mac: number, now: number, until: number): boolean {
    const isSettled = this.isBound(entry) || this.macs[entry] === mac || this.until[entry] === Infinity;
    if (isSettled && !this.isFree(entry, now)) return false;
    this.withhold(entry, until);
    this.macs[entry] = mac;
    return true;
  }

  /** Keeps an entry from everyone. */
  withhold(entry: number, until: number): void {
    this.holders[entry] = this.macs[entry] = Key.Nobody;
    this.until[entry] = until;
    this.bound[entry] = 0;
  }
}
