import type { Frame } from '../wire/frame.js';

// Every time is a whole number of nanoseconds. It outgrows 32 bits, so no bit operator may touch one.

/** Made once and armed again and again. It may fire late, and on a board a little early. */
export interface Timer {
  /** Arms the timer, in place of any earlier deadline. */
  start(delay: number): void;
  stop(): void;
}

/** Work on many bytes, which JavaScript on a board is too slow for. Callers keep every range inside its buffer. */
export interface Bulk {
  /** For start-up only: a buffer of a pool, which may never be used. */
  spareFrame(capacity: number): Frame;
  /** The two ranges may overlap. */
  copy(to: Frame, toOffset: number, from: Frame, fromOffset: number, count: number): void;
  fill(frame: Frame, offset: number, count: number, byte: number): void;
  /** Signed, and equal to the reference in wire/crc32.ts. */
  crc32(frame: Frame, offset: number, count: number): number;
  /** These two are `crc32` for a whole frame. Every frame needs them, and on a board each argument costs time. */
  hasGoodFcs(frame: Frame): boolean;
  writeFcs(frame: Frame): void;
  /** The plain sum of the little-endian 16-bit words from an even offset. An odd last byte counts alone. */
  sum(frame: Frame, offset: number, count: number): number;
  /** Where the least of at least one value first stands. */
  indexOfLeast(values: Float64Array): number;
}

/** All that the firmware knows of the machine under it. */
export interface Platform extends Bulk {
  /** Two 32-bit numbers that differ from node to node. */
  readonly seed: readonly number[];
  /** The time since start-up. */
  now(): number;
  /** For start-up only. */
  timer(onExpiry: () => void): Timer;
}

/** Whole frames in and out. A port calls its client from its own events only, never from inside `attach` or `send`. */
export interface Port {
  /** Whether frames arrive with their FCS and must leave with one. If not, the hardware deals with it. */
  readonly hasFcs: boolean;
  /** The link counts as up until the port says otherwise. */
  attach(client: PortClient): void;
  /** Reads the frame during the call only. False means busy, and `ready` will follow. */
  send(frame: Frame): boolean;
  /** Whether every frame that it accepted has left or was given up. */
  idle(): boolean;
}

export interface PortClient {
  /** The frame is lent for this call. The client may write in it, up to its own largest size, and send it. */
  receive(frame: Frame): void;
  /** May also come when no `send` was refused. */
  ready(): void;
  linkChanged(up: boolean): void;
}

/** A shared medium, as an access protocol sees it. */
export interface Phy {
  attach(client: PhyClient): void;
  /** Sends the preamble and the frame, which the caller leaves alone until `finished` or its own `stop`. */
  start(frame: Frame): void;
  /** Gives up the frame but keeps the medium busy until `stop`. No `finished` follows. */
  jam(): void;
  /** Lets go of the medium. No `finished` follows. */
  stop(): void;
}

export interface PhyClient {
  /** Whether a signal other than this station's own is present. It ends just before that signal's `receive`. */
  carrierChanged(present: boolean): void;
  /** Another signal met the one being sent. It comes from inside `start` if that signal was there already. */
  collision(): void;
  /** The last bit has left. */
  finished(): void;
  /** Whatever one burst of carrier held, lent as by a Port. It may be a fragment or have a bad FCS. */
  receive(frame: Frame): void;
  linkChanged(up: boolean): void;
}

/** The lowest layer of a port on a board, where an exception can end any call half way. */
export interface Driver {
  /** Comes some time after such a call, from outside all others. It puts right what the call may have left undone. */
  recover(): void;
}
