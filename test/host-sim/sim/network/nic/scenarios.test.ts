import { describe, expect, test } from 'vitest';
import { InputError, simulate } from '../../../../../host-sim/index.js';
import { CHIP_FAULTS, CHIP_NAMES } from '../../../../../host-sim/scenario/schema/chips.js';
import { Simulation } from '../../../../../host-sim/sim/run/simulation.js';
import { loadScenario } from '../../../../../host-sim/toolchain/load/scenario.js';
import { Socket } from '../../../../firmware/drivers/rig.js';
import { root } from '../../../../support/outside.js';
import { eventsOf, run } from '../../../../support/scenario.js';

const PAIRS = CHIP_NAMES.flatMap((a) => CHIP_NAMES.map((b) => [a, b]));
const dropsOf = ({ drops }) => Object.fromEntries(Object.entries(drops).filter(([, count]) => count > 0));

test.each(['modules', 'module-faults'])('examples/%s.yaml holds', (name) => {
  expect(simulate(`${root}/examples/${name}.yaml`).expectations.filter(({ ok }) => !ok)).toEqual([]);
});

describe.each(['', 'board: pico', 'board: puck'])('with { %s }', (board) => {
  const node = (type, nic) => `{ type: ${type}, nic: ${nic}, ${board} }`;

  test.each(PAIRS)('%s pings %s', (a, b) => {
    const { nodes, links, warnings } = run(`
      nodes: { A: ${node('host', a)}, B: ${node('host', b)} }
      links: [{ cable: [A, B] }]
      traffic: [{ from: A, to: B, ping: 2, at: 1s }, { from: B, to: A, ping: 1, data: 1472, at: 3s }]`);
    expect([nodes.A.pings.answered, nodes.B.pings.answered, warnings]).toEqual([2, 1, []]);
    // ARP and three pings.
    expect([nodes.A.sent, nodes.A.received, nodes.B.sent, nodes.B.received, links.link1.frames]).toEqual([
      4, 4, 4, 4, 8,
    ]);
    expect([dropsOf(nodes.A), dropsOf(nodes.B)]).toEqual([{}, {}]);
  });

  test.each(PAIRS.flatMap(([a, b]) => CHIP_NAMES.map((s) => [a, s, b])))('%s pings through %s to %s', (a, s, b) => {
    const { nodes, warnings } = run(`
      nodes: { A: ${node('host', a)}, B: ${node('host', b)}, S: ${node('switch', s)} }
      links: [{ cable: [A, S] }, { cable: [B, S] }]
      traffic: [{ from: A, to: B, ping: 3, at: 1s }]`);
    expect([nodes.A.pings.answered, nodes.S.portOf, warnings]).toEqual([3, { A: 1, B: 2 }, []]);
  });
});

