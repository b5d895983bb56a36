import { addressKey, macHi, macLo } from '../wire/ethernet.js';

/** The stations on a medium, each with the number of its latest frame. When it is full, the first to come goes. */
export class Neighbours {
  private readonly keys: Float64Array;
  private readonly sequences: Int32Array;
  private oldest: number;

  constructor(size: number, known: readonly (readonly number[])[]) {
    this.keys = new Float64Array(size);
    this.sequences = new Int32Array(size);
    this.oldest = 0;
    known.forEach((mac) => this.learn(addressKey(macHi(mac, 0), macLo(mac, 0))));
  }

  has(key: number): boolean {
    return this.keys.indexOf(key) >= 0;
  }

  /** Notes a station's frame, and says whether it is the same as its last. */
  repeats(key: number, sequence: number): boolean {
    const index = this.learn(key);
    const last = this.sequences[index];
    this.sequences[index] = sequence;
    return last === sequence;
  }

  /** Gives the station's place in the table. */
  learn(key: number): number {
    let index = this.keys.indexOf(key);
    if (index >= 0) return index;
    index = this.oldest;
    this.oldest = (index + 1) % this.keys.length;
    this.keys[index] = key;
    return index;
  }
}
