/**
 * One buffer with every view that the firmware reads it through, all made at start-up.
 * `halves` and `words` are little-endian, as every target is; they are the cheapest reads on Espruino.
 */
export class Frame {
  /** Bytes from the destination address to the end of the FCS. On a port without FCS the last four mean nothing. */
  size: number;
  readonly halves: Uint16Array;
  readonly words: Int32Array;
  readonly bytes: Uint8Array;
  readonly view: DataView;

  constructor(capacity: number) {
    const buffer = new ArrayBuffer((capacity + 3) & ~3);
    this.size = 0;
    this.halves = new Uint16Array(buffer);
    this.words = new Int32Array(buffer);
    this.bytes = new Uint8Array(buffer);
    this.view = new DataView(buffer);
  }
}
