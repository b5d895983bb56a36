// An emulated Pico with its stack interpreted and compiled, beside the limit that its SPI clock sets.
// Usage: node bench/native.js
import { BOARDS } from '../dist/boards/profiles.js';
import { simulateEmulated } from '../dist/host-sim/index.js';
import { buildImage } from '../dist/host-sim/toolchain/image/image.js';
import { table } from '../dist/host-sim/util/table.js';
import { JOBS } from './native-jobs.js';

const { spiClock, memory } = BOARDS.pico;

/** Frames a second if each only had to be read and written once, without its FCS. */
const limitFor = (size) => Math.round(spiClock / (2 * 8 * (size - 4)));

const RATES = [20, 50, 100, 1000, 4000, 8000, 10_000];

async function mostBroadcasts(settings) {
  let best = 0;
  for (const rate of RATES.filter((each) => each >= 1000 === settings.native)) {
    if ((await JOBS.lostPings(settings, rate)) > 0) break;
    best = rate;
  }
  return best;
}

const withDhcp = (board, { nic, native }) => buildImage({ board, link: [nic], ip: ['dhcp'], native });

async function blocksInUse(settings) {
  const server = { type: 'host', ip: '10.0.0.1/24', dhcp: { from: '10.0.0.5', to: '10.0.0.5' } };
  const nodes = { B: { type: 'host', ip: 'dhcp', ...settings }, server };
  const report = await simulateEmulated({ nodes, links: [{ cable: ['B', 'server'] }], duration: '6s' });
  return memory.blocks - report.nodes.B.board.blocksFree;
}

/** The job, its chip, how to measure it, the least or the most that compiled code may give, and the limit. */
const ROWS = [
  ...['enc28j60', 'w5500'].flatMap((nic) => [
    ['pings of 56 bytes a second', nic, (settings) => JOBS.pings(settings, 56), { least: 3400 }, limitFor(102)],
    ['pings of 1,472 bytes a second', nic, (settings) => JOBS.pings(settings, 1472), { least: 360 }, limitFor(1518)],
    ['broadcasts a second with no ping lost', nic, mostBroadcasts, { least: 8000 }],
    ["a short ping's delay, ms", nic, async (settings) => 1000 * (await JOBS.delay(settings)), { most: 0.6 }],
    [
      'busy under 1,000 broadcasts a second, %',
      nic,
      async (settings) => 100 * (await JOBS.busy(settings, 1000)),
      { most: 35 },
    ],
  ]),
  ['frames of 64 bytes switched a second', 'w5500', JOBS.switched, { least: 4400 }, limitFor(64)],
  ['with DHCP: blocks in use', 'enc28j60', blocksInUse, { most: 1600 }],
  [
    'with DHCP: bytes of machine code',
    'enc28j60',
    async (settings) => (await withDhcp('pico', settings)).native?.bytes.length,
    { most: 16 * 1024 },
  ],
  [
    'with DHCP: bytes of the image, on an Original',
    'enc28j60',
    async (settings) => (settings.native ? (await withDhcp('original', settings)).code.length : undefined),
    { most: 20_448 },
  ],
];

const shown = (figure) => figure?.toLocaleString('en', { maximumFractionDigits: figure < 10 ? 2 : 0 }) ?? '';

const rows = [];
for (const [job, nic, measure, { least = 0, most = Infinity }, limit] of ROWS) {
  const interpreted = await measure({ board: 'pico', nic, native: false });
  const compiled = await measure({ board: 'pico', nic, native: true });
  const isMissed = compiled < least || compiled > most;
  if (isMissed) process.exitCode = 1;
  const budget = least ? `at least ${shown(least)}` : `at most ${shown(most)}`;
  rows.push([job, nic, shown(interpreted), shown(compiled), isMissed ? `${budget} MISSED` : budget, shown(limit)]);
}
console.log(table(['job', 'chip', 'interpreted', 'compiled', 'budget', 'SPI limit'], rows).join('\n'));
