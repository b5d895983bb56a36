import fc from 'fast-check';
import { expect, it } from 'vitest';
import { BROADCAST, arp, counting, echo, ethernet, icmp, ipv4, join, station } from '../../support/frames.js';
import { rig } from '../../support/rig.js';

const [LEFT, RIGHT, THIRD] = [0x101, 0x102, 0x103].map(station);
const [A, B, NEAR, FAR] = [1, 2, 3, 4].map(station);

function router(routes = []) {
  return rig({
    type: 'router',
    ports: {
      1: { ip: '10.1.0.1/24', mac: LEFT },
      2: { ip: '10.2.0.1/24', mac: RIGHT },
      3: { ip: '10.3.0.1/24', mac: THIRD },
    },
    arp: { entries: { '10.1.0.2': A, '10.2.0.2': B, '10.2.0.9': NEAR, '10.3.0.9': FAR } },
    routes,
  });
}

const packet = (to, more = {}) => ipv4({ from: '10.1.0.2', to, ...more }, echo(8, counting(30)));
const fromA = (bytes) => ethernet(LEFT, A, 0x0800, bytes);
const errorAbout = (bytes, type, code) =>
  ethernet(
    A,
    LEFT,
    0x0800,
    ipv4({ from: '10.1.0.1', to: '10.1.0.2' }, icmp(type, code, join([0, 0, 0, 0], bytes.subarray(0, 28)))),
  );

it('changes the MAC addresses and the TTL, and nothing else, with the checksum that a full sum gives', () => {
  const r = router([{ to: 'default', via: '10.2.0.9' }]);
  const check = (ttl, third, fourth) => {
    const to = `172.16.${third}.${fourth}`;
    r.port[1].receive(fromA(packet(to, { ttl })));
    expect(r.port[2].take()).toEqual([ethernet(NEAR, RIGHT, 0x0800, packet(to, { ttl: ttl - 1 }))]);
  };
  fc.assert(fc.property(fc.integer({ min: 2, max: 255 }), fc.nat(255), fc.nat(255), check), { seed: 1, numRuns: 300 });
  // Some of these bring the checksum to its edge, where one's complement has two zeros.
  const edge = packet('172.16.0.0', { ttl: 63 }).readUInt16BE(10);
  for (const low of [edge - 1, edge, edge + 1]) check(64, low >> 8, low & 255);
});

it('takes the longest prefix whose link is up', () => {
  const r = router([
    { to: '0.0.0.0/0', via: '10.2.0.9' },
    { to: '192.168.4.0/24', via: '10.2.0.2' },
    { to: '192.168.0.0/16', via: '10.3.0.9' },
  ]);
  const nextHop = (to) => {
    r.port[1].receive(fromA(packet(to)));
    return [...r.port[2].take(), ...r.port[3].take()].map((frame) => station(frame[5]));
  };
  expect(['192.168.4.7', '192.168.5.7', '8.8.8.8', '10.2.0.2'].flatMap(nextHop)).toEqual([B, FAR, NEAR, B]);
  r.port[3].client.linkChanged(false);
  expect(nextHop('192.168.5.7')).toEqual([NEAR]);
});

it.each([
  ['time exceeded', packet('10.2.0.2', { ttl: 1 }), 11, 'ttlExpired'],
  ['network unreachable', packet('10.9.0.2'), 3, 'noRoute'],
])('answers with %s', (_, bytes, type, reason) => {
  const r = router();
  r.port[1].receive(fromA(bytes));
  expect([r.port[1].take(), r.drops()]).toEqual([[errorAbout(bytes, type, 0)], { [reason]: 1 }]);
});

it('asks by ARP on the right port, and answers with host unreachable when nobody is there', () => {
  const r = router();
  r.port[1].receive(fromA(packet('10.2.0.77')));
  r.until(3);
  expect(r.port[2].take()).toEqual(Array(3).fill(arp({ sha: RIGHT, spa: '10.2.0.1', tpa: '10.2.0.77' })));
  expect(r.port[1].take()).toEqual([errorAbout(packet('10.2.0.77', { ttl: 63 }), 3, 1)]);
});

it('answers a ping to any of its addresses from that address, whatever the TTL', () => {
  const r = router();
  r.port[1].receive(fromA(packet('10.2.0.1', { ttl: 1 })));
  expect(r.port[1].take()).toEqual([
    ethernet(A, LEFT, 0x0800, ipv4({ from: '10.2.0.1', to: '10.1.0.2' }, echo(0, counting(30)))),
  ]);
});

it.each([
  ['an ICMP error', fromA(ipv4({ from: '10.1.0.2', to: '10.9.0.2' }, icmp(3, 1, counting(32)))), 'noRoute'],
  ['a link-layer broadcast', ethernet(BROADCAST, A, 0x0800, packet('10.2.0.2')), 'notForUs'],
  ["another subnet's broadcast", fromA(packet('10.2.0.255')), 'notForUs'],
  ['a multicast', fromA(packet('224.0.0.5')), 'notForUs'],
  ['a source of 0.0.0.0', fromA(packet('10.2.0.2', { from: '0.0.0.0' })), 'badSource'],
  ['a later fragment with no route', fromA(packet('10.9.0.2', { fragment: 185 })), 'noRoute'],
  ['a later fragment with no time to live', fromA(packet('10.2.0.2', { fragment: 185, ttl: 1 })), 'ttlExpired'],
  ['a fragment for itself', fromA(packet('10.1.0.1', { fragment: 0x2000 })), 'ipFragment'],
  ['a link-local source', fromA(packet('10.2.0.2', { from: '169.254.7.7' })), 'badSource'],
  ['a link-local destination', fromA(packet('169.254.7.7')), 'notForUs'],
  ['a loopback source', fromA(packet('10.2.0.2', { from: '127.0.0.1' })), 'badSource'],
  ['a loopback destination', fromA(packet('127.0.0.1')), 'notForUs'],
  ['a reserved destination', fromA(packet('240.0.0.1')), 'notForUs'],
  ["another subnet's broadcast address as source", fromA(packet('10.2.0.2', { from: '10.3.0.255' })), 'badSource'],
  ["a subnet's own address", fromA(packet('10.2.0.0')), 'notForUs'],
])('neither forwards nor answers %s', (_, frame, reason) => {
  const r = router();
  r.port[1].receive(frame);
  expect([r.counts(), r.drops()]).toEqual([[0, 0, 0], { [reason]: 1 }]);
});

it.each([0x2000, 0x2000 + 185, 370])('forwards a fragment with the field %i as it is', (fragment) => {
  const r = router();
  r.port[1].receive(fromA(packet('10.2.0.2', { fragment })));
  expect(r.port[2].take()).toEqual([ethernet(B, RIGHT, 0x0800, packet('10.2.0.2', { fragment, ttl: 63 }))]);
});

it('sends a burst of 20 errors at most, and then 50 a second', () => {
  const r = router();
  const flood = () => {
    for (let i = 0; i < 100; i++) r.port[1].receive(fromA(packet('10.9.0.2')));
    return r.counts()[0];
  };
  expect([flood(), (r.until(0.1), flood())]).toEqual([20, 5]);
});
