// Only this folder knows where a field is. The rest of the firmware calls accessors: arrow functions, which the bundler
// puts in place of their calls, so that they cost a board nothing.

/**
 * One buffer with every view that the firmware reads it through, all made at start-up.
 * `halves` and `words` are the cheapest reads on Espruino. They are little-endian, as every target is.
 */
export class Frame {
  /** Bytes from the destination address to the end of the FCS. On a port without FCS the last four mean nothing. */
  size: number;
  readonly halves: Uint16Array;
  readonly words: Int32Array;
  readonly bytes: Uint8Array;
  readonly view: DataView;

  /** It has a buffer of its own, unless a platform gives it a zeroed part of one, from a multiple of four. */
  constructor(capacity: number, shared?: ArrayBuffer, start?: number) {
    const length = (capacity + 3) & ~3;
    const buffer = shared || new ArrayBuffer(length);
    this.size = 0;
    /* eslint-disable espruino/language -- a length of 0 comes only with an empty buffer */
    this.halves = new Uint16Array(buffer, start, length >> 1);
    this.words = new Int32Array(buffer, start, length >> 2);
    this.bytes = new Uint8Array(buffer, start, length);
    /* eslint-enable espruino/language */
    this.view = new DataView(buffer, start, length);
  }
}

/** The 16 bits at an even offset, low byte first. */
export const littleEndian16 = (frame: Frame, offset: number): number => frame.halves[offset >> 1];

export const setLittleEndian16 = (frame: Frame, offset: number, value: number): void => {
  frame.halves[offset >> 1] = value;
};

export const swapBytes = (value: number): number => ((value & 0xff) << 8) | (value >> 8);

/** Compares a field in network byte order with a constant, whose bytes the build swaps. */
export const fieldEquals = (frame: Frame, offset: number, value: number): boolean =>
  littleEndian16(frame, offset) === swapBytes(value);
