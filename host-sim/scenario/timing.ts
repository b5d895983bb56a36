import { Eth } from '../../firmware/wire/ethernet.js';
import { bitTimes } from '../util/units.js';
import type { MediumSpec } from './model.js';

export const PREAMBLE_BITS = 8 * Eth.PreambleSize;
export const GAP_BITS = 8 * Eth.GapSize;
const SLOT_BITS = 512;
const JAM_BITS = 32;

/** A medium's default times, in nanoseconds. */
export interface Timing {
  readonly slot: number;
  readonly gap: number;
  readonly jam: number;
  readonly preamble: number;
  /** A frame of this size, without its preamble. */
  bodyTime(size: number): number;
}

export function ethernetTiming(rate: number): Timing {
  return {
    slot: bitTimes(SLOT_BITS, rate),
    gap: bitTimes(GAP_BITS, rate),
    jam: bitTimes(JAM_BITS, rate),
    preamble: bitTimes(PREAMBLE_BITS, rate),
    bodyTime: (size) => bitTimes(8 * size, rate),
  };
}

export function duplexFrameTime(size: number, rate: number): number {
  return bitTimes(PREAMBLE_BITS + 8 * size + GAP_BITS, rate);
}

/** What control frames take on a simulated medium, as in 802.11. On the bench wire they take all their 64 bytes. */
export const RTS_BYTES = 20;
export const SHORT_CONTROL = 14;

export function frameTimeOn(medium: MediumSpec, size: number): number {
  return medium.access ? medium.access.frameTime(size) : duplexFrameTime(size, medium.rate);
}
