import { bodySize } from '../../../../firmware/wire/bench-frame.js';
import type { Damage } from '../impairment.js';

/** For each byte behind the header that a fault damages, the bits. A frame is lost when its first mark is. */
export function flipsOf(damage: Damage | null): Map<number, number> | null {
  if (!damage) return null;
  if (damage === 'lost') return new Map([[0, 1]]);
  const flips = new Map<number, number>();
  for (const bit of damage) {
    const index = bodySize((bit >> 3) + 1) - 1;
    flips.set(index, (flips.get(index) ?? 0) | (1 << (bit & 7)));
  }
  return flips;
}
