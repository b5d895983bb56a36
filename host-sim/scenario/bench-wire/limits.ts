import { BOARDS, type BoardName } from '../../../boards/profiles.js';
import { hasFirmware, type MediumSpec } from '../model.js';
import { formatRate, formatTime } from '../../util/units.js';
import { defaultSlot, type BenchPhy, type WireTiming } from './timing.js';

export const MOST_STATIONS = 32;
/** For ideal processors. A few hundred picofarads and 4.7 kΩ take longer than such a bit to rise. */
const HIGHEST_RATE = 1e6;

/** Collisions and backoff take the rest of the wire's time when three or more stations contend. */
export const CONTENDED_SHARE = 0.6;

/**
 * The highest of the usual rates at which a board loses nothing of what an ideal sender keeps sending, as a test finds
 * in the model. An ESP32 has its senders pause, so its limit is the pull-up's, which the model knows nothing of.
 */
export const HIGHEST_RATES: Readonly<Record<BenchPhy, Readonly<Record<BoardName, number>>>> = {
  uart: { pico: 9600, wifi: 9600, original: 9600, mdbt42q: 9600, puck: 9600, esp32: 57_600 },
  manchester: { pico: 200, wifi: 200, original: 200, mdbt42q: 150, puck: 150, esp32: 500 },
};

/** The usual timers allow for this many stations that send at once. */
const USUAL_CROWD = 3;
/** What a board that is built alone must expect on its wire. */
const CLASS_SIZES = { uart: 20, manchester: USUAL_CROWD };

/** How many times longer ARP and ping must wait on this medium, in case all of its stations ask at once. */
export function crowding({ kind, stations, links }: MediumSpec): number {
  if (kind !== 'bench') return 1;
  return Math.ceil((stations.length > 1 ? stations.length : CLASS_SIZES[links[0].settings.phy!]) / USUAL_CROWD);
}

export function boardNamesOn({ stations }: MediumSpec): BoardName[] {
  return [...new Set(stations.flatMap(({ node }) => (hasFirmware(node) && node.settings.board) || []))];
}

/** Where a wire asks more than the model carries. */
export function wireWarnings(medium: MediumSpec, { phy, rate, slot }: WireTiming): string[] {
  const { name } = medium.links[0];
  const boards = boardNamesOn(medium);
  const warnings = boards
    .filter((board) => rate > HIGHEST_RATES[phy][board])
    .map(
      (board) =>
        `${name} runs at ${formatRate(rate)}, and the ${BOARDS[board].title} keeps up with a fast sender only up to ` +
        `${formatRate(HIGHEST_RATES[phy][board])} on a ${phy} link`,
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
