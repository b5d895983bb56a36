import { createHash } from 'node:crypto';
import { Random } from '../../../firmware/core/random.js';

/** The seed of one named stream. It depends on nothing else, so adding a node leaves the others' draws alone. */
export function seedFor(runSeed: number, ...name: readonly (string | number)[]): [number, number] {
  const digest = createHash('sha256')
    .update(JSON.stringify([runSeed, ...name]))
    .digest();
  return [digest.readInt32LE(0), digest.readInt32LE(4)];
}

/** The firmware's generator, with the distributions that only the simulator needs. */
export class Dice extends Random {
  /** Uniform, and never 0 or 1. */
  fraction(): number {
    return (this.next() + 0.5) / 2 ** 31;
  }

  exponential(mean: number): number {
    return -Math.log(this.fraction()) * mean;
  }

  /** How many trials fail before one succeeds. */
  failuresBefore(chance: number): number {
    return chance >= 1 ? 0 : Math.floor(Math.log(this.fraction()) / Math.log1p(-chance));
  }
}
