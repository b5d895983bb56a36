// RFC 1122 and RFC 3927, for a host with and without UDP.
import { describe, expect, it } from 'vitest';
import { withUdp } from '../../../host-sim/scenario/plan/ip-services.js';
import { BROADCAST, arp, echo, ethernet, icmp, ip, ipv4, join, readArp, station, udp } from '../../support/frames.js';
import { rig } from '../../support/rig.js';

const [OWN, PEER] = [1, 2].map(station);
const inbound = { from: '10.0.0.2', to: '10.0.0.1' };
const toUs = (packet, to = OWN) => ethernet(to, PEER, 0x0800, packet);
const datagram = (more) => udp({ ...inbound, fromPort: 1, toPort: 9, ...more }, [1, 2, 3]);
const unknown = (more) => ipv4({ ...inbound, protocol: 253, ...more }, Buffer.alloc(12));

describe.each([
  ['without', (plan) => plan],
  ['with', withUdp],
])('a host %s UDP', (_, adapt) => {
  const settings = { type: 'host', mac: OWN, ip: '10.0.0.1/24', gateway: '10.0.0.2' };
  const host = () => rig({ ...settings, arp: { entries: { '10.0.0.2': PEER } } }, { adapt });

  it.each([
    ['an unknown protocol', unknown(), 2],
    ['a closed port', datagram(), 3],
  ])('says that %s is unreachable', (_, packet, code) => {
    const a = host();
    a.port[1].receive(toUs(packet));
    const error = ipv4({ from: '10.0.0.1', to: '10.0.0.2' }, icmp(3, code, join([0, 0, 0, 0], packet.subarray(0, 28))));
    expect(a.port[1].take()).toEqual([ethernet(PEER, OWN, 0x0800, error)]);
  });

  const sources = ['0.0.0.0', '127.0.0.1', '224.0.0.1', '240.0.0.1', '10.0.0.255', '255.255.255.255', '10.0.0.1'];
  it.each([
    ...[unknown, datagram].flatMap((packet) => [
      ...sources.map((from) => [`from ${from}`, toUs(packet({ from }))]),
      ...['10.0.0.255', '255.255.255.255', '224.0.0.1'].map((to) => [`to ${to}`, toUs(packet({ to }))]),
      ['in a broadcast frame', toUs(packet(), BROADCAST)],
    ]),
    ['a ping in a broadcast frame', toUs(ipv4(inbound, echo(8, [])), BROADCAST)],
    ['with a wrong UDP checksum', toUs(datagram().fill(9, 30, 31))],
    ['a fragment', toUs(unknown({ fragment: 0x2000 }))],
    ['a redirect', toUs(ipv4(inbound, icmp(5, 1, join(ip('10.0.0.3'), unknown().subarray(0, 28)))))],
    ['reverse ARP', arp({ op: 3, sha: PEER, spa: '10.0.0.2', tha: OWN, tpa: '10.0.0.1' })],
  ])('counts a packet and is silent: %s', (_, frame) => {
    const a = host();
    a.port[1].receive(frame);
    expect([a.counts(), Object.values(a.drops())]).toEqual([[0], [1]]);
  });

  it.each(['127.0.0.1', '0.1.2.3', '240.0.0.1'])('never puts a packet for %s on the wire', (to) => {
    const a = host();
    a.node.pinger.ping(ip(to).readInt32BE(), 0, 1e9);
    expect([a.counts(), a.drops()]).toEqual([[0], { noRoute: 1 }]);
  });

  it('asks for a link-local address itself, not through its gateway', () => {
    const a = host();
    a.node.pinger.ping(ip('169.254.7.7').readInt32BE(), 0, 1e9);
    expect(a.port[1].take().map(readArp)).toEqual(['who has 169.254.7.7 tell 10.0.0.1']);
  });
});
