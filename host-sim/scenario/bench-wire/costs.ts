/**
 * What the bench drivers cost on the interpreter, in passes of an empty loop. The platform charges timers and bulk
 * calls separately. Each covers a call to the hardware and the code that leads to it. bench/bus.js checks each against
 * the Linux build, and bench/boards.js their sum against the emulator.
 */
export const BUS_COSTS = {
  /** A chunk of bytes, from the idle loop through the driver's own loop. */
  chunk: 32,
  /** Looking for a header or at a mark. */
  look: 20,
  /** Reading or comparing bytes. */
  take: 24,
  write: 22,
  /** For each byte that a native call moves. */
  byte: 1 / 12,
  /** A change of state, in the driver and in the access protocol, which ends in setting the lamps. */
  change: 36,
  start: 22,
  finish: 60,
  collision: 55,
  /** Checking a header. */
  header: 55,
  /** Handing a frame up, and counting a burst that was not a valid frame. */
  frame: 90,
  spoiled: 10,
  /** What the access protocol does at a timer without touching the driver. */
  timer: 24,
  fall: 2,
  rise: 31,
  /** Decoding a character and taking it through the framing. */
  character: 58,
  play: 62,
  /** For each edge, on a board that sets them one by one. */
  timedEdge: 14,
} as const;

/** The longest handler: answering the largest ping, from its last bytes to the answer's header. */
export const LONGEST_HANDLER = 540;
