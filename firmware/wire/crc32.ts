import type { Frame } from './frame.js';

export const enum Crc {
  /** 0xEDB88320, the reflected polynomial, as a signed number. */
  Polynomial = -0x12477ce0,
  /** The CRC of any frame that ends in its correct FCS. */
  Residue = 0x2144df1c,
}

/** Feeds one byte into the register, least significant bit first. */
export function crcStep(register: number, byte: number): number {
  let value = register ^ byte;
  for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (-(value & 1) & Crc.Polynomial);
  return value;
}

/** The reference CRC-32, signed. Each platform hands in a faster one, tested equal to this. */
export function crc32(frame: Frame, offset: number, count: number): number {
  let register = -1;
  for (let i = 0; i < count; i++) register = crcStep(register, frame.bytes[offset + i]);
  return ~register;
}
