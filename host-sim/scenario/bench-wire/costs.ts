/**
 * What the bench drivers cost on the interpreter, in loops, beside the timers and bulk calls that the platform charges.
 * Each covers a call to the hardware and the code that leads to it. bench/bus.js holds them against the real thing.
 */
export const BUS_COSTS = {
  /** A chunk of bytes, from the idle loop through the driver's own loop. */
  chunk: 23,
  /** Looking for a header or at a mark. */
  look: 18,
  /** Reading or comparing bytes. */
  take: 20,
  write: 18,
  /** For each byte that a native call moves. */
  byte: 1 / 12,
  /** A change of state, in the driver and in the access protocol, which ends in setting the lamps. */
  change: 30,
  start: 12,
  finish: 50,
  collision: 55,
  /** Checking a header. */
  header: 45,
  /** Handing a frame up, and counting what made none. */
  frame: 72,
  spoiled: 10,
  /** What the access protocol does at a timer without touching the driver. */
  timer: 17,
  fall: 2,
  rise: 23,
  /** Decoding a character and taking it through the framing. */
  character: 50,
  play: 55,
} as const;

/** The longest handler: answering the largest ping, from its last bytes to the answer's header. */
export const LONGEST_HANDLER = 540;
