import { describe, expect, test } from 'vitest';
import { BOARDS } from '../../../../../boards/profiles.js';
import { LONGEST_HANDLER } from '../../../../../host-sim/scenario/bench-wire/costs.js';
import { MOST_STATIONS } from '../../../../../host-sim/scenario/bench-wire/limits.js';
import { DEFAULT_RATES, byteTimeOf, defaultSlot } from '../../../../../host-sim/scenario/bench-wire/timing.js';
import { simulate } from '../../../../../host-sim/index.js';
import { PHYS, hostsOn } from '../../../../support/bench.js';

const spread = (count) =>
  Array.from({ length: count }, (_, index) => 0.9 + (0.2 * ((index * 3) % count)) / (count - 1));
const toNeighbours = (count, send) =>
  spread(count).map((_, i) => ({ from: `h${i + 1}`, to: `h${((i + 1) % count) + 1}`, send }));

describe.each(PHYS)('on %s', (phy) => {
  test.each([1, 2])('row 31: eight Picos that power up together get their 50 frames through, seed %i', (seed) => {
    const report = simulate(hostsOn(phy, 'pico', spread(8), { seed, traffic: toNeighbours(8, 50) }));
    const nodes = Object.values(report.nodes);
    nodes.forEach(({ sent, drops }, index) => {
      const { received, drops: there } = nodes[(index + 1) % 8];
      expect([sent + drops.excessiveCollisions, received, report.traffic[index].delivered, there.badFcs]).toEqual([
        50,
        sent,
        sent,
        0,
      ]);
    });
    expect(report.links.wire.frames).toBeGreaterThanOrEqual(396);
    expect(report.links.wire.collided).toBeGreaterThan(8);
    expect(report.warnings).toEqual([]);
  });

  test.each(Object.keys(BOARDS))('the slot of a %s exceeds its longest handler and a quarter of a frame', (name) => {
    const rate = DEFAULT_RATES[phy];
    const least = LONGEST_HANDLER * BOARDS[name].loopTime + (74 / 4) * byteTimeOf(phy, rate);
    expect(defaultSlot(phy, rate, [BOARDS[name]])).toBeGreaterThan(least);
  });

  const USUAL = { uart: [9600, 19_200, 38_400, 57_600], manchester: [100, 150, 200, 300, 500] }[phy];
  test.each(Object.entries(BOARDS).map(([name, { highestRates }]) => [name, highestRates[phy]]))(
    'a %s keeps up with an ideal sender at %i b/s and no further',
    (board, highest) => {
      const send = phy === 'uart' ? 300 : 6;
      const receivedAt = (rate) =>
        simulate({
          nodes: { a: { type: 'host' }, b: { type: 'host', board } },
          links: [{ bus: ['a', 'b'], phy, rate: `${rate}bps` }],
          traffic: [{ from: 'a', to: 'b', send }],
        }).nodes.b.received;
      expect(highest).toBeGreaterThanOrEqual(DEFAULT_RATES[phy]);
      expect(receivedAt(highest)).toBe(send);
      const next = USUAL.find((rate) => rate > highest);
      if (next) expect(receivedAt(next)).toBeLessThan(send);
    },
  );
});

describe('Picos at 9,600 baud with 256-byte frames', () => {
  const saturate = (from, seed) =>
    simulate(
      hostsOn('uart', 'pico', spread(5), {
        seed,
        duration: '120s',
        traffic: [{ from, to: 'h5', saturate: true, size: 256 }],
      }),
    );

  test('one uses half of the wire', () => {
    expect(saturate('h1', 1).links.wire.utilization).toBeGreaterThanOrEqual(0.5);
  });

  test.each([1, 2, 3])('four use 0.4 of it, and none captures it, seed %i', (seed) => {
    const { links, nodes } = saturate(['h1', 'h2', 'h3', 'h4'], seed);
    expect(links.wire.utilization).toBeGreaterThanOrEqual(0.4);
    expect(Math.max(...Object.values(nodes).map(({ sent }) => sent))).toBeLessThan(0.6 * links.wire.frames);
  });
});

test('a wire with the most boards delivers what it is said to carry, with no warning', () => {
  const traffic = [{ from: 'h', to: 'broadcast', load: 0.16, until: '100s' }];
  const report = simulate({
    nodes: { h: { type: 'host', board: 'pico', count: MOST_STATIONS } },
    links: [{ bus: ['h'], phy: 'uart' }],
    traffic,
  });
  expect(report.traffic[0].delivered).toBe(report.traffic[0].offered);
  expect(report.warnings).toEqual([]);
});

test.each([
  [33, {}, 0, /has 33 stations, and one bench wire carries 32/],
  [4, {}, 0.25, /is overloaded: its traffic asks for \d\d % of its time, and collisions leave about 60 %/],
  [2, { rate: '38400bps' }, 0, /the Espruino Pico keeps up with a fast sender only up to 19\.2 kb\/s/],
  [2, { delay: '1ms' }, 0, /the "delay" of link1 has no effect/],
  [2, { access: { slot: '20ms' } }, 0, /the slot of link1 is 20 ms, and its rate and boards need/],
])('%i boards with %j and a load of %d get a warning', (count, link, load, warning) => {
  const traffic = load ? [{ from: 'h', to: 'broadcast', load }] : [];
  const nodes = { h: { type: 'host', board: 'pico', count } };
  expect(simulate({ duration: '1s', nodes, links: [{ bus: ['h'], phy: 'uart', ...link }], traffic }).warnings).toEqual([
    expect.stringMatching(warning),
  ]);
});
