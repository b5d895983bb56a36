import type { Frame } from '../../wire/frame.js';

export const enum Lamp {
  Carrier = 1,
  Sending = 2,
  /** Stays lit through the backoff, until the next attempt. */
  Collision = 4,
}

/** What a board has for the bench wire, whichever line code it speaks. */
export interface BenchHardware {
  /** Lights these `Lamp`s and no others. */
  light(lamps: number): void;
  /** Whether the input queue has lost something since the last call. */
  overflowed(): boolean;
}

/**
 * Bytes on a wire where low wins, so a station hears itself too. They arrive late and in chunks of any length.
 * The methods that read work on the chunk that is being announced, and `from` counts from its start.
 */
export interface Uart extends BenchHardware {
  /** For start-up only. */
  attach(listener: UartListener): void;
  /** Queues one byte and then `count` of the frame's, at least one. They cannot be called back. */
  write(first: number, frame: Frame, offset: number, count: number): void;
  byteAt(from: number): number;
  /** Where the next such byte is, or -1. */
  find(byte: number, from: number): number;
  read(frame: Frame, offset: number, from: number, count: number): void;
  matches(frame: Frame, offset: number, from: number, count: number): boolean;
}

export interface UartListener {
  arrived(count: number): void;
}

/** Times follow from the wire's rate and slot; host-sim/scenario/bench-wire/timing.ts says how. */
export interface BusSettings {
  /** The most that one byte takes on the wire. */
  readonly byteTime: number;
  /** The silence that ends a burst of anything but a frame. */
  readonly idleTime: number;
  /** The silence that ends a frame, whose sender may be busy for a while. */
  readonly frameTimeout: number;
  /** The next piece is written when no more than this many bytes await their echo. */
  readonly ahead: number;
  /** The wait before each piece, on a wire with stations that poll their UART. Otherwise 0. */
  readonly pause: number;
}

/** Sees what only the driver knows, to report it and to charge its time. The simulator has one; a board needs none. */
export interface BusMonitor {
  chunkArrived(): void;
  headerArrived(): void;
  started(frame: Frame): void;
  /** `whole` if the last byte has left, and `intact` if every byte came back as it was sent. */
  ended(whole: boolean, intact: boolean): void;
  heard(frame: Frame): void;
}
