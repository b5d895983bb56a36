/**
 * What the firmware costs on the interpreter, in loops: each at or above what `npm run bench` measures.
 * Drivers add theirs where they meet their hardware.
 */
export const COSTS = {
  /** Leaving the idle loop and entering a callback, with its own few statements. */
  dispatch: 12,
  startTimer: 8,
  /** Taking a frame through a node, bulk work apart. */
  hostFrame: 110,
  switchFrame: 75,
  bridgeFrame: 120,
  routerFrame: 160,
  /** Deciding to drop a frame. */
  drop: 20,
  /** Making a frame or a ping. */
  originate: 30,
  ping: 130,
  bulkCall: 8,
  copyByte: 1 / 26,
  crcByte: 1 / 32,
  sumByte: 1 / 40,
} as const;