describe.each(CHIP_NAMES)('the %s', (nic) => {
  const pair = (rest, settings = '', options) =>
    run(
      `nodes: { A: { type: host }, B: { type: host, nic: ${nic}, ${settings} } }\nlinks: [{ cable: [A, B] }]\n${rest}`,
      options,
    );

  test.each(['', 'board: pico'])('survives a stall under a flood, and counts each frame once, with { %s }', (board) => {
    const report = pair(
      `traffic: [{ from: A, to: B, send: 3000, size: 200, at: 1s }, { from: A, to: B, ping: 2, at: 8s }]
faults: [{ at: 1100ms, node: B, stall: 200ms }]`,
      board,
      { events: true },
    );
    const { A, B } = report.nodes;
    expect([A.pings.answered, report.warnings]).toEqual([2, []]);
    // The stall lasts for 1,136 frames, of which 32 or 82 fit.
    expect(B.drops.overflow).toBeGreaterThan(1000);
    expect(dropsOf(B)).toEqual({ overflow: A.sent - B.received });
    expect(eventsOf(report, 'drop', 'B')).toHaveLength(B.drops.overflow);
  });

  test.each(['', 'board: pico'])('as a switch, survives a stall under a flood with { %s }', (board) => {
    const { nodes, traffic, warnings } = run(`
      nodes: { A: { type: host }, B: { type: host }, S: { type: switch, nic: ${nic}, ${board} } }
      links: [{ cable: [A, S] }, { cable: [B, S] }]
      traffic: [{ from: A, to: B, send: 2000, size: 300, at: 1s }, { from: A, to: B, ping: 2, at: 8s }]
      faults: [{ at: 1100ms, node: S, stall: 200ms }]`);
    const lost = Object.values(nodes.S.drops).reduce((sum, count) => sum + count);
    expect([nodes.A.pings.answered, traffic[0].delivered + lost, warnings]).toEqual([2, 2000, []]);
  });

  test.each([
    ['a hub', 'H: { type: hub }', '{ cable: [h, H] }, { cable: [Z, H] }'],
    ['a bus', '', '{ bus: [h, Z], length: 200m }'],
  ])('shares %s', (_, hub, links) => {
    const report = run(
      `nodes: { h: { type: host, nic: ${nic}, count: 4 }, Z: { type: host }, ${hub} }
links: [${links}]
traffic: [{ from: h, to: Z, send: 50, size: 500, at: 100ms }]`,
      { events: true },
    );
    const senders = [1, 2, 3, 4].map((i) => report.nodes[`h${i}`]);
    const total = (count) => senders.reduce((sum, node) => sum + count(node), 0);
    expect(senders.map((node) => node.sent + node.drops.excessiveCollisions)).toEqual([50, 50, 50, 50]);
    expect([report.nodes.Z.received, report.warnings]).toEqual([total((node) => node.sent), []]);
    expect(total((node) => node.collisions)).toBe(eventsOf(report, 'collision').length);
    expect(total((node) => node.collisions)).toBeGreaterThan(0);
  });

  test('routes between two subnets', () => {
    const { nodes, warnings } = run(`
      nodes:
        A: { type: host, nic: ${nic}, ip: 10.1.0.2/24, gateway: 10.1.0.1 }
        B: { type: host, ip: 10.2.0.2/24, gateway: 10.2.0.1 }
        R: { type: router, nic: ${nic}, ports: { 1: { ip: 10.1.0.1/24 }, 2: { ip: 10.2.0.1/24 } } }
      links: [{ cable: [A, R.1] }, { cable: [B, R.2] }]
      traffic: [{ from: A, to: B, ping: 2 }]`);
    expect([nodes.A.pings.answered, nodes.R.sent, warnings]).toEqual([2, 6, []]);
  });

  test('counts once a frame that meets too many collisions, and not as sent', () => {
    const { nodes, warnings } = run(`
      nodes: { h: { type: host, nic: ${nic}, count: 2, draws: [0, 0, 0] } }
      links: [{ bus: [h], access: { attempts: 3 } }]
      traffic: [{ from: h, to: broadcast, send: 2, at: 100ms, every: 50ms }]`);
    for (const node of [nodes.h1, nodes.h2]) expect(node.sent + node.drops.excessiveCollisions).toBe(2);
    expect([nodes.h1.drops.excessiveCollisions > 0, warnings]).toEqual([true, []]);
  });

  test('counts a damaged frame, and one for another station', () => {
    const { nodes } = pair(`
traffic: [{ from: A, to: B, send: 3, at: 1s }, { from: A, to: "02:00:00:00:00:77", send: 1, at: 2s }]
faults: [{ at: 500ms, link: link1, corrupt: 1 }]`);
    expect([nodes.B.received, dropsOf(nodes.B)]).toEqual([2, { badFcs: 1, notForUs: 1 }]);
  });

  test('counts a frame that comes before the driver has started', () => {
    expect(dropsOf(pair('traffic: [{ from: A, to: B, send: 1 }]').nodes.B)).toEqual({ linkDown: 1 });
  });

  test.each(CHIP_NAMES)('takes a frame that a %s is given at time 0', (other) => {
    const report = pair('traffic: [{ from: A, to: B, send: 1 }]', '', { set: { 'nodes.A.nic': other } });
    expect(report.nodes.B.received).toBe(1);
  });

  test.each([
    ['its node is off', 'node: B, state: off', 'node: B, state: on'],
    ['its cable is out', 'link: link1, state: down', 'link: link1, state: up'],
    ['its MISO floats', 'node: B, chip: miso-floating', 'node: B, chip: miso-restored'],
  ])('misses a ping while %s, and no other', (_, begin, end) => {
    const { nodes, warnings } = pair(`
traffic: [{ from: A, to: B, ping: 3, at: 1s, every: 3s, timeout: 2s }]
faults: [{ at: 3s, ${begin} }, { at: 5s, ${end} }]`);
    expect([nodes.A.pings.answered, warnings]).toEqual([2, []]);
  });

  test.each(CHIP_FAULTS)('takes the fault %s if its model has it, and refuses it if not', (fault) => {
    const attempt = () =>
      pair(`
traffic: [{ from: A, to: B, ping: 4, at: 1s, every: 2s }, { from: A, to: B, ping: 1, at: 20s }]
faults: [{ at: 2s, node: B, port: 1, chip: ${fault} }, { at: 12s, node: B, chip: miso-restored }]`);
    if (!new Socket(nic).chip.faults.includes(fault)) return expect(attempt).toThrow(`the ${nic} has no "${fault}"`);
    const { traffic, warnings } = attempt();
    expect([traffic[1].delivered, warnings]).toEqual([1, []]);
  });

  test('ends a run without a duration, although its driver polls', () => {
    const { duration } = pair('traffic: [{ from: B, to: A, send: 1, at: 1s }]', 'board: puck');
    expect(duration).toBeLessThan(1.1);
  });

  test('has a handful of events a second when idle', () => {
    const text = `duration: 100s\nnodes: { h: { type: host, nic: ${nic}, count: 2 } }\nlinks: [{ bus: [h] }]`;
    const { world } = new Simulation(loadScenario({ text, file: 'test.yaml' }));
    world.start();
    let events = 0;
    while (world.engine.step(100e9)) events++;
    expect(events).toBeLessThan(2 * 100 * 5);
  });

  test('turns a rule that the driver breaks into one warning', () => {
    const text = `duration: 2s\nnodes: { h: { type: host, nic: ${nic}, count: 2 } }\nlinks: [{ bus: [h] }]`;
    const simulation = new Simulation(loadScenario({ text, file: 'test.yaml' }));
    simulation.world.nodes[0].startListeners.push(({ layers }) => {
      // No command for the one chip, and no block of the other.
      for (let i = 0; i < 2; i++) layers[0][0].spi.put(0xe0, 0, 0x20, 0);
    });
    expect(simulation.run().warnings).toEqual([expect.stringContaining(`the driver of h1 broke a rule of its ${nic}`)]);
  });
});

