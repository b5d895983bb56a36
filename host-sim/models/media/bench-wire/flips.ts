import { bodySize } from '../../../../firmware/wire/bench-frame.js';
import type { Damage } from '../impairment.js';

/** The bits to flip in each damaged byte, counted from the header's end. Damaging the first mark loses the frame. */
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
