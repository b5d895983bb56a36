/** A VLAN as the CAM table's keys hold it: in the upper half. */
export const enum VlanKey {
  Shift = 16,
  Default = 1 << Shift,
}

const enum Stamp {
  /** Older than any aging time. */
  Forgotten = -1e18,
}

/**
 * Which port each station is behind: a chained hash in parallel arrays, whose entry 0 stands for none.
 * A key is a MAC address whose `macLo` has a `VlanKey` added.
 *
 * An entry dies `aging` after its station was last heard. A live one is never evicted, so a flood of new addresses
 * cannot push out the known ones: each newcomer to a full table looks at one entry, in turn, and takes it if it is dead.
 */
export class CamTable {
  private readonly macHis: Int32Array;
  private readonly macLos: Int32Array;
  private readonly buckets: Uint16Array;
  private readonly bucketCount: number;
  private readonly heardAt: Float64Array;
  /** Indexes into the switch's list of ports. */
  private readonly ports: Uint16Array;
  aging: number;
  private readonly next: Uint16Array;
  private candidate: number;
  /** Entries 1 to `used` have been filled. */
  private used: number;
  private readonly size: number;

  constructor(size: number, aging: number) {
    this.macHis = new Int32Array(size + 1);
    this.macLos = new Int32Array(size + 1);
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

  /** Entries are numbered from 1 up to this. @inline */
  lastEntry(): number {
    return this.used;
  }

  /** @inline */
  stationHiAt(entry: number): number {
    return this.macHis[entry];
  }

  /** @inline */
  stationLoAt(entry: number): number {
    return this.macLos[entry] & 0xffff;
  }

  /** @inline */
  vlanAt(entry: number): number {
    return this.macLos[entry] >> VlanKey.Shift;
  }

  /** @inline */
  portAt(entry: number): number {
    return this.ports[entry];
  }

  /** @inline */
  expiryAt(entry: number): number {
    return this.heardAt[entry] + this.aging;
  }

  /** @inline */
  private isAlive(entry: number, now: number): boolean {
    return now - this.heardAt[entry] < this.aging;
  }

  /** The entry with this key, live or dead, or 0. */
  private find(macHi: number, macLo: number): number {
    let entry = this.buckets[this.bucketOf(macHi, macLo)];
    while (entry && (this.macLos[entry] !== macLo || this.macHis[entry] !== macHi)) entry = this.next[entry];
    return entry;
  }

  learn(macHi: number, macLo: number, port: number, now: number): void {
    // With no room this writes to entry 0, which nothing reads: cheaper than a test.
    const entry = this.find(macHi, macLo) || this.add(macHi, macLo, now);
    this.ports[entry] = port;
    this.heardAt[entry] = now;
  }

  /** The station's port, or -1. */
  lookUp(macHi: number, macLo: number, now: number): number {
    const entry = this.find(macHi, macLo);
    return entry && this.isAlive(entry, now) ? this.ports[entry] : -1;
  }

  private add(macHi: number, macLo: number, now: number): number {
    if (this.used < this.size) return this.link(++this.used, macHi, macLo);
    const entry = (this.candidate = (this.candidate % this.size) + 1);
    return this.isAlive(entry, now) ? 0 : this.link(this.unlink(entry), macHi, macLo);
  }

  private link(entry: number, macHi: number, macLo: number): number {
    const bucket = this.bucketOf(macHi, macLo);
    this.macHis[entry] = macHi;
    this.macLos[entry] = macLo;
    this.next[entry] = this.buckets[bucket];
    this.buckets[bucket] = entry;
    return entry;
  }

  private unlink(entry: number): number {
    const bucket = this.bucketOf(this.macHis[entry], this.macLos[entry]);
    let before = this.buckets[bucket];
    if (before === entry) this.buckets[bucket] = this.next[entry];
    else {
      while (this.next[before] !== entry) before = this.next[before];
      this.next[before] = this.next[entry];
    }
    return entry;
  }

  /** @inline */
  private bucketOf(macHi: number, macLo: number): number {
    return ((macHi ^ macLo) & 0x7fffffff) % this.bucketCount;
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
        if (!this.isAlive(entry, now)) this.heardAt[entry] = Stamp.Forgotten;
      }
    }
    this.aging = aging;
  }
}
