import { BOARDS, type BoardName } from '../../../boards/profiles.js';
import { formatRate, formatTime } from '../../util/units.js';
import { hasFirmware, type MediumSpec } from '../model.js';
import { defaultSlot, type WireTiming } from './timing.js';

export const MOST_STATIONS = 32;
/** The limit even with ideal processors: 4.7 kΩ cannot pull a few hundred picofarads up within a shorter bit. */
const HIGHEST_RATE = 1e6;

/** Collisions and backoff take the rest of the wire's time when three or more stations contend. */
export const CONTENDED_SHARE = 0.6;

/** The default timers allow for this many stations that send at once. */
const DEFAULT_CROWD = 3;
/** How many stations to assume on the wire when a board is built without a scenario that lists them. */
const CLASS_SIZES = { uart: 20, manchester: DEFAULT_CROWD };

/** How many times longer ARP and ping must wait on this medium, in case all of its stations ask at once. */
export function crowding({ kind, stations, links }: MediumSpec): number {
  if (kind !== 'bench') return 1;
  return Math.ceil((stations.length > 1 ? stations.length : CLASS_SIZES[links[0].settings.phy!]) / DEFAULT_CROWD);
}

export function boardNamesOn({ stations }: MediumSpec): BoardName[] {
  return [...new Set(stations.flatMap(({ node }) => (hasFirmware(node) && node.settings.board) || []))];
}

/** Warnings for a wire whose settings go beyond what its boards, its pull-up or the model can handle. */
export function wireWarnings(medium: MediumSpec, { phy, rate, slot }: WireTiming): string[] {
  const { name } = medium.links[0];
  const boards = boardNamesOn(medium);
  const warnings = boards
    .filter((board) => rate > BOARDS[board].highestRates[phy])
    .map(
      (board) =>
        `${name} runs at ${formatRate(rate)}, and the ${BOARDS[board].title} keeps up with a fast sender only up to ` +
        `${formatRate(BOARDS[board].highestRates[phy])} on a ${phy} link`,
    );
  const least = defaultSlot(
    phy,
    rate,
    boards.map((board) => BOARDS[board]),
  );
  if (slot < least) {
    warnings.push(
      `the slot of ${name} is ${formatTime(slot)}, and its rate and boards need ${formatTime(least)}: ` +
        'stations can collide again and again, or one can capture the wire',
    );
  }
  if (boards.length === 0 && rate > HIGHEST_RATE) {
    warnings.push(
      `${name} runs at ${formatRate(rate)}, and no pull-up is quick enough for over ${formatRate(HIGHEST_RATE)}`,
    );
  }
  if (medium.links[0].delay)
    warnings.push(`the "delay" of ${name} has no effect: a bench wire is taken to have no length`);
  if (medium.stations.length > MOST_STATIONS) {
    warnings.push(`${name} has ${medium.stations.length} stations, and one bench wire carries ${MOST_STATIONS}`);
  }
  return warnings;
}
