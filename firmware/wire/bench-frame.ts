import { Eth } from './ethernet.js';
import type { Frame } from './frame.js';

/**
 * How a frame travels on the bench wire, as docs/wire-uart.md specifies it:
 * ```
 * Sync  size×2  station×5   Mark  48 bytes   Mark  48 bytes  …  Mark  the rest
 * ```
 * Nothing is escaped, so the bytes move in bulk. The marks bound how far a receiver can follow a frame that has died.
 */
export const enum Bench {
  /** The only byte of a header with its top bit set. */
  Sync = 0xd5,
  Mark = 0xab,
  /** What a jam is made of. */
  Fill = 0x55,
  HeaderSize = 8,
  /** With its mark and a header it is under 64 bytes, beyond which Espruino 2v29 can lose a burst. */
  PieceSize = 48,
  JamSize = 4,
  /** A frame of 64 bytes with its header and marks. Colliding headers make less garbage than this. */
  ShortestBurst = 74,
  /** The bits of four header bytes that may be set. */
  SevenBits = 0x7f7f7f7f,
}

/** The size that eight bytes from a sync byte on announce, or 0 if they are no header. */
export function headerSize(header: Frame): number {
  const word = header.words[0];
  const size = header.bytes[1] | (header.bytes[2] << 7);
  return ((word >> 8) | header.words[1]) & ~Bench.SevenBits || size < Eth.MinSize ? 0 : size;
}

/** Drops what stands before the last sync byte of a false header, since a true one may begin there. Gives the rest. */
export function resync(header: Frame): number {
  const bytes = header.bytes;
  let start = Bench.HeaderSize - 1;
  while (start && bytes[start] !== Bench.Sync) start--;
  if (!start) return 0;
  for (let i = start; i < Bench.HeaderSize; i++) bytes[i - start] = bytes[i];
  return Bench.HeaderSize - start;
}

/** The bytes on the wire behind the header. */
export function bodySize(size: number): number {
  return size + Math.ceil(size / Bench.PieceSize);
}

export const setHeaderSize = (header: Frame, size: number): void => {
  header.bytes[1] = size & 0x7f;
  header.bytes[2] = size >> 7;
};

/** A station's number is the header's last five bytes. This also overwrites the size. */
export const setStationNumber = (header: Frame, first: number, second: number): void => {
  header.words[0] = first & Bench.SevenBits;
  header.words[1] = second & Bench.SevenBits;
};

export const haveSameStation = (header: Frame, other: Frame): boolean =>
  header.words[1] === other.words[1] && header.bytes[3] === other.bytes[3];
