import { describe, expect, it } from 'vitest';
import { eventsOf, ns, run } from '../../../support/scenario.js';

const MEDIA = {
  'a full-duplex cable': '{ name: wire, cable: [A, B], EXTRA }',
  'a half-duplex cable': '{ name: wire, cable: [A, B], duplex: half, EXTRA }',
  'a bus': '{ name: wire, bus: [A, B], EXTRA }',
};
const two = (link, rest, extra = '', hosts = '') => `
  nodes: { A: { type: host }, B: { type: host, ${hosts} } }
  links: [${link.replace('EXTRA', extra)}]
  ${rest}`;
const cable = (rest, hosts) => two(MEDIA['a full-duplex cable'], rest, '', hosts);
const EVERY_MS = 'traffic: [{ from: A, to: B, send: 10, every: 1ms }]';

describe.each(Object.entries(MEDIA))('faults on %s', (_, link) => {
  const faulty = (faults, rest = EVERY_MS) => run(two(link, `${rest}\n  faults: [${faults}]`));

  it('lose what is sent while the link is down, and what was in flight', () => {
    const { traffic, nodes } = faulty('{ at: 2.02ms, link: wire, state: down }, { at: 5ms, link: wire, state: up }');
    expect([traffic[0].offered, traffic[0].delivered, nodes.A.sent, nodes.B.received]).toEqual([10, 7, 7, 7]);
    expect(nodes.A.drops.linkDown).toBeGreaterThanOrEqual(2);
  });

  it('drop and corrupt exactly the next frames', () => {
    const { nodes, links } = faulty('{ at: 0, link: wire, drop: 2 }, { at: 5ms, link: wire, corrupt: 3 }');
    expect([nodes.A.sent, nodes.B.received, nodes.B.drops.badFcs, links.wire.frames]).toEqual([10, 5, 3, 5]);
  });

  it('bring a node back with empty tables and its counters', () => {
    const pings = 'traffic: [{ from: A, to: B, ping: 1 }, { from: A, to: B, send: 4, every: 1s }]';
    const { nodes } = faulty('{ at: 0.5s, node: B, state: off }, { at: 2.5s, node: B, state: on }', pings);
    // On a cable A's link goes down with B, and takes its ARP entry along.
    expect([nodes.A.arp.length, nodes.B.arp, nodes.B.received]).toEqual([link.includes('bus') ? 1 : 0, [], 4]);
  });

  it('let a saturating sender go on after it was off', () => {
    const saturate = 'traffic: [{ from: A, to: B, saturate: true, until: 30ms }]';
    const { traffic } = faulty('{ at: 10ms, node: A, state: off }, { at: 20ms, node: A, state: on }', saturate);
    expect(Math.abs(traffic[0].delivered - 0.02 * 14_881)).toBeLessThan(4);
  });

  it('end a saturating sender on time although its link stays down', () => {
    const saturate = 'traffic: [{ from: A, to: B, saturate: true, until: 5ms }]';
    const report = faulty('{ at: 1ms, link: wire, state: down }', saturate);
    expect([report.duration, report.warnings]).toEqual([0.005, []]);
  });

  it('keep what arrives during a stall as far as the buffer goes', () => {
    const burst = 'traffic: [{ from: A, to: B, send: 10, size: 1518 }]';
    const { nodes, traffic } = faulty('{ at: 0, node: B, stall: 50ms }', burst);
    expect([nodes.B.received, nodes.B.drops.overflow, traffic[0].lastAt]).toEqual([5, 5, 0.05]);
  });

  it('with bit errors, spoil the share of frames that the rate gives', () => {
    const { nodes } = run(two(link, 'traffic: [{ from: A, to: B, send: 10000, size: 125 }]', 'ber: 1e-3'));
    // (1 - 0.001)^1000 is 0.3677, with a standard deviation of 48 frames.
    expect(Math.abs(nodes.B.received - 3677)).toBeLessThan(150);
    expect(nodes.B.received + nodes.B.drops.badFcs).toBe(10_000);
  });
});

