import { BOARDS } from '../../../boards/profiles.js';
import type { MediumSpec } from '../model.js';
import { boardNamesOn } from './limits.js';
import { WireTiming, defaultSlot } from './timing.js';

/** The wire's times, from its rate and its slot. The default slot suits its slowest board. */
export function benchTiming(medium: MediumSpec, slot?: number): WireTiming {
  const phy = medium.links[0].settings.phy!;
  return new WireTiming(
    phy,
    medium.rate,
    slot ??
      defaultSlot(
        phy,
        medium.rate,
        boardNamesOn(medium).map((name) => BOARDS[name]),
      ),
  );
}
