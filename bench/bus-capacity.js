// What one bench wire carries in the model: the tables of docs/bench-bus.md. Usage: node bench/bus-capacity.js
import { BOARDS } from '../dist/boards/profiles.js';
import { DEFAULT_RATES, defaultSlot } from '../dist/host-sim/scenario/bench-wire/timing.js';
import { simulate } from '../dist/host-sim/index.js';

const SEEDS = [1, 2, 3, 4, 5];
/** Some 300 frames each. */
const DURATIONS = { uart: '120s', manchester: '12000s' };

/** The mean utilization. A Pico's clock is off by up to 10 %. */
function saturate(phy, board, senders, size) {
  const names = Array.from({ length: senders + 1 }, (_, index) => `h${index}`);
  const clock = (index) => 1 + (((2 * index) / senders - 1) * BOARDS[board].clockTolerance) / 1e6;
  const nodes = Object.fromEntries(names.map((name, index) => [name, { type: 'host', board, clock: clock(index) }]));
  const traffic = [{ from: names.slice(1), to: 'h0', saturate: true, size }];
  const scenario = { duration: DURATIONS[phy], nodes, links: [{ bus: names, phy }], traffic };
  const total = SEEDS.reduce((sum, seed) => sum + simulate(scenario, { seed }).links.link1.utilization, 0);
  return Number((total / SEEDS.length).toFixed(2));
}

const cases = [...Object.keys(BOARDS).map((board) => ['uart', board]), ['manchester', 'pico']];
console.table(
  cases.map(([phy, board]) => ({
    link: phy,
    board,
    'slot, ms': defaultSlot(phy, DEFAULT_RATES[phy], [BOARDS[board]]) / 1e6,
    '1 × 256': saturate(phy, board, 1, 256),
    '4 × 256': saturate(phy, board, 4, 256),
    '1 × 64': saturate(phy, board, 1, 64),
    '19 × 64': saturate(phy, board, 19, 64),
  })),
);
