import type { Drop } from '../core/drops.js';
import type { Runtime } from '../core/runtime.js';
import type { FramePool } from '../tables/frame-pool.js';
import type { Frame } from '../wire/frame.js';
import type { IcmpErrors } from './icmp-errors.js';

/** What became of a frame or packet. Every `Dropped` is counted under a reason. */
export const enum Outcome {
  /** The port has it. */
  Sent,
  /** It waits for the port, or for ARP, and can still be dropped there. */
  Queued,
  Dropped,
}

export const enum PortChange {
  LinkDown,
  LinkUp,
  /** It has taken an address, or lost it. */
  Address,
}

/** Whatever depends on a port's link or address. After either has changed, the port may be in another network. */
export interface PortListener {
  portChanged(change: PortChange): void;
}

/** A port with addresses, as the protocols see it. */
export interface Interface {
  readonly runtime: Runtime;
  readonly pool: FramePool;
  readonly number: number;
  readonly macHi: number;
  readonly macLo: number;
  /** 0 while it has none. */
  readonly ip: number;
  readonly mask: number;
  readonly up: boolean;
  /** Whether several frames wait, as while a chip looks for its link. Whatever is timed should then be put off. */
  isBackedUp(): boolean;
  /** For start-up only. */
  addPortListener(listener: PortListener): void;
  /** Pads a frame whose `size` and header are set, adds the FCS, and sends or queues it. */
  transmit(frame: Frame): Outcome;
  /** The same for a frame that still lacks its destination. */
  transmitTo(frame: Frame, macHi: number, macLo: number): Outcome;
  /** Writes all that stands before `length` bytes of IP payload, but for the destination MAC address. */
  writeHeaders(frame: Frame, source: number, destination: number, protocol: number, length: number): void;
  /** Whether an address is this subnet's broadcast address, or the general one. */
  isBroadcast(ip: number): boolean;
  /** Whether an address can be another station's, so that a packet from it may be answered or passed on. */
  isStation(ip: number): boolean;
  isOnLink(ip: number): boolean;
  /** Counts a drop at this port. */
  reject(reason: Drop): void;
  /** Takes an address, or with 0 gives it up. */
  setAddress(ip: number, mask: number): void;
  /** A packet that waited for ARP is about to be dropped. */
  undeliverable(frame: Frame): void;
}

/** A node that speaks IPv4, as the protocols see it. */
export interface IpStack {
  readonly runtime: Runtime;
  /** For building a packet in. Anything that the stack is asked to do may overwrite it. */
  readonly scratch: Frame;
  /** Null in a node without UDP. */
  udp: DatagramHandler | null;
  readonly icmpErrors: IcmpErrors | null;
  /** The port that leads to an address, or null. */
  route(destination: number): Interface | null;
  /** Puts the headers before the `length` bytes of IP payload and sends them. A `source` of 0 is the port's own. */
  sendPacket(frame: Frame, source: number, destination: number, protocol: number, length: number): Outcome;
}

/** Takes the UDP packets for a node. `length` is that of the IP payload. */
export interface DatagramHandler {
  receiveDatagram(frame: Frame, link: Interface, length: number): void;
}
