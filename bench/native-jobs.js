// Jobs for a board under Espruino's real firmware on the emulator. Each takes the board's settings and gives one figure.
import { simulateEmulated } from '../dist/host-sim/index.js';

/** By then the chips have their links. Times are seconds. */
const START = 4;
const time = (seconds) => `${Math.round(seconds * 1e9)}ns`;

function run(settings, type, traffic, seconds) {
  const peers = type === 'switch' ? ['A', 'B'] : ['A'];
  const greetings = type === 'switch' ? { from: 'B', to: 'A', send: 1 } : { from: 'A', to: 'board', ping: 1 };
  const scenario = {
    nodes: { board: { type, ...settings }, ...Object.fromEntries(peers.map((name) => [name, { type: 'host' }])) },
    links: peers.map((name) => ({ cable: ['board', name], duplex: 'full' })),
    traffic: [
      { ...greetings, at: time(START - 0.5) },
      ...traffic.map((item) => ({ at: time(START), from: 'A', ...item })),
    ],
    duration: time(START + seconds),
  };
  return simulateEmulated(scenario);
}

const pings = (count, rate, data = 56) => ({ to: 'board', ping: count, every: time(1 / rate), data });

/** ARP requests for an address that nobody has. */
function broadcasts(rate, seconds) {
  const frame = 'ffffffffffff 060000000077 0806 0001 0800 0604 0001 060000000077 0a0000c8 000000000000 0a0000c9';
  return Array.from({ length: rate * seconds }, (_, index) => ({ frame, at: time(START + index / rate) }));
}

/** More are offered than the board can take, until the run ends. */
async function most(settings, type, item, seconds) {
  const { traffic } = await run(settings, type, [item], seconds);
  return traffic[1].delivered / seconds;
}

const secondsFor = ({ native }) => (native ? 0.5 : 2);

export const JOBS = {
  /** Per second. */
  pings(settings, data) {
    const rate = !settings.native ? 60 : data > 1000 ? 600 : 6000;
    return most(settings, 'host', pings(rate * secondsFor(settings), rate, data), secondsFor(settings));
  },

  /** Frames of 64 bytes per second. */
  switched: (settings) => most(settings, 'switch', { to: 'B', saturate: true, size: 64 }, secondsFor(settings)),

  /** Of some pings among so many broadcasts a second. */
  async lostPings(settings, rate) {
    const [seconds, count] = [secondsFor(settings), settings.native ? 50 : 4];
    const { traffic } = await run(
      settings,
      'host',
      [pings(count, count / seconds), ...broadcasts(rate, seconds)],
      2 * seconds,
    );
    return count - traffic[1].delivered;
  },

  /** Seconds from a request's last bit to its reply's first, for 56 bytes of data. */
  async delay(settings) {
    const { traffic } = await run(settings, 'host', [pings(20, 7)], 3);
    // The preamble, the headers, the data and the FCS, each way at 10 Mb/s.
    return traffic[1].senders.A.delay.mean - (2 * 8 * (8 + 42 + 56 + 4)) / 10e6;
  },

  /** The share of the processor's time, under so many broadcasts a second. */
  async busy(settings, rate) {
    const worked = async (seconds) => {
      const { nodes, duration } = await run(settings, 'host', broadcasts(rate, seconds), seconds);
      return nodes.board.board.busy * duration;
    };
    return (await worked(1.5)) - (await worked(0.5));
  },
};
