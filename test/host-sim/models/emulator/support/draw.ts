import { Random } from '../../../../../firmware/core/random.js';

const EDGE_BYTES = [0, 0, 1, 0x7f, 0x80, 0xff, 0xff];
const EDGE_WORDS = [
  0, 1, -1, 2, -2, 31, 32, 33, 255, 256, 0x7fff, 0x8000, 0xffff, 0x7fff_ffff, 0x8000_0000, 0x8000_0001,
];
/** Zero, the ends of the subnormals and the normals, infinity, both kinds of NaN, 0.5, 1, and the integers' limits. */
const EDGE_FLOATS = [
  0, 0, 1, 0x007f_ffff, 0x0080_0000, 0x7f7f_ffff, 0x7f80_0000, 0x7f80_0001, 0x7fc1_2345, 0x3f00_0000, 0x3f80_0000,
  0x4eff_ffff, 0x4f00_0000, 0x4f7f_ffff, 0x4f80_0000,
];

/** Seeded values that lean towards those at which arithmetic goes wrong. Words are unsigned. */
export class Draw extends Random {
  constructor(seed) {
    super([seed, 0]);
  }

  oneOf(choices) {
    return choices[this.below(choices.length)];
  }

  bits(width) {
    return this.below(4) ? this.below(2 ** width) : this.oneOf([0, 1, 2 ** width - 1]);
  }

  anyWord() {
    return ((this.next() << 16) ^ this.next()) >>> 0;
  }

  word() {
    const kind = this.below(6);
    if (kind < 2) return this.oneOf(EDGE_WORDS) >>> 0;
    if (kind === 2) return [0, 8, 16, 24].reduce((word, at) => word | (this.oneOf(EDGE_BYTES) << at), 0) >>> 0;
    return kind === 3 ? (this.anyWord() >> this.below(32)) >>> 0 : this.anyWord();
  }

  /** The bits of a float. A product of two short fractions often lies just halfway between two floats. */
  float() {
    const kind = this.below(6);
    if (kind === 0) return this.word();
    const sign = this.below(2) << 31;
    if (kind === 1) return (sign | this.oneOf(EDGE_FLOATS)) >>> 0;
    const exponent = kind === 2 ? this.below(80) : 120 + this.below(40);
    const fraction = kind === 3 ? this.below(1 << 23) : (this.below(1 << 12) | 1) << 11;
    return (sign | (exponent << 23) | fraction) >>> 0;
  }

  memory(size) {
    return Buffer.from(Uint32Array.from({ length: size / 4 }, () => this.word()).buffer);
  }
}
