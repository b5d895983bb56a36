import { Drop } from '../core/drops.js';
import { Slot } from '../tables/frame-pool.js';
import type { Frame } from '../wire/frame.js';
import { Outcome, type Interface } from './interface.js';

/**
 * Packets that wait for ARP, oldest first. When there is no room, the oldest one for the same address gives way, or
 * else the oldest of all: a dead address cannot crowd out a live one.
 */
export class HeldPackets {
  private count: number;
  private readonly ips: Int32Array;
  private readonly slots: Uint16Array;

  constructor(
    private readonly link: Interface,
    limit: number,
  ) {
    this.count = 0;
    this.ips = new Int32Array(limit);
    this.slots = new Uint16Array(limit);
  }

  add(frame: Frame, ip: number): Outcome {
    const link = this.link;
    if (this.count === this.ips.length) {
      link.pool.release(this.remove(Math.max(0, this.ips.indexOf(ip))));
      link.reject(Drop.Unresolved);
    }
    const slot = link.pool.store(frame);
    if (slot === Slot.None) {
      link.reject(Drop.NoBuffer);
      return Outcome.Dropped;
    }
    this.ips[this.count] = ip;
    this.slots[this.count++] = slot;
    return Outcome.Queued;
  }

  /** Hands over the pool slot of the oldest packet for an address, or `Slot.None`. */
  take(ip: number): number {
    const index = this.ips.indexOf(ip);
    return index < 0 ? Slot.None : this.remove(index);
  }

  private remove(index: number): number {
    const slot = this.slots[index];
    this.count--;
    for (let i = index; i < this.count; i++) {
      this.ips[i] = this.ips[i + 1];
      this.slots[i] = this.slots[i + 1];
    }
    this.ips[this.count] = 0;
    return slot;
  }
}
