const enum Stamp {
  /** Older than any aging time. */
  Forgotten = -1e18,
}

/**
 * Which port each station is behind: a chained hash in parallel arrays, whose entry 0 stands for none.
 * A key is a MAC address's head, and its tail with the VLAN in the upper half.
 *
 * An entry dies `aging` after its station was last heard. A live one is never evicted, so a flood of new addresses
 * cannot push out the known ones: each newcomer to a full table looks at one entry, in turn, and takes it if it is dead.
 */
export class CamTable {
  readonly heads: Int32Array;
  readonly tails: Int32Array;
  private readonly buckets: Uint16Array;
  private readonly bucketCount: number;
  readonly heardAt: Float64Array;
  /** Indexes into the switch's list of ports. */
  readonly ports: Uint16Array;
  aging: number;
  private readonly next: Uint16Array;
  private candidate: number;
  /** Entries 1 to `used` have been filled. */
  used: number;
  readonly size: number;

  constructor(size: number, aging: number) {
    this.heads = new Int32Array(size + 1);
    this.tails = new Int32Array(size + 1);
    // Odd, so that every byte of the key counts.
    this.buckets = new Uint16Array(2 * size + 3);
    this.bucketCount = this.buckets.length;
    this.heardAt = new Float64Array(size + 1);
    this.ports = new Uint16Array(size + 1);
    this.aging = aging;
    this.next = new Uint16Array(size + 1);
    this.candidate = 0;
    this.used = 0;
    this.size = size;
  }

  /** The entry with this key, live or dead, or 0. */
  private find(head: number, tail: number): number {
    let entry = this.buckets[((head ^ tail) & 0x7fffffff) % this.bucketCount];
    while (entry && (this.tails[entry] !== tail || this.heads[entry] !== head)) entry = this.next[entry];
    return entry;
  }

  learn(head: number, tail: number, port: number, now: number): void {
    // With no room this writes to entry 0, which nothing reads: cheaper than a test.
    const entry = this.find(head, tail) || this.add(head, tail, now);
    this.ports[entry] = port;
    this.heardAt[entry] = now;
  }

  /** The station's port, or -1. */
  lookUp(head: number, tail: number, now: number): number {
    const entry = this.find(head, tail);
    return entry && now - this.heardAt[entry] < this.aging ? this.ports[entry] : -1;
  }

  private add(head: number, tail: number, now: number): number {
    if (this.used < this.size) return this.link(++this.used, head, tail);
    const entry = (this.candidate = (this.candidate % this.size) + 1);
    return now - this.heardAt[entry] < this.aging ? 0 : this.link(this.unlink(entry), head, tail);
  }

  private link(entry: number, head: number, tail: number): number {
    const bucket = this.bucketOf(head, tail);
    this.heads[entry] = head;
    this.tails[entry] = tail;
    this.next[entry] = this.buckets[bucket];
    this.buckets[bucket] = entry;
    return entry;
  }

  private unlink(entry: number): number {
    const bucket = this.bucketOf(this.heads[entry], this.tails[entry]);
    let before = this.buckets[bucket];
    if (before === entry) this.buckets[bucket] = this.next[entry];
    else {
      while (this.next[before] !== entry) before = this.next[before];
      this.next[before] = this.next[entry];
    }
    return entry;
  }

  /** `find` spells this out, to save a call on every frame. */
  private bucketOf(head: number, tail: number): number {
    return ((head ^ tail) & 0x7fffffff) % this.bucketCount;
  }

  forgetPort(port: number): void {
    for (let entry = 1; entry <= this.used; entry++) {
      if (this.ports[entry] === port) this.heardAt[entry] = Stamp.Forgotten;
    }
  }

  /** Changes the aging time without reviving what has died under the old one. */
  setAging(aging: number, now: number): void {
    if (aging > this.aging) {
      for (let entry = 1; entry <= this.used; entry++) {
        if (now - this.heardAt[entry] >= this.aging) this.heardAt[entry] = Stamp.Forgotten;
      }
    }
    this.aging = aging;
  }
}
