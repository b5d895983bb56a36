import type { Frame } from '../wire/frame.js';

/**
 * One chip on an SPI bus in mode 0. Each transfer is one call and one period of chip select, because calls are what
 * costs time on a board. Only the low eight bits of a byte argument count.
 */
export interface Spi {
  /** Whether the chip's interrupt pin is wired. If not, the driver polls. */
  readonly hasInterrupt: boolean;
  /** Sends the bytes. */
  put(...bytes: number[]): void;
  /** Sends the bytes, and gives the last one that came back. */
  get(...bytes: number[]): number;
  /** Sends the bytes, and gives the last two that came back, the earlier as the high byte. */
  getPair(...bytes: number[]): number;
  /** Sends the command, then the frame's first `count` bytes, at least one. */
  putFrame(frame: Frame, count: number, ...command: number[]): void;
  /** Sends the command, then reads `count` bytes, at least one, into the frame's start. Any bytes may go out meanwhile. */
  getFrame(frame: Frame, count: number, ...command: number[]): void;
  /** For start-up only. The call comes after each falling edge of the interrupt pin, never inside other code. */
  watch(onInterrupt: () => void): void;
  /** Whether the interrupt pin is wired and low. */
  interrupting(): boolean;
}

/** The settings of both SPI drivers. */
export interface NicSettings {
  /**
   * Forces 10 Mb/s in full duplex, which the other end must be forced to as well.
   * Otherwise an ENC28J60 runs in half duplex and a W5500 negotiates.
   */
  readonly fullDuplex: boolean;
}
