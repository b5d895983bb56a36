// The rules of RFC 1122 and RFC 1812 about whom to answer and what to forward.
import { describe, expect, it } from 'vitest';
import { withUdp } from '../../../host-sim/scenario/plan/ip-services.js';
import {
  BROADCAST,
  checksum,
  counting,
  echo,
  ethernet,
  icmp,
  ip,
  ipv4,
  join,
  station,
  u16,
  udp,
} from '../../support/frames.js';
import { rig } from '../../support/rig.js';

const [OWN, PEER, OTHER_PORT, FAR] = [1, 2, 3, 4].map(station);
const number = (text) => ip(text).readInt32BE();
const toUs = (packet, to = OWN) => ethernet(to, PEER, 0x0800, packet);
const ping = (from, to) => ipv4({ from, to }, echo(8, counting(8)));

function host(more = {}, options = { adapt: withUdp }) {
  const arp = { entries: { '10.0.0.2': PEER } };
  return rig({ type: 'host', mac: OWN, ip: '10.0.0.1/24', gateway: '10.0.0.2', arp, ...more }, options);
}

describe('a host', () => {
  it('sends a UDP checksum that comes to zero as all ones, since zero means none (RFC 768)', () => {
    const a = host();
    const header = join(ip('10.0.0.1'), ip('10.0.0.2'), u16(17), u16(10), u16(7), u16(9), u16(10));
    a.node.scratch.bytes.set(u16(checksum(header)), 42);
    a.node.udp.send(a.node.scratch, 7, number('10.0.0.2'), 9, 2);
    expect(a.port[1].take()[0].readUInt16BE(40)).toBe(0xffff);
  });

  it.each(['255.255.255.255', '10.0.0.255'])('sends to %s as a broadcast, with no gateway', (to) => {
    const a = host({ gateway: undefined });
    a.node.sendPacket(a.node.scratch, 0, number(to), 253, 0);
    expect(a.port[1].take()).toEqual([
      ethernet(BROADCAST, OWN, 0x0800, ipv4({ from: '10.0.0.1', to, protocol: 253 }, [])),
    ]);
  });

  it('sends nothing before it has an address, and counts why', () => {
    const a = rig({ type: 'host', ip: 'dhcp' });
    a.node.sendPacket(a.node.scratch, 0, number('10.0.0.2'), 253, 0);
    expect([a.counts(), a.drops()]).toEqual([[0], { noAddress: 1 }]);
  });

  it('answers a broadcast ping from its own subnet only', () => {
    const a = host();
    a.port[1].receive(toUs(ping('10.9.0.2', '255.255.255.255'), BROADCAST));
    expect([a.counts(), a.drops()]).toEqual([[0], { badSource: 1 }]);
  });

  it('has no broadcast address in a subnet of two (RFC 3021)', () => {
    const a = host({ ip: '10.0.0.2/31', gateway: undefined, arp: { entries: { '10.0.0.3': PEER } } });
    a.port[1].receive(toUs(ping('10.0.0.3', '10.0.0.2')));
    expect(a.port[1].take().map((frame) => frame[0])).toEqual([2]);
  });

  it('counts an ICMP type that it does not know', () => {
    const a = host();
    a.port[1].receive(toUs(ipv4({ from: '10.0.0.2', to: '10.0.0.1' }, icmp(13, 0, counting(16)))));
    expect([a.counts(), a.drops()]).toEqual([[0], { unsupported: 1 }]);
  });

  it('sends no ICMP error to an address that is no one station', () => {
    const a = host();
    a.port[1].receive(toUs(udp({ from: '224.0.0.9', to: '10.0.0.1', fromPort: 1, toPort: 2 }, [])));
    expect([a.counts(), a.drops()]).toEqual([[0], { badSource: 1 }]);
  });

  it('forgets what it knew of an address that becomes its own', () => {
    const a = host();
    a.node.port.setAddress(number('10.0.0.2'), -256);
    expect(a.arp()).toEqual([]);
  });

  it('takes a new mask for the same address', () => {
    const a = host();
    a.node.port.setAddress(number('10.0.0.1'), number('255.0.0.0'));
    expect(a.node.port.isOnLink(number('10.9.0.1'))).toBe(true);
  });

  it('drops a packet that would wait for ARP when no buffer is free', () => {
    const a = host({ buffers: 1 });
    for (const to of ['10.0.0.7', '10.0.0.8']) a.node.sendPacket(a.node.scratch, 0, number(to), 253, 0);
    expect(a.drops()).toEqual({ noBuffer: 1 });
  });

  it('asks ARP for no address that is its own', () => {
    const a = host();
    a.node.sendPacket(a.node.scratch, 0, number('10.0.0.1'), 253, 0);
    expect([a.counts(), a.drops()]).toEqual([[0], { unresolved: 1 }]);
  });
});

describe('a router', () => {
  const ports = { 1: { ip: '10.0.0.1/24', mac: OWN }, 2: { ip: '10.2.0.1/24', mac: OTHER_PORT } };
  const router = () =>
    rig({ type: 'router', ports, arp: { entries: { '10.0.0.2': PEER, '10.2.0.2': FAR } } }, { adapt: withUdp });

  it('forwards a packet without the padding that it came with, and counts it', () => {
    const r = router();
    const packet = (ttl) => ipv4({ from: '10.0.0.2', to: '10.2.0.2', ttl }, counting(40));
    r.port[1].receive(toUs(join(packet(9), counting(50))));
    expect([r.port[2].take(), r.runtime.forwarded]).toEqual([[ethernet(FAR, OTHER_PORT, 0x0800, packet(8))], 1]);
  });

  it("forwards nothing that claims to come from the router's own address", () => {
    const r = router();
    r.port[1].receive(toUs(ping('10.2.0.1', '10.2.0.2')));
    expect([r.counts(), r.drops()]).toEqual([[0, 0], { badSource: 1 }]);
  });

  it('reports a closed port from the address that the datagram went to', () => {
    const r = router();
    r.port[1].receive(toUs(udp({ from: '10.0.0.2', to: '10.2.0.1', fromPort: 1, toPort: 2 }, [])));
    expect(r.port[1].take()[0].subarray(26, 30)).toEqual(ip('10.2.0.1'));
  });

  it('sends itself no error when its own packet finds nobody', () => {
    const r = router();
    r.node.sendPacket(r.node.scratch, 0, number('10.2.0.77'), 253, 8);
    r.until(60);
    expect(r.drops()).toEqual({ unresolved: 1 });
  });

  it('sends its own broadcast by its first port', () => {
    const r = router();
    r.node.sendPacket(r.node.scratch, 0, number('255.255.255.255'), 253, 0);
    expect(r.counts()).toEqual([1, 0]);
  });
});
