/** One's complement sums are sums modulo this: data with a correct checksum leaves no remainder. */
export const enum Checksum {
  Modulus = 0xffff,
}

/** The Internet checksum for a plain sum of 16-bit words, in the byte order that they were read in. */
export function checksumOf(sum: number): number {
  return Checksum.Modulus - 1 - ((sum - 1) % Checksum.Modulus);
}
