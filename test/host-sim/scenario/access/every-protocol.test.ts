import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { simulate } from '../../../../host-sim/index.js';
import { lacks, scratchFolder } from '../../../support/outside.js';
import { ACKNOWLEDGED, PARTITIONS, PROTOCOLS, TURNS, hostsOn, total } from './rig.js';

const everywhere = (protocols) => protocols.flatMap((protocol) => ['bus', 'radio'].map((kind) => [protocol, kind]));

describe.each(everywhere(PROTOCOLS))('%s on a %s', (protocol, kind) => {
  test('delivers frames of any size, counts each once, and ends by itself', () => {
    const sizes = [64, 333, 1518];
    const traffic = sizes.map((size, index) => ({ from: `h${index + 1}`, to: 'h4', send: 8, size }));
    const report = simulate(hostsOn(kind, 4, protocol, { traffic }));
    const { frames, utilization } = report.links.link1;
    expect(report.traffic.map(({ delivered }) => delivered)).toEqual([8, 8, 8]);
    expect([frames, report.nodes.h4.received, total(report, (node) => node.sent)]).toEqual([24, 24, 24]);
    expect(utilization * report.duration * (kind === 'bus' ? 1e7 : 1e6)).toBeCloseTo(8 * 8 * (64 + 333 + 1518));
    expect(report.warnings).toEqual([]);
  });

  test('drops the frame that it holds when the link goes, and counts it', () => {
    const traffic = [{ from: 'h1', to: 'h2', send: 1, size: 1518, at: '10ms' }];
    const faults = [{ link: 'link1', state: 'down', at: '10.001ms' }];
    const { nodes } = simulate(hostsOn(kind, 2, protocol, { traffic, faults }));
    expect([nodes.h1.drops.linkDown, nodes.h2.drops.linkDown, nodes.h2.received]).toEqual([1, 0, 0]);
  });

  test('carries frames to, from and past a switch', () => {
    const report = simulate({
      access: { protocol },
      nodes: { A: { type: 'host' }, B: { type: 'host', clock: 0.9 }, S: { type: 'switch' }, X: { type: 'host' } },
      links: [{ [kind]: ['A', 'B', 'S'] }, { cable: ['S', 'X'] }],
      traffic: [
        { from: 'B', to: 'X', send: 5, size: 700 },
        { from: 'X', to: 'A', send: 5 },
        { from: 'B', to: 'A', send: 5 },
        { from: 'A', to: 'X', ping: 1, data: 1472, at: '200ms' },
      ],
    });
    expect(report.traffic.map(({ delivered }) => delivered)).toEqual([5, 5, 5, 1]);
    expect(total(report, ({ drops }) => drops.excessiveCollisions)).toBe(0);
  });

  test('a switch does not wait for an answer to a frame that it floods', () => {
    const report = simulate({
      access: { protocol },
      nodes: { A: { type: 'host' }, S: { type: 'switch' }, X: { type: 'host', count: 2 } },
      links: [{ [kind]: ['A', 'S'] }, { cable: ['S', 'X'] }],
      traffic: [{ from: 'X1', to: 'X2', send: 5 }],
    });
    expect([report.nodes.S.drops.excessiveCollisions, report.links.link1.frames]).toEqual([0, 5]);
    expect(report.duration).toBeLessThan(0.05);
  });

  test('resolves addresses that are asked for in the same instant', () => {
    const report = simulate(hostsOn(kind, 3, protocol, { traffic: [{ from: ['h1', 'h2'], to: 'h3', ping: 1 }] }));
    expect(report.traffic[0].delivered).toBe(2);
  });

  test('goes on after a station and the link have gone and come back', () => {
    const faults = [
      { node: 'h1', state: 'off', at: '3001us' },
      { node: 'h1', state: 'on', at: '20003us' },
      { link: 'link1', state: 'down', at: '30ms' },
      { link: 'link1', state: 'up', at: '35ms' },
    ];
    const traffic = [
      { from: ['h1', 'h2'], to: 'h3', saturate: true, size: 200, until: '32ms' },
      { from: ['h1', 'h2'], to: 'h3', send: 5, size: 200, at: '40ms' },
    ];
    const report = simulate(hostsOn(kind, 3, protocol, { traffic, faults }));
    expect(report.traffic[1].delivered).toBe(10);
    if (PARTITIONS.includes(protocol)) expect(report.links.link1.collided).toBe(0);
  });
});

test.each(everywhere(ACKNOWLEDGED))('%s on a %s repeats lost frames, and takes none twice', (protocol, kind) => {
  const report = simulate(
    hostsOn(kind, 2, protocol, {
      links: [{ [kind]: ['h'], ber: 2e-4 }],
      traffic: [{ from: 'h1', to: 'h2', send: 200 }],
    }),
  );
  expect(report.nodes.h2.drops.badFcs).toBeGreaterThan(0);
  expect(report.nodes.h2.drops.duplicate).toBeGreaterThan(0);
  expect([report.nodes.h1.sent, report.nodes.h2.received, report.links.link1.frames]).toEqual([200, 200, 200]);
});

test.each(ACKNOWLEDGED)('%s takes equal frames for two, not for a repeat', (protocol) => {
  const item = { from: 'h1', frame: '020000000002 020000000001 88b5' };
  expect(simulate(hostsOn('bus', 2, protocol, { traffic: [item, item] })).nodes.h2.received).toBe(2);
});

