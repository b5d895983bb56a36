import type { Platform } from './contracts.js';
import { Drop } from './drops.js';
import { TraceEvent, type Observer } from './observer.js';
import { Random } from './random.js';

/** What all parts of one node share: the platform, the random stream and the counters. */
export class Runtime {
  received: number;
  forwarded: number;
  /** Counted by whatever puts the frame on the medium: a driver or an access protocol. */
  sent: number;
  flooded: number;
  filtered: number;
  collisions: number;
  lateCollisions: number;
  addressConflicts: number;
  readonly drops: Uint32Array;
  readonly random: Random;

  constructor(
    readonly platform: Platform,
    readonly observer: Observer | null,
  ) {
    this.received = 0;
    this.forwarded = 0;
    this.sent = 0;
    this.flooded = 0;
    this.filtered = 0;
    this.collisions = 0;
    this.lateCollisions = 0;
    this.addressConflicts = 0;
    this.drops = new Uint32Array(Drop.Count);
    this.random = new Random(platform.seed);
  }

  drop(reason: Drop, port: number): void {
    this.drops[reason]++;
    this.trace(TraceEvent.Drop, port, reason, 0);
  }

  /** @inline */
  trace(event: TraceEvent, port: number, first: number, second: number): void {
    if (this.observer) this.observer.traced(event, port, first, second);
  }
}

/** What a driver or an access protocol may know of the port that it is part of. */
export interface PortContext {
  readonly runtime: Runtime;
  /** From 1. */
  readonly number: number;
  /** Six bytes. */
  readonly mac: readonly number[];
  /** Which frames the node wants beside its own and broadcasts. It filters again, so more do no harm. */
  readonly rxFilter: RxFilter;
  /** Bytes that a buffer needs for the largest frame, with a VLAN tag and the FCS. */
  readonly capacity: number;
}

export const enum RxFilter {
  Own,
  /** Groups that begin with 01:00:5E. */
  IpMulticast,
  Multicast,
  Everything,
}