describe('hubs', () => {
  const hubs = (faults) =>
    run(`
    nodes: { h: { type: host, count: 4 }, H: { type: hub, count: 2 } }
    links: [{ cable: [h1, H1] }, { cable: [h2, H1] }, { name: trunk, cable: [H1, H2] }, { cable: [h3, H2] }, { cable: [h4, H2] }]
    traffic: [{ from: h1, to: broadcast, send: 1, at: 1ms }]
    faults: [${faults}]`);

  it.each([
    ['', [1, 1, 1]],
    ['{ link: trunk, state: down }', [1, 0, 0]],
    ['{ link: trunk, corrupt: 1 }', [1, 0, 0]],
    ['{ node: H2, state: off }', [1, 0, 0]],
    ['{ node: H1, state: off }', [0, 0, 0]],
  ])('pass on only what gets through %s', (faults, received) => {
    expect([2, 3, 4].map((n) => hubs(faults).nodes[`h${n}`].received)).toEqual(received);
  });
});

describe('traffic', () => {
  it('loses nothing in the sender’s queue, and takes turns between items', () => {
    const { traffic, nodes } = run(
      cable('traffic: [{ from: A, to: B, send: 500 }, { from: A, to: B, send: 500 }, { from: A, to: B, ping: 1 }]'),
    );
    expect([traffic.map(({ delivered }) => delivered), nodes.A.drops.queueFull]).toEqual([[500, 500, 1], 0]);
    expect(Math.abs(traffic[0].lastAt - traffic[1].lastAt)).toBeLessThan(300e-6);
  });

  it('offers a Poisson load whose delay is that of an M/D/1 queue', () => {
    const { traffic, links } = run(cable('duration: 10s\n  traffic: [{ from: A, to: B, load: 0.4, size: 105 }]'));
    // Each frame holds the link for 100 µs, of which 90.4 µs pass before it has arrived.
    const busy = 0.4 * (125 / 105);
    expect(links.wire.utilization).toBeCloseTo(0.2, 2);
    expect(traffic[0].senders.A.delay.mean * 1e6).toBeCloseTo(90.45 + (100 * busy) / (2 * (1 - busy)), -0.7);
  });

  it('counts an overload as offered, and warns of it on a shared medium', () => {
    const { traffic, warnings } = run(
      two(MEDIA['a bus'], 'duration: 1s\n  traffic: [{ from: A, to: B, load: 3, size: 1250 }]'),
    );
    expect(Math.abs(traffic[0].offered - 3000)).toBeLessThan(200);
    expect(warnings).toEqual([expect.stringContaining('wire is overloaded')]);
  });

  it('gives the 99th percentile of the delay, and Jain’s index', () => {
    const { traffic, links } = run(
      cable('traffic: [{ from: A, to: B, send: 300, every: 1ns }, { from: B, to: A, send: 100 }]'),
    );
    const exact = 296 * 67_200 + 57_650 - 296;
    expect(ns(traffic[0].senders.A.delay.p99) / exact).toBeGreaterThanOrEqual(1);
    expect(ns(traffic[0].senders.A.delay.p99) / exact).toBeLessThan(1.008);
    expect(links.wire.fairness).toBeCloseTo(400 ** 2 / (2 * (300 ** 2 + 100 ** 2)), 12);
  });

  it('sends a written frame with padding and FCS, and knows it again', () => {
    const report = run(cable('traffic: [{ from: A, frame: "FF-FF-FF-FF-FF-FF 0200 0000 0001 88b5 cafe" }]'), {
      events: true,
    });
    expect([eventsOf(report, 'rx', 'B')[0].size, report.traffic[0].delivered]).toEqual([64, 1]);
  });

  it('does not credit a frame to a station that only overhears it', () => {
    const { nodes, traffic } = run(
      cable('traffic: [{ from: A, to: "02:00:00:00:00:77", send: 1 }]', 'promiscuous: true'),
    );
    expect([nodes.B.received, traffic[0].delivered, traffic[0].lastAt]).toEqual([1, 0, null]);
  });

  it('carries jumbo frames only where the mtu allows', () => {
    const { nodes } = run(`
      nodes: { A: { type: host, mtu: 9000 }, B: { type: host, mtu: 9000 }, C: { type: host }, S: { type: switch, mtu: 9000 } }
      links: [{ cable: [A, S] }, { cable: [B, S] }, { cable: [C, S] }]
      traffic: [{ from: A, to: broadcast, send: 1, size: 9018 }, { from: A, to: B, ping: 1, data: 8972 }]`);
    expect([nodes.A.pings.answered, nodes.C.drops.oversize]).toEqual([1, 1]);
  });

  it('waits for an unanswered ping until its time-out', () => {
    const { duration, traffic, nodes } = run(cable('traffic: [{ from: A, to: 10.0.0.99, ping: 2 }]'));
    expect([duration, traffic[0].failures.timedOut, nodes.A.drops.unresolved]).toEqual([6, 2, 2]);
  });
});

