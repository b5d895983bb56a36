import { describe, expect, test } from 'vitest';
import { simulate } from '../../../../host-sim/index.js';
import { eventsOf } from '../../../support/scenario.js';
import { TURNS, hostsOn, logged, transmissions } from './rig.js';

const from = (report, time) => ({ events: report.events.filter(({ t }) => t >= time) });
const callers = (report, control) => transmissions(report).filter((text) => text.endsWith(control));

test('the token goes round, and a holder sends no more than `hold`', () => {
  const traffic = [{ from: 'h2', to: 'h1', send: 3, size: 100 }];
  expect(transmissions(logged(hostsOn('bus', 3, { protocol: 'token', hold: 250 }, { traffic }))).join()).toBe(
    'h1 token,h2 data,h2 data,h2 token,h3 token,h1 token,h2 data',
  );
});

test('the master polls each station in turn', () => {
  const traffic = [{ from: ['h1', 'h3'], to: 'h2', send: 1 }];
  expect(transmissions(logged(hostsOn('bus', 3, 'polling', { traffic }))).join()).toBe(
    'h1 data,h1 poll,h2 done,h1 poll,h3 data',
  );
});

test('a token that the link loses is sent again', () => {
  const report = logged(hostsOn('bus', 3, 'token', { duration: '300us', faults: [{ link: 'link1', drop: 1 }] }));
  expect(transmissions(report).slice(0, 3)).toEqual(['h1 token', 'h1 token', 'h2 token']);
});

describe.each(TURNS)('%s', (protocol) => {
  test('a station that leaves in its turn is replaced and passed over, and has turns again when it is back', () => {
    const faults = [
      { node: 'h1', state: 'off', at: '1ms' },
      { node: 'h1', state: 'on', at: '10ms' },
    ];
    const traffic = [
      { from: 'h1', to: 'h2', send: 2, size: 1518 },
      { from: 'h3', to: 'h2', send: 1, at: '5ms' },
      { from: 'h1', to: 'h2', send: 1, at: '11ms' },
    ];
    const report = logged(hostsOn('bus', 3, protocol, { traffic, faults }));
    expect(eventsOf(report, 'lead').map(({ node }) => node)).toEqual(['h1', 'h2']);
    expect(eventsOf(report, 'skip').map(({ seat }) => seat)).toEqual([0]);
    expect(report.traffic[1].lastAt).toBeLessThan(0.0055);
    expect(report.traffic[2].lastAt).toBeLessThan(0.0115);
  });

  test.each([0, 7, 13, 29, 41])('two leaders become one when the halves of a network join after %d µs more', (more) => {
    const report = logged({
      duration: '12ms',
      access: { protocol },
      nodes: { a: { type: 'host', count: 2 }, b: { type: 'host', count: 2 }, H: { type: 'hub', count: 2 } },
      links: [{ cable: ['a', 'H1'] }, { cable: ['b', 'H2'] }, { name: 'joint', cable: ['H1', 'H2'] }],
      traffic: [{ from: ['a1', 'b1'], to: 'b2', send: 5, at: '7ms' }],
      faults: [
        { link: 'joint', state: 'down' },
        { link: 'joint', state: 'up', at: `${5000 + more}us` },
      ],
    });
    expect(eventsOf(report, 'lead').filter(({ t }) => t < 0.005)).toHaveLength(2);
    const later = from(report, 0.007);
    expect([...eventsOf(later, 'collision'), ...eventsOf(later, 'step-back'), ...eventsOf(later, 'lead')]).toEqual([]);
    const turns = callers(later, protocol === 'token' ? 'token' : 'done');
    const members = protocol === 'token' ? 4 : 3;
    expect(new Set(turns).size).toBe(members);
    expect(turns.slice(members)).toEqual(turns.slice(0, -members));
    expect(report.traffic[0].delivered).toBe(10);
  });

  test('a station that is alone just sends', () => {
    const report = simulate(hostsOn('bus', 1, protocol, { traffic: [{ from: 'h1', to: 'broadcast', send: 300 }] }));
    expect(report.nodes.h1.sent).toBe(300);
  });

  test.each([1, 2, 3, 4, 5])('eight stations find their own places among eight seats, with seed %d', (seed) => {
    const traffic = [{ from: 'h', to: 'broadcast', send: 3, at: '30ms' }];
    const report = logged(hostsOn('bus', 8, { protocol, seats: 8 }, { traffic, seed }));
    expect(report.nodes.h1.received).toBe(21);
    expect(eventsOf(from(report, 0.03), 'collision')).toEqual([]);
  });
});

test('on radio the master is the station that reaches all', () => {
  const report = logged({
    access: { protocol: 'polling' },
    nodes: { A: { type: 'host' }, B: { type: 'host' }, C: { type: 'host' } },
    links: [{ radio: { A: '0m', B: '80m', C: '160m' }, range: '100m' }],
    traffic: [{ from: ['A', 'C'], to: 'B', send: 20, size: 1000 }],
  });
  expect(new Set(callers(report, 'poll'))).toEqual(new Set(['B poll']));
  expect(report.links.link1).toMatchObject({ frames: 40, collided: 0 });
});
