import { describe, expect, it } from 'vitest';
import { simulate } from '../../../../dist/host-sim/index.js';
import { eventsOf, ns, run } from '../../../support/scenario.js';

/** A and B are 900 m apart, with four boxes of 20 bit times between them. */
const chain = (type, rest) => `
  nodes:
    A: { type: host, draws: [0] }
    B: { type: host, draws: [1] }
    X: { type: ${type}, count: 4, delay: 20bit }
  links:
${['A', 'X1', 'X2', 'X3', 'X4'].map((from, i) => `    - { cable: [${from}, ${i < 4 ? `X${i + 1}` : 'B'}], length: 180m }`).join('\n')}
  traffic:
    - { from: A, to: B, send: 1, size: 117 }
    ${rest}`;

/** A starts at 0, and B a little later. */
const pair = ({ apart, start, size = 64, link = '' }) =>
  run(
    `
    nodes: { A: { type: host }, B: { type: host } }
    links: [{ bus: { A: 0m, B: ${apart} }, ${link} }]
    traffic:
      - { from: A, to: B, send: 1, size: ${size} }
      - { from: B, to: A, send: 1, size: ${size}, at: ${start} }`,
    { events: true },
  );

describe('worked problems', () => {
  const both = chain('hub', '- { from: B, to: A, send: 1, size: 117 }');

  it('through four hubs, both sense the collision at 12.5 µs and A delivers at 150.3 µs', () => {
    const report = run(both, { events: true });
    const times = (event, node) => eventsOf(report, event, node).map(({ t }) => ns(t));
    expect([times('collision', 'A'), times('backoff', 'A'), times('tx-start', 'A')]).toEqual([
      [12_500],
      [15_700],
      [0, 37_800],
    ]);
    expect([times('collision', 'B'), times('rx', 'B'), ns(report.duration)]).toEqual([[12_500], [150_300], 272_400]);
    expect(report.links.link3).toMatchObject({ frames: 2, collided: 2, utilization: expect.closeTo(1872 / 2724, 9) });
  });

  it('with jam and gap set to 0, A delivers at 137.5 µs', () => {
    expect(ns(run(both, { set: { 'access.jam': 0, 'access.gap': 0 } }).traffic[0].lastAt)).toBe(137_500);
  });

  it('through four store-and-forward switches, A delivers at 512.5 µs', () => {
    expect(ns(run(chain('switch', '')).traffic[0].lastAt)).toBe(512_500);
  });

  it('225 bit times apart with B starting at 224, A sees the collision at bit 449', () => {
    const report = pair({ apart: '4500m', start: '224bit' });
    expect(eventsOf(report, 'collision').slice(0, 2)).toMatchObject([
      { node: 'B', t: 22.5e-6 },
      { node: 'A', t: 44.9e-6, late: false },
    ]);
  });

  it('a draw of K = 4 after the fifth collision waits 204.8 µs', () => {
    const report = run(
      `
      nodes: { A: { type: host, draws: [0, 0, 0, 0, 4] }, B: { type: host, draws: [0, 0, 0, 0, 31] } }
      links: [{ bus: [A, B] }]
      traffic: [{ from: [A, B], to: broadcast, send: 1 }]`,
      { events: true },
    );
    const backoff = eventsOf(report, 'backoff', 'A').at(-1);
    expect(backoff).toMatchObject({ attempt: 5, slots: 4 });
    expect(ns(eventsOf(report, 'tx-start', 'A').at(-1).t - backoff.t)).toBe(204_800);
  });

  it.each([
    [64, '10Mbps', 6400],
    [64, '1Gbps', 64],
    [1024, '10Mbps', 102_400],
    [1024, '1Gbps', 1024],
  ])('the longest cable for %i bytes at %s is %i m', (size, rate, longest) => {
    // B starts in the last nanosecond before A's signal reaches it.
    const worstCase = (metres) =>
      pair({
        apart: `${metres}m`,
        start: `${4 * metres - 1}ns`,
        size,
        link: `rate: ${rate}, speed: 2.5e8, access: { slot: ${8 * size}bit }`,
      });
    const [fits, beyond] = [worstCase(longest), worstCase(longest + 1)];
    expect([eventsOf(fits, 'collision', 'A')[0].late, fits.warnings]).toEqual([false, []]);
    expect([eventsOf(beyond, 'collision', 'A')[0].late, beyond.warnings]).toEqual([
      true,
      [expect.stringContaining('too long')],
    ]);
    expect(beyond.nodes.A.lateCollisions).toBeGreaterThan(0);
  });

  it('on a far longer cable a sender does not notice, and its frame is lost', () => {
    const { nodes, traffic, links } = pair({ apart: '20km', start: '99us' });
    expect([nodes.A.collisions, nodes.A.sent, nodes.B.collisions, traffic[0].delivered]).toEqual([0, 1, 1, 0]);
    expect(links.link1).toMatchObject({ frames: 1, collided: 2 });
  });

  it('frames that cross in the middle of a long cable are ruined there only', () => {
    const { nodes } = run(`
      nodes: { A: { type: host }, M: { type: host }, B: { type: host } }
      links: [{ bus: [A, M, B], length: 20km }]
      traffic: [{ from: [A, B], to: broadcast, send: 1 }]`);
    expect([nodes.A.received, nodes.B.received, nodes.M.received, nodes.M.drops.badFcs]).toEqual([1, 1, 0, 1]);
  });

  it('four switches learn C and I only where their frames pass', () => {
    const { nodes } = run(`
      nodes: { C: { type: host }, D: { type: host }, I: { type: host }, S: { type: switch, count: 4 } }
      links:
        - cable: [C, S1.3]
        - cable: [S1.4, S4.1]
        - cable: [S4.2, S2.1]
        - cable: [D, S2.2]
        - cable: [S4.3, S3.1]
        - cable: [I, S3.4]
      traffic: [{ from: C, to: I, send: 1 }, { from: I, to: C, send: 1, at: 1ms }]`);
    expect([1, 2, 3, 4].map((n) => nodes[`S${n}`].portOf)).toEqual([
      { C: 3, I: 4 },
      { C: 1 },
      { C: 1, I: 4 },
      { C: 1, I: 3 },
    ]);
  });

  it('through a router the IP addresses stay and the MAC addresses change', () => {
    const { traffic, nodes } = run(`
      nodes:
        A: { type: host, ip: 10.1.0.2/24, gateway: 10.1.0.1 }
        B: { type: host, ip: 10.2.0.2/24, gateway: 10.2.0.1 }
        R: { type: router, ports: { 1: { ip: 10.1.0.1/24 }, 2: { ip: 10.2.0.1/24 } } }
      links: [{ cable: [A, R.1] }, { cable: [R.2, B] }]
      traffic: [{ from: A, to: B, ping: 2 }]`);
    const ips = { srcIp: '10.1.0.2', dstIp: '10.2.0.2' };
    expect(traffic[0].hops).toMatchObject([
      { node: 'R', src: nodes.A.mac, dst: nodes.R.ports[1].mac, ttl: 64, ...ips },
      { node: 'B', src: nodes.R.ports[2].mac, dst: nodes.B.mac, ttl: 63, ...ips },
    ]);
  });
});