test.each(ACKNOWLEDGED)('under %s two bridges that start together hear each other on radio', (protocol) => {
  const nodes = { S: { type: 'switch', stp: true, count: 2 } };
  const report = simulate({
    duration: '40s',
    access: { protocol },
    nodes,
    links: [{ radio: ['S'] }, { radio: ['S'] }],
  });
  expect(report.nodes.S2.ports[2].state).toBe('blocking');
});

describe('shares', () => {
  const saturated = (protocol, count, from) =>
    simulate(
      hostsOn('radio', count, protocol, { duration: '2s', traffic: [{ from, to: 'h1', saturate: true, size: 500 }] }),
    );
  /** What preamble and gap leave. */
  const USEFUL = 500 / 520;

  test.each(PARTITIONS)('%s gives a sender its share, whether or not the others send', (protocol) => {
    const alone = saturated(protocol, 4, 'h2');
    const together = saturated(protocol, 4, ['h2', 'h3', 'h4']);
    expect(alone.links.link1.utilization).toBeCloseTo(USEFUL / 4, 2);
    expect(together.traffic[0].senders.h2.delivered).toBe(alone.traffic[0].delivered);
    expect(together.links.link1).toMatchObject({ collided: 0, fairness: expect.closeTo(1, 3) });
  });

  test('cdma has as many codes as the next power of two', () => {
    expect(saturated('cdma', 5, 'h2').links.link1.utilization).toBeCloseTo(USEFUL / 8, 2);
  });

  test.each(TURNS)('%s gives a lone sender nearly all, and many the same', (protocol) => {
    expect(saturated(protocol, 8, 'h2').links.link1.utilization).toBeGreaterThan(0.9);
    const { utilization, collided, fairness } = saturated(protocol, 4, ['h2', 'h3', 'h4']).links.link1;
    expect([utilization > 0.93, collided, fairness > 0.99]).toEqual([true, 0, true]);
  });

  test('under tdma a frame waits half a round on average, as in an M/D/1 queue with vacations', () => {
    const access = { protocol: 'tdma', preamble: 0, gap: 0 };
    const traffic = [{ from: 'h2', to: 'h1', load: 0.125, size: 125 }];
    const report = simulate(hostsOn('radio', 4, access, { duration: '40s', traffic }));
    // A round of 4 ms at half its capacity: 4 / (2 × (1 − 0.5)) ms, and 1 ms to send.
    expect(report.traffic[0].senders.h2.delay.mean * 1000).toBeCloseTo(5, 0);
  });

  test('p-persistence spares CSMA the collisions of all who waited', () => {
    const collided = (persistence) =>
      simulate(
        hostsOn(
          'bus',
          12,
          { protocol: 'csma', persistence, ack: false, attempts: 1 },
          {
            duration: '300ms',
            traffic: [{ from: 'h', to: 'broadcast', load: 1.5, size: 1000 }],
          },
        ),
      ).links.link1.collided;
    expect(collided(0.05)).toBeLessThan(collided(1) / 2);
  });
});

test('non-persistent CSMA with one try and endless frames lets time pass', () => {
  const access = { protocol: 'csma', persistence: 0, attempts: 1, ack: false };
  const traffic = [1, 2].map((n) => ({ from: `h${n}`, to: 'h3', saturate: true, at: `${10 * n}us` }));
  const report = simulate(hostsOn('bus', 3, access, { duration: '5ms', traffic }));
  expect(report.nodes.h2.drops.excessiveCollisions).toBeGreaterThan(0);
});

test('a slotted station that starts late falls into step', () => {
  const access = { protocol: 'slotted-aloha', slot: '1ms', ack: false };
  const faults = [
    { node: 'h2', state: 'off' },
    { node: 'h2', state: 'on', at: '400us' },
  ];
  const traffic = [1, 2].map((n) => ({ from: `h${n}`, to: 'h3', send: 1, at: `${2 * n - 0.5}ms` }));
  const { events } = simulate(hostsOn('bus', 3, access, { traffic, faults }), { events: true });
  expect(events.find(({ event, node }) => event === 'tx-start' && node === 'h2').t).toBeCloseTo(0.004, 6);
});

test.skipIf(lacks('tshark')).each(['csma-ca', 'aloha', 'token'])('a capture of %s is sound Ethernet', (protocol) => {
  const pcap = join(scratchFolder(), 'run.pcap');
  simulate(hostsOn('radio', 2, protocol, { traffic: [{ from: 'h1', to: 'h2', ping: 1 }] }), { pcap });
  const fields = ['eth.type', 'frame.len', 'eth.fcs.status', '_ws.malformed'].flatMap((field) => ['-e', field]);
  const options = ['-o', 'eth.fcs:Always', '-o', 'eth.check_fcs:TRUE', '-T', 'fields', ...fields];
  const { stdout } = spawnSync('tshark', ['-r', pcap, ...options], { encoding: 'utf8' });
  const kinds = new Set(stdout.trimEnd().split(/\s*\n/));
  expect([...kinds].sort()).toEqual(['0x0800\t102\t1', '0x0806\t64\t1', '0x88b6\t64\t1']);
});
