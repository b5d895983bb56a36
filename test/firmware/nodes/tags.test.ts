// 802.1Q on hosts and routers.
import { describe, expect, it } from 'vitest';
import { arp, counting, echo, ethernet, ipv4, join, station, tagged } from '../../support/frames.js';
import { rig } from '../../support/rig.js';
import { run } from '../../support/scenario.js';

const [OWN, PEER] = [1, 2].map(station);
const host = (more, options) => rig({ type: 'host', mac: OWN, ip: '10.0.0.1/24', ...more }, options);
const question = arp({ sha: PEER, spa: '10.0.0.2', tpa: '10.0.0.1' });
const answer = arp({ op: 2, sha: OWN, spa: '10.0.0.1', tha: PEER, tpa: '10.0.0.2' });
const ping = (size) => ethernet(OWN, PEER, 0x0800, ipv4({ from: '10.0.0.2', to: '10.0.0.1' }, echo(8, counting(size))));
const pong = (size) => ethernet(PEER, OWN, 0x0800, ipv4({ from: '10.0.0.1', to: '10.0.0.2' }, echo(0, counting(size))));

it('a host takes a tag with only a priority for none', () => {
  const a = host();
  [question, ping(1472)].forEach((frame) => a.port[1].receive(tagged(frame, 0xc000)));
  expect([a.port[1].take(), a.drops()]).toEqual([[answer, pong(1472)], {}]);
});

describe('a tagged host', () => {
  it('answers in its VLAN, at any priority and up to the full size', () => {
    const a = host({ vlan: 10 });
    [question, ping(1472)].forEach((frame) => a.port[1].receive(tagged(frame, 0x600a)));
    expect(a.port[1].take()).toEqual([answer, pong(1472)].map((frame) => tagged(frame, 10)));
  });

  it.each([
    ['no tag', question, 'vlan'],
    ['only a priority', tagged(question, 0xc000), 'vlan'],
    ['another VLAN', tagged(question, 11), 'vlan'],
    ['a second tag', tagged(tagged(question, 11), 10), 'vlan'],
    ['a wrong FCS', join(tagged(question, 10).subarray(0, -1), [0]), 'badFcs'],
    ['too many bytes', tagged(ping(1473), 10), 'oversize'],
  ])('drops and counts a frame with %s', (_, frame, reason) => {
    const a = host({ vlan: 10 });
    a.port[1].receive(frame);
    expect([a.counts(), a.drops()]).toEqual([[0], { [reason]: 1 }]);
  });
});

describe('a router with several VLANs on one port', () => {
  const network = (port, hardware = '') => `
    nodes:
      R: { type: router, ports: { 1: { ${port} } }${hardware} }
      S: { type: switch, ports: { 1: { trunk: [1, 10, 20] }, 2: { vlan: 10 }, 3: { trunk: [20] } } }
      A: { type: host, ip: 10.1.0.2/24, gateway: 10.1.0.1 }
      B: { type: host, ip: dhcp, vlan: 20${hardware} }
    links: [{ cable: [R.1, S.1] }, { cable: [A, S.2] }, { cable: [B, S.3] }]
    traffic: [{ from: A, to: B, ping: 2, data: 1400, at: 10s }, { from: A, to: R, ping: 1, at: 10s }]`;
  const vlans = 'vlans: { 10: { ip: 10.1.0.1/24 }, 20: { ip: 10.2.0.1/24, dhcp: { from: 10.2.0.9, to: 10.2.0.9 } } }';

  it.each([
    [vlans, null, ''],
    [`ip: 10.0.0.1/24, ${vlans}`, '10.0.0.1', ''],
    [vlans, null, ', board: pico, nic: enc28j60'],
  ])('serves each and routes between them, with %s', (port, ip, hardware) => {
    const { nodes, traffic, warnings } = run(network(port, hardware));
    expect([nodes.B.ip, traffic[0].delivered, traffic[1].hops[0].dstIp, warnings]).toEqual([
      '10.2.0.9',
      2,
      '10.1.0.1',
      [],
    ]);
    expect(nodes.R.ports[1]).toMatchObject({ ip, vlans: { 10: { ip: '10.1.0.1' }, 20: { ip: '10.2.0.1' } } });
  });

  it.each([
    ['vlans: { 4095: { ip: 10.1.0.1/24 } }', /VLANs are numbered from 1 to 4094/],
    ['vlans: { 10: { ip: 10.1.0.1/24 }, 20: { ip: 10.1.0.9/24 } }', /R.1 in VLAN 20 is in the same subnet as R.1/],
    ['mac: 02:00:00:00:00:09', /"ip" is missing/],
    [`dhcp: { from: 10.0.0.2, to: 10.0.0.3 }, ${vlans}`, /frames without a tag/],
  ])('refuses %s', (port, message) => {
    expect(() => run(network(port))).toThrow(message);
  });
});
