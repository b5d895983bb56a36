import { describe, expect, it } from 'vitest';
import { PingResult } from '../../../firmware/protocols/pinger.js';
import { withUdp } from '../../../host-sim/scenario/plan/ip-services.js';
import {
  BROADCAST,
  counting,
  echo,
  ethernet,
  icmp,
  ip,
  ipv4,
  join,
  sealed,
  station,
  tagged,
  udp,
} from '../../support/frames.js';
import { frameOf, rig } from '../../support/rig.js';

const OWN = station(1);
const PEER = station(2);
const GROUP = '01:00:5e:00:00:fb';
const settings = { type: 'host', mac: OWN, ip: '10.0.0.1/24', arp: { entries: { '10.0.0.2': PEER } } };
const host = (more = {}, options = {}) => rig({ ...settings, ...more }, options);
const toUs = (packet) => ethernet(OWN, PEER, 0x0800, packet);
const fromUs = (packet) => ethernet(PEER, OWN, 0x0800, packet);
const inbound = { from: '10.0.0.2', to: '10.0.0.1' };
const outbound = { from: '10.0.0.1', to: '10.0.0.2' };
const PEER_IP = ip('10.0.0.2').readInt32BE();

describe('frames', () => {
  it.each([
    [OWN, {}, 1],
    [BROADCAST, {}, 1],
    ['ff:ff:ff:ff:00:00', {}, 0],
    [station(9), {}, 0],
    [GROUP, {}, 0],
    [GROUP, { groups: [GROUP] }, 1],
    ['01:00:5e:00:00:fc', { groups: [GROUP] }, 0],
    [station(9), { promiscuous: true }, 1],
    [GROUP, { promiscuous: true }, 1],
  ])('to %s with %j: takes %i', (dst, more, taken) => {
    const a = host(more);
    a.port[1].receive(ethernet(dst, PEER));
    expect([a.runtime.received, a.drops()]).toEqual([taken, taken ? {} : { notForUs: 1 }]);
  });

  const ofSize = (size) => ethernet(OWN, PEER, 0x88b5, counting(size - 18));
  it.each([
    ['63 bytes', ofSize(64).subarray(0, 63), {}, { fragment: 1 }],
    ['1,518 bytes', ofSize(1518), {}, {}],
    ['1,519 bytes', ofSize(1519), {}, { oversize: 1 }],
    ['1,522 bytes with a tag', tagged(ofSize(1518), 0), {}, {}],
    ['a tag of a VLAN', tagged(ofSize(64), 5), {}, { vlan: 1 }],
    ['IPv6', ethernet(OWN, PEER, 0x86dd), {}, { unsupported: 1 }],
    ['1,523 bytes with a tag', tagged(ofSize(1519), 5), {}, { oversize: 1 }],
    ['a jumbo frame', ofSize(9018), { mtu: 9000 }, {}],
    ['a wrong FCS', join(ofSize(64).subarray(0, 60), [1, 2, 3, 4]), {}, { badFcs: 1 }],
    ['802.3 with LLC', ethernet(OWN, PEER, 46, [0x42, 0x42, 3]), {}, { unsupported: 1 }],
    ['a length beyond the frame', ethernet(OWN, PEER, 47), {}, { malformed: 1 }],
    ['neither length nor type', ethernet(OWN, PEER, 1501), {}, { malformed: 1 }],
  ])('judges %s', (_, bytes, more, drops) => {
    const a = host(more);
    a.port[1].receive(bytes);
    expect(a.drops()).toEqual(drops);
  });

  it('pads a short frame with zeros, whatever was in its buffer, and adds the FCS', () => {
    const a = host();
    const frame = frameOf(Buffer.alloc(64, 0xee));
    frame.size = 15 + 4;
    a.node.sendFrame(frame, 0);
    expect(a.port[1].take()).toEqual([sealed(Buffer.alloc(15, 0xee))]);
  });
});

