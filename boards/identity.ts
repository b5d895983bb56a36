/**
 * Two 32-bit numbers from all of the serial number. On an ESP32 most of it is the same from board to board.
 * @allocates at start-up
 */
export function seedFrom(serial: string): number[] {
  // A second CRC of the same characters in the same order would follow from the first.
  return [E.CRC32(serial) | 0, E.CRC32(serial.split('').reverse().join('')) | 0];
}

/**
 * A locally administered address with 40 bits from the seed. A router's ports count up from it.
 * @allocates at start-up
 */
export function macFrom(seed: readonly number[], index: number): number[] {
  return [2, seed[1], seed[0] >> 24, seed[0] >> 16, seed[0] >> 8, seed[0] + index].map((byte) => byte & 255);
}

/** An address in 10.0.0.0/8, clear of 10.0.x.x, where a scenario's addresses and a PC's usually are. */
export function ipFrom(seed: readonly number[]): number {
  return 0x0a010001 + (((seed[1] & 0xffff) % 0xfe00) << 8) + ((seed[0] & 0xffff) % 254);
}
