import fc from 'fast-check';
import { expect, test } from 'vitest';
import { simulate } from '../../../../host-sim/index.js';
import { ACKNOWLEDGED, PARTITIONS, PROTOCOLS, TURNS, hostsOn, total } from './rig.js';

const RUNS = { seed: 7, numRuns: 150 };
const between = (min, max) => fc.integer({ min, max });
const station = between(1, 4).map((index) => `h${index}`);
const at = between(0, 20_000).map((time) => `${time}us`);

const network = fc.record({
  seed: between(1, 1000),
  kind: fc.constantFrom('bus', 'radio'),
  delay: fc.constantFrom(0, '333ns', '15us'),
  rate: fc.constantFrom('1Mbps', '3Mbps', '11Mbps'),
  clock: fc.constantFrom(1, 0.9, 1.1),
  traffic: fc.array(fc.record({ from: station, at, send: between(1, 6), size: between(64, 1518) }), {
    minLength: 1,
    maxLength: 5,
  }),
});

const fault = fc.oneof(
  fc.record({ at, node: station, state: fc.constantFrom('off', 'on') }),
  fc.record({ at, node: station, stall: fc.constant('2ms') }),
  fc.record({ at, link: fc.constant('link1'), state: fc.constantFrom('down', 'up') }),
  fc.record({ at, link: fc.constant('link1'), drop: between(1, 4) }),
  fc.record({ at, link: fc.constant('link1'), corrupt: between(1, 4) }),
);

function run(protocol, { seed, kind, delay, rate, clock, traffic }, faults = []) {
  return simulate({
    seed,
    access: { protocol },
    nodes: { h: { type: 'host', count: 4, clock }, R: { type: 'host' } },
    links: [{ [kind]: ['h', 'R'], delay, rate }],
    traffic: traffic.map((item) => ({ ...item, to: 'R' })),
    faults,
  });
}

const sumOf = (report, key) => report.traffic.reduce((sum, item) => sum + item[key], 0);
const stops = ({ warnings }) => warnings.filter((warning) => warning.includes('stopped'));

test('without faults every frame arrives once or is reported, and those that share by plan never collide', () => {
  fc.assert(
    fc.property(fc.constantFrom(...ACKNOWLEDGED, ...PARTITIONS, ...TURNS), network, (protocol, drawn) => {
      const report = run(protocol, drawn);
      const delivered = sumOf(report, 'delivered');
      const lost = sumOf(report, 'offered') - delivered;
      expect(lost).toBeLessThanOrEqual(total(report, ({ drops }) => drops.excessiveCollisions));
      expect([report.nodes.R.received, report.links.link1.frames]).toEqual([delivered, delivered]);
      if (!ACKNOWLEDGED.includes(protocol)) expect(report.links.link1.collided).toBe(0);
    }),
    RUNS,
  );
});

test('after any faults the run ends by itself, and no frame has arrived twice', () => {
  fc.assert(
    fc.property(
      fc.constantFrom(...PROTOCOLS),
      network,
      fc.array(fault, { maxLength: 8 }),
      (protocol, drawn, faults) => {
        const report = run(protocol, drawn, faults);
        expect(stops(report)).toEqual([]);
        expect(report.nodes.R.received).toBe(sumOf(report, 'delivered'));
        if (PARTITIONS.includes(protocol)) expect(report.links.link1.collided).toBe(0);
      },
    ),
    RUNS,
  );
});

test('control frames with any contents stop no protocol', () => {
  const field = fc.oneof(between(0, 8), between(0, 0xffff));
  const hex = (value) => Buffer.from(Uint16Array.of(value).buffer).toString('hex');
  const forged = fc
    .tuple(fc.constantFrom('0300000088b6', '020000000002'), fc.array(field, { minLength: 6, maxLength: 6 }), at)
    .map(([to, fields, time]) => ({
      from: 'h1',
      at: time,
      frame: `${to}02000000000188b64d41${fields.map(hex).join('')}`,
    }));
  fc.assert(
    fc.property(fc.constantFrom('maca', ...TURNS), fc.array(forged, { maxLength: 6 }), (protocol, items) => {
      const traffic = [{ from: 'h2', to: 'h3', send: 2, at: '40ms' }, ...items];
      const report = simulate(hostsOn('bus', 3, protocol, { traffic }));
      expect([report.traffic[0].delivered, stops(report)]).toEqual([2, []]);
    }),
    { ...RUNS, numRuns: 50 },
  );
});
