import type { Block } from './block.js';

/** The value of each lettered field of an instruction. */
export type Fields = Readonly<Record<string, number>>;

export type Translation = (block: Block, fields: Fields) => void;

/**
 * An instruction's bits as the ARMv7-M manual draws them, highest first: 0 and 1 must match, a dash is ignored, and all
 * bits with the same letter make one field.
 */
export type Encoding = readonly [pattern: string, translate: Translation];

/** Finds the first of its encodings that an instruction matches. */
export class Decoder {
  private readonly entries: { bits: string[]; mask: number; value: number; translate: Translation }[];

  constructor(encodings: readonly Encoding[]) {
    this.entries = encodings.map(([pattern, translate]) => {
      const bits = [...pattern.replaceAll(' ', '')];
      const where = (test: RegExp): number => bits.reduce((word, bit) => (word << 1) | Number(test.test(bit)), 0);
      return { bits, mask: where(/[01]/), value: where(/1/), translate };
    });
  }

  translate(block: Block, instruction: number): void {
    const entry = this.entries.find(({ mask, value }) => (instruction & mask) === value);
    if (!entry) return block.refuse();
    const fields: Record<string, number> = {};
    entry.bits.forEach((letter, index) => {
      const bit = (instruction >>> (entry.bits.length - 1 - index)) & 1;
      if (/[a-z]/i.test(letter)) fields[letter] = ((fields[letter] ?? 0) << 1) | bit;
    });
    entry.translate(block, fields);
  }
}

export const signExtend = (value: number, bits: number): number => (value << (32 - bits)) >> (32 - bits);
