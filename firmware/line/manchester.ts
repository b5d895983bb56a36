/**
 * The character of docs/wire-manchester.md: two 1 bits of preamble, then a byte from its lowest bit. As in 802.3,
 * a 1 rises in its middle and a 0 falls. Lengths and positions count half bits.
 */
export const enum Manchester {
  Halves = 20,
  MaxRuns = 19,
  /** Counted from the second rise of the preamble: the middle of the last bit. A last 0 rises one later. */
  LastRise = 16,
  /** Rises lie this far apart. */
  MinStep = 2,
  MaxStep = 4,
  /** The middles of the eight bits, as a mask of positions. */
  Middles = 0x15554,
}

/** Writes how long the wire is low, high, low and so on for one byte, and gives the count. The last run is low. */
export function encodeRuns(byte: number, runs: Uint8Array): number {
  // From the middle of one bit to the next it is one long run if they differ, and two short ones if not.
  let changes = (byte ^ ((byte << 1) | 1)) & 0xff;
  let count = 3;
  runs.fill(1);
  for (changes |= 0x100; changes > 1; changes >>= 1) {
    if (changes & 1) runs[count++] = 2;
    else count += 2;
  }
  return count | 1;
}

/** The byte that rises at the positions in this mask, or -1 if no byte does. */
export function decodeRises(rises: number): number {
  const zeros = ~rises & Manchester.Middles;
  // The wire rises between two 0 bits, and behind a last one.
  if ((rises & ~Manchester.Middles) !== (zeros & ((zeros >> 2) | (1 << Manchester.LastRise))) << 1) return -1;
  let bits = (rises & Manchester.Middles) >> 2;
  bits = (bits | (bits >> 1)) & 0x3333;
  bits = (bits | (bits >> 2)) & 0x0f0f;
  return (bits | (bits >> 4)) & 0xff;
}