describe('ping', () => {
  it.each([0, 1, 17, 56, 1471, 1472])('answers with the same %i bytes and a fresh TTL', (size) => {
    const a = host();
    a.port[1].receive(toUs(ipv4({ ...inbound, ttl: 3 }, echo(8, counting(size)))));
    expect(a.port[1].take()).toEqual([fromUs(ipv4(outbound, echo(0, counting(size))))]);
  });

  it('answers a request with IP options, and one to the broadcast address', () => {
    const a = host();
    a.port[1].receive(toUs(ipv4({ ...inbound, options: [1, 1, 1, 0] }, echo(8, counting(20)))));
    a.port[1].receive(ethernet(BROADCAST, PEER, 0x0800, ipv4({ ...inbound, to: '10.0.0.255' }, echo(8, counting(20)))));
    const answer = fromUs(ipv4(outbound, echo(0, counting(20))));
    expect(a.port[1].take()).toEqual([answer, answer]);
  });

  const request = echo(8, counting(56));
  const changed = (at, value) => ipv4(inbound, request).fill(value, at, at + 1);
  it.each([
    ['version 6', changed(0, 0x65), 'malformed'],
    ['a header of 16 bytes', changed(0, 0x44), 'malformed'],
    ['a truncated packet', ipv4(inbound, request).subarray(0, 60), 'malformed'],
    ['a wrong header checksum', changed(8, 9), 'badChecksum'],
    ['a wrong ICMP checksum', changed(40, 0xff), 'badChecksum'],
    ['half an ICMP header', ipv4(inbound, [8, 0, 0xf7, 0xff]), 'malformed'],
    ['a first fragment', ipv4({ ...inbound, fragment: 0x2000 }, request), 'ipFragment'],
    ['a last fragment', ipv4({ ...inbound, fragment: 0x0100 }, request), 'ipFragment'],
    ['another address', ipv4({ ...inbound, to: '10.0.0.9' }, request), 'notForUs'],
    ['a broadcast source', ipv4({ ...inbound, from: '10.0.0.255' }, request), 'badSource'],
    ['its own source', ipv4({ ...inbound, from: '10.0.0.1' }, request), 'badSource'],
    ['a source that it has no way to', ipv4({ ...inbound, from: '192.0.2.1' }, request), 'noRoute'],
  ])('drops and counts %s', (_, packet, reason) => {
    const a = host();
    a.port[1].receive(toUs(packet));
    expect([a.counts(), a.drops()]).toEqual([[0], { [reason]: 1 }]);
  });

  it('ends each of its own pings once: answered, refused, timed out or never sent', () => {
    const a = host();
    const ended = [];
    a.node.pinger.listeners.push({ pingEnded: (...news) => ended.push(news) });
    for (const target of [PEER_IP, PEER_IP, PEER_IP, ip('192.0.2.1').readInt32BE()]) a.node.pinger.ping(target, 4, 5e9);
    const [first, second] = a.port[1].take();
    const id = first.readUInt16BE(38);
    expect(first).toEqual(fromUs(ipv4(outbound, echo(8, [1, 1, 1, 1], id, 1))));
    a.until(1);
    for (let i = 0; i < 2; i++) a.port[1].receive(toUs(ipv4(inbound, echo(0, [1, 1, 1, 1], id, 1))));
    a.port[1].receive(toUs(ipv4(inbound, icmp(3, 1, join([0, 0, 0, 0], second.subarray(14, 42))))));
    a.until(9);
    expect(ended).toEqual([
      [4, PingResult.NotSent, 0],
      [1, PingResult.Answered, 1e9],
      [2, PingResult.Unreachable, 1e9],
      [3, PingResult.TimedOut, 5e9],
    ]);
    expect([a.node.pinger.sent, a.node.pinger.answered]).toEqual([4, 1]);
  });
});

describe('UDP', () => {
  function listening() {
    const a = host({}, { adapt: withUdp });
    const heard = [];
    a.node.udp.listen(7000, {
      datagramReceived: (frame, _, length) => heard.push([...frame.bytes.subarray(42, 42 + length)]),
    });
    return { a, heard };
  }
  const datagram = (toPort = 7000) => udp({ ...inbound, fromPort: 5000, toPort }, [1, 2, 3]);

  it.each([0, 3, 1472])('sends %i bytes with a right checksum', (size) => {
    const { a } = listening();
    a.node.scratch.bytes.set(counting(size), 42);
    a.node.udp.send(a.node.scratch, 7000, PEER_IP, 50_000, size);
    expect(a.port[1].take()).toEqual([fromUs(udp({ ...outbound, fromPort: 7000, toPort: 50_000 }, counting(size)))]);
  });

  it('refuses a datagram that would need fragments', () => {
    const { a } = listening();
    for (const size of [1473, 60_000]) a.node.udp.send(a.node.scratch, 7000, PEER_IP, 9, size);
    expect([a.counts(), a.drops()]).toEqual([[0], { oversize: 2 }]);
  });

  it('takes a datagram with a right checksum or none, and drops a wrong one or a wrong length', () => {
    const { a, heard } = listening();
    const packets = [
      datagram(),
      datagram().fill(0, 26, 28),
      datagram().fill(9, 28, 29),
      datagram().fill(12, 25, 26),
      datagram().fill(7, 25, 26),
    ];
    for (const packet of packets) a.port[1].receive(toUs(packet));
    expect(heard).toEqual([
      [1, 2, 3],
      [1, 2, 3],
    ]);
    expect(a.drops()).toEqual({ badChecksum: 1, malformed: 2 });
  });

  it('says that a port is closed, but not to a broadcast', () => {
    const { a } = listening();
    a.port[1].receive(toUs(datagram(9)));
    a.port[1].receive(
      ethernet(BROADCAST, PEER, 0x0800, udp({ ...inbound, to: '10.0.0.255', fromPort: 1, toPort: 9 }, [])),
    );
    expect(a.port[1].take()).toEqual([
      fromUs(ipv4(outbound, icmp(3, 3, join([0, 0, 0, 0], datagram(9).subarray(0, 28))))),
    ]);
    expect(a.drops()).toEqual({ noListener: 2 });
  });
});