describe('throughput', () => {
  function saturated(count, size, seconds, link = { bus: ['h', 'R'], length: '500m' }) {
    const { links, nodes } = simulate({
      duration: `${seconds}s`,
      nodes: { h: { type: 'host', count }, ...(count === 1 && { R: { type: 'host' } }) },
      links: [count === 1 ? link : { bus: ['h'], length: '500m' }],
      traffic: [{ from: 'h', to: 'broadcast', saturate: true, size }],
    });
    const total = (counter) => Object.values(nodes).reduce((sum, node) => sum + node[counter], 0);
    return { rate: links.link1.frames / seconds, collisions: total('collisions') / total('sent') };
  }
  const within = (share, actual, expected) => expect(Math.abs(actual / expected - 1)).toBeLessThan(share);

  it.each([
    [64, 14_880.95],
    [1518, 812.74],
  ])('one sender of %i bytes reaches %f frames/s, to the frame', (size, rate) => {
    for (const link of [undefined, { cable: ['h', 'R'] }])
      expect(Math.abs(saturated(1, size, 10, link).rate - rate)).toBeLessThan(0.11);
  });

  it.each([
    [2, 64, 14_820, undefined],
    [2, 1518, 810, undefined],
    [10, 64, 14_390, 0.12],
    [10, 1518, 796, 1.6],
  ])('%i stations with %i bytes reach %i frames/s within 1 %%', (count, size, rate, collisions) => {
    const result = saturated(count, size, size === 64 ? 20 : 60);
    within(0.01, result.rate, rate);
    // The reference gives the collisions only roughly. docs/accuracy.md has ours.
    if (collisions) within(0.1, result.collisions, collisions);
  });

  it('two fresh stations that start together collide 1.6416 times on average', () => {
    const rounds = 50_000;
    const { nodes } = simulate({
      nodes: { h: { type: 'host', count: 2 } },
      links: [{ bus: ['h'] }],
      traffic: [{ from: 'h', to: 'broadcast', send: rounds, every: '1s' }],
    });
    within(0.01, nodes.h1.collisions / rounds, 1.6416);
  });
});
