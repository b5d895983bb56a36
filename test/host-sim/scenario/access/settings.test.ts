import { expect, test } from 'vitest';
import { InputError, simulate } from '../../../../host-sim/index.js';
import { hostsOn } from './rig.js';

const traffic = [{ from: 'h1', to: 'h2', send: 1, size: 1000 }];
const LINKS = {
  bus: { bus: ['h'] },
  radio: { radio: ['h'] },
  bench: { bus: ['h'], phy: 'uart' },
  chain: { radio: { h1: '0m', h2: '80m', h3: '160m', h4: '240m' }, range: '100m' },
};

test.each([
  ['radio', { protocol: 'csma-cd' }, /cannot listen while it sends/],
  ['bench', { protocol: 'fdma' }, /no frequency bands/],
  ['bench', { protocol: 'cdma' }, /do not add up/],
  ['bench', { protocol: 'csma-ca' }, /made for radio/],
  ['chain', { protocol: 'token' }, /out of the range of h1/],
  ['chain', { protocol: 'polling' }, /master must reach every station/],
  ['bus', { protocol: 'alhoa' }, /unknown protocol "alhoa".*aloha/],
  ['bus', { protocol: 'aloha', persistence: 0.5 }, /aloha has no setting "persistence"; it has slot/],
  ['bus', { protocol: 'token', attempts: 3 }, /token has no setting "attempts"/],
  ['bus', { rts: true }, /csma-cd has no setting "rts"/],
  ['bus', { protocol: 'csma', persistence: 1.5 }, /from 0 to 1/],
  ['radio', { rts: 'often' }, /access.rts: .*true/],
  ['radio', { cwMin: 63, cwMax: 15 }, /"cwMax" cannot be less/],
  ['radio', { sifs: '50us', difs: '20us' }, /"difs" must be longer than "sifs"/],
  ['bus', { protocol: 'tdma', slot: '100us' }, /1000 bytes needs a slot of 816 µs/],
  ['bus', { protocol: 'tdma', hold: 500 }, /must hold a frame of 1000 bytes/],
  ['bus', { protocol: 'token', slot: '1us' }, /wait for a station to answer/],
  ['bus', { protocol: 'token', seats: 3 }, /3 seats are too few for 4 stations/],
  ['radio', { protocol: 'token', seats: 8 }, /cannot hear that another/],
])('on a %s, %j is refused', (link, access, reason) => {
  const run = () => simulate(hostsOn('bus', 4, access, { links: [LINKS[link]], traffic }));
  expect(run).toThrow(InputError);
  expect(run).toThrow(reason);
});

test('a protocol may be written as people write it', () => {
  for (const protocol of ['Slotted ALOHA', 'CSMA/CA', 'TDMA']) {
    expect(simulate(hostsOn('radio', 2, protocol, { traffic })).nodes.h2.received).toBe(1);
  }
});

test('tdma slots hold the frames of DHCP and of a trunk', () => {
  const report = simulate({
    access: { protocol: 'tdma' },
    nodes: {
      A: { type: 'host', ip: 'dhcp' },
      B: { type: 'host', ip: '10.0.0.1/24', dhcp: { from: '10.0.0.9', to: '10.0.0.9' } },
      S: { type: 'switch', count: 2, ports: { 1: { vlan: 5 }, 2: { trunk: [5] } } },
    },
    links: [{ cable: ['A', 'S1.1'] }, { cable: ['B', 'S2.1'] }, { bus: ['S1.2', 'S2.2'] }],
    traffic: [{ from: 'A', to: 'B', ping: 1, at: '15s' }],
  });
  expect(report.nodes.A).toMatchObject({ ip: '10.0.0.9', pings: { answered: 1 } });
});
