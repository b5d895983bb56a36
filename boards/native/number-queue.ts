const enum Half {
  High = 0x1_0000_0000,
}

/** Whole numbers on their way to JavaScript, which reads `words` in place and then clears the first. */
export class NumberQueue {
  /** How many words follow the first, and then each number's low and high half. */
  readonly words: Int32Array;

  constructor(size: number) {
    this.words = new Int32Array(1 + 2 * size);
  }

  count(): number {
    return this.words[0] >> 1;
  }

  hasRoom(count: number): boolean {
    return 2 * (this.count() + count) < this.words.length;
  }

  put(value: number): void {
    const at = this.words[0] & 0xffff;
    this.words[at + 1] = value;
    this.words[at + 2] = Math.floor(value / Half.High);
    this.words[0] = at + 2;
  }
}
