/**
 * IPv4 addresses and their MAC addresses. An entry is resolved until its deadline, or pending while `tries` is not 0.
 *
 * A new address takes, in this order: an entry that is empty or expired; the oldest one that nothing was ever sent
 * to; the one that was sent to longest ago. A pending entry is never taken, since it holds its address's rate limit.
 */
export class ArpCache {
  /** 0 in an empty entry. */
  readonly ips: Int32Array;
  readonly heads: Int32Array;
  /** -1, which no address has, in an entry that is empty or pending. */
  readonly tails: Int32Array;
  /** When a resolved entry expires, or a pending one is asked for again. */
  readonly deadlines: Float64Array;
  /** Requests made so far. */
  readonly tries: Uint8Array;
  /** -1 until something is sent. */
  readonly usedAt: Float64Array;

  constructor(size: number) {
    this.ips = new Int32Array(size);
    this.heads = new Int32Array(size);
    this.tails = new Int32Array(size).fill(-1);
    this.deadlines = new Float64Array(size);
    this.tries = new Uint8Array(size);
    this.usedAt = new Float64Array(size);
  }

  isResolved(entry: number, now: number): boolean {
    return now < this.deadlines[entry] && !this.tries[entry];
  }

  /** Makes an unresolved entry for an address that has none. Gives -1 if every entry is pending. */
  add(ip: number, now: number): number {
    let entry = this.ips.indexOf(0);
    if (entry < 0) entry = this.victim(now);
    if (entry >= 0) {
      this.ips[entry] = ip;
      this.tails[entry] = -1;
      this.deadlines[entry] = 0;
      this.usedAt[entry] = -1;
    }
    return entry;
  }

  remove(entry: number): void {
    this.ips[entry] = 0;
    this.tails[entry] = -1;
    this.deadlines[entry] = 0;
    this.tries[entry] = 0;
  }

  private victim(now: number): number {
    const usedAt = this.usedAt;
    const deadlines = this.deadlines;
    let best = -1;
    for (let entry = 0; entry < usedAt.length; entry++) {
      if (this.tries[entry]) continue;
      if (deadlines[entry] <= now) return entry;
      if (best < 0 || (usedAt[entry] - usedAt[best] || deadlines[entry] - deadlines[best]) < 0) best = entry;
    }
    return best;
  }
}
