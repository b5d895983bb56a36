/**
 * What the bench drivers cost on the interpreter, in loops, beside the timers and bulk calls that the platform charges.
 * Each covers a call to the hardware and the code that leads to it. bench/bus.js holds them against the real thing.
 */
export const BUS_COSTS = {
  /** A chunk of bytes, from the idle loop through the driver's own loop. */
  chunk: 25,
  /** Looking for a header or at a mark. */
  look: 15,
  /** Reading or comparing bytes. */
  take: 25,
  write: 25,
  /** For each byte that a native call moves. */
  byte: 1 / 12,
  /** A change of state, in the driver and in the access protocol, which ends in setting the lamps. */
  change: 35,
  fall: 2,
  rise: 22,
  /** Decoding a character and taking it through the framing. */
  character: 70,
  play: 80,
} as const;

/** The longest handler: answering the largest ping, from its last bytes to the answer's header. */
export const LONGEST_HANDLER = 560;
