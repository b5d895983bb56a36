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
  /** The same for two bytes, and quicker. */
  putByte(command: number, byte: number): void;
  /** Sends the command, then the frame's first `count` bytes. */
  putFrame(frame: Frame, count: number, ...command: number[]): void;

  // Reads have fixed shapes, since finding the reply in a transfer of any length would double their cost.
  // While one reads, any bytes may go out. First those whose command is one byte:
  get(command: number): number;
  getAfterDummy(command: number): number;
  /** Reads `count` bytes, at least one, into the frame's start. */
  getFrame(frame: Frame, count: number, command: number): void;

  // Then those whose command is a 16-bit address and a control byte. Addresses and pairs go high byte first.
  getAt(address: number, control: number): number;
  getPairAt(address: number, control: number): number;
  getFrameAt(frame: Frame, count: number, address: number, control: number): void;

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
  /** For an ENC28J60: `hashTableOf` the groups that the node takes. Without it, `rxFilter` admits all or none. */
  readonly hashTable?: readonly number[];
}
