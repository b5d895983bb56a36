import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { simulate } from '../../../../../host-sim/index.js';
import { PHYS, hostsOn, onTheWire } from '../../../../support/bench.js';
import { lacks, lacksShared, root, scratchFolder, shared } from '../../../../support/outside.js';
import { eventsOf } from '../../../../support/scenario.js';

describe.each(PHYS)('on %s', (phy) => {
  /** About one and a half frames. */
  const unit = phy === 'uart' ? 0.25 : 18;
  const at = (units) => `${units * unit}s`;
  const steady = (faults, link = {}) => {
    const traffic = [
      { from: 'h1', to: 'h2', send: 20, every: at(1) },
      { from: 'h3', to: 'h2', send: 3, at: at(60) },
    ];
    return simulate(hostsOn(phy, 'pico', [0.9, 1.1, 1], { traffic, faults }, link), { events: true });
  };
  const delivered = (report) => report.traffic.map((item) => item.delivered);

  test.each(['stuck-low', 'no-pull-up', 'down'])('traffic resumes by itself after the wire was %s', (state) => {
    const report = steady([
      { at: at(2.2), link: 'wire', state },
      { at: at(8), link: 'wire', state: 'up' },
    ]);
    expect(eventsOf(report, 'rx').filter(({ t }) => t > 2.5 * unit && t < 8 * unit)).toEqual([]);
    expect([delivered(report), report.nodes.h2.received]).toEqual([[20, 3], 23]);
    expect(report.nodes.h1.collisions).toBeGreaterThan(0);
  });

  test('a wire that stays stuck has each frame dropped after 16 attempts, and nothing overlaps', () => {
    const rest = {
      traffic: [{ from: 'h1', to: 'h2', send: 2 }],
      faults: [{ at: 0, link: 'wire', state: 'stuck-low' }],
    };
    const { nodes, links, warnings } = simulate(hostsOn(phy, 'pico', [1, 1], rest));
    expect(nodes.h1).toMatchObject({ sent: 0, collisions: 32, drops: { excessiveCollisions: 2 } });
    expect([links.wire.frames, links.wire.collided, warnings]).toEqual([0, 0, []]);
  });

  test.each(['h1', 'h2'])('traffic resumes by itself after %s was reset in mid-frame', (node) => {
    const report = steady([
      { at: at(2.25), node, state: 'off' },
      { at: at(4.5), node, state: 'on' },
    ]);
    expect(delivered(report)).toEqual([17, 3]);
  });

  test('corrupt and drop harm the next frames at their receivers', () => {
    const report = steady([
      { at: 0, link: 'wire', corrupt: 2 },
      { at: at(10), link: 'wire', drop: 3 },
    ]);
    expect([delivered(report), report.nodes.h2.drops.badFcs, report.links.wire.frames]).toEqual([[15, 3], 2, 18]);
  });

  test('bit errors cost only the frames that they hit', () => {
    const { nodes } = steady([], { ber: 1e-3 });
    expect(nodes.h2.drops.badFcs).toBeGreaterThan(0);
    expect(nodes.h2.received + nodes.h2.drops.badFcs).toBe(23);
  });

  test('a collision shows in the events, and the draws decide who goes first', () => {
    const scenario = hostsOn(phy, 'pico', [1, 1], {
      traffic: [
        { from: 'h1', to: 'h2', send: 1 },
        { from: 'h2', to: 'h1', send: 1 },
      ],
    });
    scenario.nodes.h1.draws = [1];
    scenario.nodes.h2.draws = [0];
    const report = simulate(scenario, { events: true });
    const story = report.events
      .filter(({ node, event }) => node === 'h1' && event !== 'drop')
      .map(({ event }) => event);
    expect(story).toEqual(['tx-start', 'collision', 'tx-abort', 'backoff', 'rx', 'tx-start', 'tx-end']);
    expect(report.links.wire).toMatchObject({ frames: 2, collided: 2 });
    expect(report.links.wire.utilization).toBeCloseTo((2 * 512) / ((phy === 'uart' ? 9600 : 100) * report.duration));
  });

  test.each([undefined, 'pico', 'puck', 'esp32'])('ARP and ping wait long enough with board %s', (board) => {
    const traffic = [
      { from: 'h1', to: 'h2', ping: 2, every: 0 },
      { from: 'h3', to: 'h1', ping: 2, every: 0 },
    ];
    expect(delivered(simulate(hostsOn(phy, board, [0.9, 1.1, 1], { traffic })))).toEqual([2, 2]);
  });
});

test('an ideal frame takes its 74 bytes of ten bits', () => {
  const report = simulate(hostsOn('uart', undefined, [1, 1], { traffic: [{ from: 'h1', to: 'h2', send: 1 }] }), {
    events: true,
  });
  // A UART hands a byte on in the middle of its stop bit, and the first mark waits for the header's.
  expect(eventsOf(report, 'rx')[0].t).toBeCloseTo(739.5 / 9600, 6);
});

test('a class of every kind of board shares one wire', () => {
  const boards = ['pico', 'wifi', 'original', 'mdbt42q', 'puck', 'esp32'];
  const nodes = Object.fromEntries(boards.map((board) => [board, { type: 'host', board }]));
  const traffic = boards.map((from, index) => ({ from, to: boards.at(index - 1), send: 10, size: 200 }));
  const report = simulate({ nodes, links: [{ bus: boards, phy: 'uart' }], traffic });
  expect(Object.values(report.nodes).map(({ received }) => received)).toEqual(Array(6).fill(10));
});

test('a class of 20 that all ping a neighbour at once are all answered', () => {
  const traffic = Array.from({ length: 20 }, (_, i) => ({ from: `h${i + 1}`, to: `h${((i + 1) % 20) + 1}`, ping: 1 }));
  const report = simulate(hostsOn('uart', 'pico', Array(20).fill(1), { traffic }));
  expect(report.traffic.map(({ delivered }) => delivered)).toEqual(Array(20).fill(1));
});

const LAB = readdirSync(join(root, 'examples/lab')).map((name) => `lab/${name}`);
test.each(['classroom.yaml', 'bench-bridge.yaml', ...LAB])('examples/%s comes out as it predicts', (name) => {
  expect(simulate(join(root, 'examples', name))).toMatchObject({ ok: true, warnings: [] });
});

test.skipIf(lacksShared())('a switch bridges the wire to an Ethernet module', () => {
  expect(simulate(join(shared, 'scenarios/bench.yaml'))).toMatchObject({ ok: true, warnings: [] });
});

test.skipIf(lacks('sigrok-cli'))("sigrok's uart decoder reads the bytes that were sent", () => {
  const [vcd, pcap] = ['wire.vcd', 'wire.pcap'].map((name) => join(scratchFolder(), name));
  simulate(hostsOn('uart', 'pico', [1.1, 1], { traffic: [{ from: 'h1', to: 'h2', send: 1, size: 200 }] }), {
    vcd,
    pcap,
  });
  const read = [
    ...execFileSync('sigrok-cli', ['-I', 'vcd', '-i', vcd, '-P', 'uart:rx=wire:baudrate=9600', '-B', 'uart=rx']),
  ];
  expect(read).toEqual(onTheWire({ bytes: readFileSync(pcap).subarray(24 + 16), size: 200 }, read.slice(3, 8)));
});
