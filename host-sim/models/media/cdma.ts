import type { Frame } from '../../../firmware/wire/frame.js';

/** Row `index` of the Walsh matrix of this order, a power of two. Any two rows agree in exactly half their chips. */
export function walshCode(index: number, order: number): Int8Array {
  return Int8Array.from({ length: order }, (_, chip) => {
    let sign = 1;
    for (let shared = index & chip; shared; shared &= shared - 1) sign = -sign;
    return sign;
  });
}

/** The level of a CDMA medium, chip by chip: the sum of what all senders put on it. It keeps the latest bit times. */
export class ChipSum {
  private readonly levels: Int16Array;
  /** `levels` is a ring buffer. Up to this bit time, its old contents have been cleared. */
  private clearedTo = 0;

  constructor(
    private readonly order: number,
    private readonly bitTimes: number,
  ) {
    this.levels = new Int16Array(order * bitTimes);
  }

  /** A one is the code and a zero its inverse. The frame's first bit falls in bit time `start`. */
  add(frame: Frame, code: Int8Array, start: number): void {
    const end = start + 8 * frame.size;
    for (let time = Math.max(this.clearedTo, end - this.bitTimes); time < end;) {
      const first = time % this.bitTimes;
      const count = Math.min(end - time, this.bitTimes - first);
      this.levels.fill(0, first * this.order, (first + count) * this.order);
      this.clearedTo = time += count;
    }
    this.spread(frame, code, start, 0, 1);
  }

  /** Takes back what a sender that stopped at bit time `from` did not send. */
  cut(frame: Frame, code: Int8Array, start: number, from: number): void {
    this.spread(frame, code, start, Math.max(0, from - start), -1);
  }

  /** Fills `frame`, whose size is set, with the sign of each bit time's inner product with the code. */
  correlate(frame: Frame, code: Int8Array, start: number): void {
    const { levels, order } = this;
    let at = (start % this.bitTimes) * order;
    for (let index = 0; index < frame.size; index++) {
      let byte = 0;
      for (let bit = 0; bit < 8; bit++) {
        let product = 0;
        for (let chip = 0; chip < order; chip++) product += levels[at + chip] * code[chip];
        byte |= (-product >>> 31) << bit;
        if ((at += order) === levels.length) at = 0;
      }
      frame.bytes[index] = byte;
    }
  }

  private spread({ bytes, size }: Frame, code: Int8Array, start: number, firstBit: number, sign: number): void {
    const { levels, order } = this;
    let at = ((start + firstBit) % this.bitTimes) * order;
    for (let bit = firstBit; bit < 8 * size; bit++) {
      const level = sign * (2 * ((bytes[bit >> 3] >> (bit & 7)) & 1) - 1);
      for (let chip = 0; chip < order; chip++) levels[at + chip] += level * code[chip];
      if ((at += order) === levels.length) at = 0;
    }
  }
}