test.each([
  ['enc28j60', 'w5500', '', true],
  ['enc28j60', 'w5500', 'duplex: full', false],
  ['enc28j60', 'enc28j60', 'duplex: full', false],
  ['w5500', 'w5500', '', false],
  ['w5500', 'w5500', 'duplex: half, rate: 100Mbps', true],
])('a cable from %s to %s with { %s } is half duplex: %s', (a, b, settings, half) => {
  const text = `
    nodes: { A: { type: host, nic: ${a} }, B: { type: host, nic: ${b} } }
    links: [{ cable: [A, B], ${settings} }]
    traffic: [{ from: A, to: B, send: 40, at: 100ms }, { from: B, to: A, send: 40, at: 100ms }]`;
  const { nodes, warnings } = run(text);
  expect(loadScenario({ text, file: 'test.yaml' }).media[0].kind).toBe(half ? 'wire' : 'duplex');
  expect([nodes.A.received, nodes.B.received, warnings]).toEqual([40, 40, []]);
});

test.each([
  ['nic: enc28j60', 'rate: 100Mbps', '', /:2:.*the enc28j60 of A runs at 10 Mb\/s, not 100 Mb\/s/],
  ['nic: w5500', 'rate: 1Gbps', '', /runs at 10 Mb\/s or 100 Mb\/s, not 1 Gb\/s/],
  ['nic: w5500, mtu: 9000', '', '', /no jumbo frames/],
  ['nic: enc28j60', 'access: { protocol: aloha }', '', /cannot use aloha/],
  ['', '', 'faults: [{ node: A, chip: reset }]', /A has no chip/],
  ['nic: w5500', '', 'faults: [{ node: A, port: 2, chip: reset }]', /port 2 of A has no chip/],
  ['nic: w5500', '', 'faults: [{ node: A, port: 1 }]', /"port" says which chip/],
])('refuses { %s } on { %s } with %s', (node, link, rest, message) => {
  const attempt = () =>
    run(`nodes: { A: { type: host, ${node} }, B: { type: host } }\nlinks: [{ cable: [A, B], ${link} }]\n${rest}`);
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(message);
});
