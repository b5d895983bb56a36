/**
 * Who has which address of a pool, and until when. An entry is free once its time is past; it remembers its last
 * holder, who gets it back unless another has taken it. Nothing is ever taken from a holder early.
 */
export class LeaseTable {
  /** MAC addresses as 48-bit numbers; -1 for nobody. */
  readonly holders: Float64Array;
  readonly until: Float64Array;
  /** 1 once the holder has been acknowledged, 0 while it is only an offer. */
  readonly bound: Uint8Array;

  constructor(size: number) {
    this.holders = new Float64Array(size).fill(-1);
    this.until = new Float64Array(size);
    this.bound = new Uint8Array(size);
  }

  isFree(entry: number, now: number): boolean {
    return this.until[entry] <= now;
  }

  /** -1 if none is free. */
  lowestFree(now: number): number {
    for (let entry = 0; entry < this.until.length; entry++) if (this.until[entry] <= now) return entry;
    return -1;
  }

  /** A holder has one entry at most. */
  give(entry: number, holder: number, until: number, bound: number): void {
    const earlier = this.holders.indexOf(holder);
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
