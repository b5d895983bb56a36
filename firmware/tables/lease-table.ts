/**
 * Who has which address of a pool, and until when. An entry is free once its time is past; it remembers its last
 * holder, who gets it back unless another has taken it. Nothing is ever taken from a holder early.
 */
export class LeaseTable {
  /** MAC addresses as `addressKey` gives them; -1 for nobody. */
  private readonly holders: Float64Array;
  private readonly until: Float64Array;
  /** 1 once the holder has been acknowledged, 0 while it is only an offer. */
  private readonly bound: Uint8Array;

  constructor(size: number) {
    this.holders = new Float64Array(size).fill(-1);
    this.until = new Float64Array(size);
    this.bound = new Uint8Array(size);
  }

  /** The entry that was last given to a holder, or -1. @inline */
  leaseOf(holder: number): number {
    return this.holders.indexOf(holder);
  }

  /** @inline */
  holderOf(entry: number): number {
    return this.holders[entry];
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

  /** -1 if none is free. */
  lowestFree(now: number): number {
    for (let entry = 0; entry < this.until.length; entry++) if (this.until[entry] <= now) return entry;
    return -1;
  }

  /** Keeps an entry for a client until then at least. A lease that still runs stays bound. */
  offer(entry: number, holder: number, now: number, until: number): void {
    this.give(entry, holder, Math.max(this.until[entry], until), this.isFree(entry, now) ? 0 : this.bound[entry]);
  }

  /** @inline */
  acknowledge(entry: number, holder: number, until: number): void {
    this.give(entry, holder, until, 1);
  }

  /** The entry is free, and still remembers its holder. @inline */
  endLease(entry: number): void {
    this.until[entry] = 0;
  }

  /** A holder has one entry at most. */
  private give(entry: number, holder: number, until: number, bound: number): void {
    const earlier = this.leaseOf(holder);
    if (earlier >= 0) this.withhold(earlier, 0);
    this.holders[entry] = holder;
    this.until[entry] = until;
    this.bound[entry] = bound;
  }

  /** Keeps an entry from everyone. */
  withhold(entry: number, until: number): void {
    this.holders[entry] = -1;
    this.until[entry] = until;
    this.bound[entry] = 0;
  }
}