describe('a run', () => {
  const busy = (more = '') => `
    duration: 50ms
    nodes: { ${more} h: { type: host, count: 3 } }
    links: [{ bus: [h] }]
    traffic: [{ from: h, to: broadcast, load: 0.7 }]`;
  const draws = (report) => eventsOf(report, 'backoff').map(({ t, node, slots }) => [t, node, slots]);

  it('is the same for one seed, watched or not, and another for another', () => {
    const { events, ...watched } = run(busy(), { events: true });
    expect(watched).toEqual(run(busy()));
    expect(events).toEqual(run(busy(), { events: true }).events);
    expect(run(busy(), { seed: 2 }).nodes).not.toEqual(watched.nodes);
  });

  it('keeps each node’s draws when a node is added', () => {
    const before = draws(run(busy(), { events: true }));
    expect(before.length).toBeGreaterThan(20);
    expect(draws(run(busy('new: { type: host },'), { events: true }))).toEqual(before);
  });

  it('scales a node’s timers with its clock', () => {
    const report = run(cable('traffic: [{ from: B, to: 10.0.0.99, ping: 1 }]', 'clock: 1.25'), { events: true });
    expect(eventsOf(report, 'tx-start').map(({ t }) => t)).toEqual([0, 0.8, 1.6]);
  });

  it('still works after 200 days, when time is no longer exact', () => {
    expect(run(cable('traffic: [{ from: A, to: B, ping: 3, every: 100d }]')).nodes.A.pings.answered).toBe(3);
  });

  const loop = (rest) => `
    nodes: { A: { type: host }, S: { type: switch, count: 3 } }
    links: [{ cable: [A, S1] }, { cable: [S1, S2] }, { cable: [S2, S3] }, { cable: [S3, S1] }]
    traffic: [{ from: A, to: broadcast, send: 1 }, { from: A, to: broadcast, send: 1, at: 1d }]
    ${rest}`;

  it('stops in a switch loop and names it', () => {
    const { warnings, duration } = run(loop(''));
    expect(duration).toBeLessThan(1);
    expect(warnings.at(-1)).toMatch(/stopped.*loop S\d → S\d → S\d → S\d/);
  });

  it('shows the storm for as long as its duration', () => {
    const { warnings, duration, nodes } = run(loop('duration: 100ms'));
    expect([duration, warnings]).toEqual([0.1, [expect.stringContaining('a loop without spanning tree')]]);
    expect(nodes.A.received).toBeGreaterThan(1000);
  });

  it('sees no loop in two links of different VLANs', () => {
    const { warnings } = run(`
      nodes: { S: { type: switch, count: 2, ports: { 1: { vlan: 1 }, 2: { vlan: 2 } } } }
      links: [{ cable: [S1.1, S2.1] }, { cable: [S1.2, S2.2] }]`);
    expect(warnings).toEqual([]);
  });

  it('warns of an address that is used twice', () => {
    const { warnings } = run(`
      nodes: { A: { type: host, ip: 10.0.0.5/8, mac: "02:00:00:00:00:09" }, B: { type: host, ip: 10.0.0.5/8, mac: "02:00:00:00:00:09" } }
      links: [{ cable: [A, B] }]`);
    expect(warnings).toEqual([
      'the MAC address 02:00:00:00:00:09 is used twice: by A, B',
      'the IP address 10.0.0.5 is used twice: by A, B',
    ]);
  });
});
