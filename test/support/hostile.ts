// Each kind of node, and frames to be damaged for it.
import * as f from './frames.js';
import { frameOf, switchPorts } from './rig.js';

const OWN = f.station(1);
const PEER = f.station(2);
const pool = { from: '10.0.0.100', to: '10.0.0.103' };
const arp = { size: 2, entries: { '10.0.0.2': PEER } };
const stp = { hello: '100ms', maxAge: '200ms', forwardDelay: '10ms' };
export const NODES = {
  host: { type: 'host', mac: OWN, ip: '10.0.0.1/24', gateway: '10.0.0.2', arp },
  'small host': { type: 'host', mac: OWN, ip: '10.0.0.1/24', mtu: 68, buffers: 1, arp },
  'probing DHCP client': { type: 'host', mac: OWN, ip: 'dhcp', promiscuous: true, arp: { probe: true } },
  'named DHCP client': { type: 'host', mac: OWN, ip: 'dhcp', hostname: 'box', dns: '10.0.0.2' },
  'named member': {
    type: 'host',
    mac: OWN,
    ip: '10.0.0.1/24',
    arp,
    hostname: 'box',
    dns: '10.0.0.2',
    groups: '239.1.2.3',
  },
  'tagged host': { type: 'host', mac: OWN, ip: '10.0.0.1/24', arp, vlan: 5 },
  'DHCP server': { type: 'host', mac: OWN, ip: '10.0.0.1/24', dhcp: pool },
  router: { type: 'router', arp, ports: { 1: { ip: '10.0.0.1/24', mac: OWN, dhcp: pool }, 2: { ip: '10.1.0.1/24' } } },
  'VLAN router': { type: 'router', ports: { 1: { ip: '10.0.0.1/24', mac: OWN, vlans: { 5: { ip: '10.1.0.1/24' } } } } },
  switch: { type: 'switch', table: 2, delay: '1ms', ports: switchPorts(2) },
  bridge: { type: 'switch', stp, ports: switchPorts(2) },
  'VLAN bridge': { type: 'switch', stp, ports: { 1: { trunk: [1, 5] }, 2: { trunk: [1], native: 5 } } },
};

const addresses = { from: '10.0.0.2', to: '10.0.0.1' };
const packet = (bytes) => f.ethernet(OWN, PEER, 0x0800, bytes);
const message = (op, type, xid) =>
  f.dhcp({
    op,
    xid,
    chaddr: op === 1 ? PEER : OWN,
    yiaddr: '10.0.0.100',
    options: { 53: [type], 50: f.ip('10.0.0.100'), 51: f.u32(9), 54: f.ip('10.0.0.1'), 52: [3], 61: [1, 2] },
    file: { 6: f.ip('10.0.0.2'), 61: [3] },
    sname: { 121: [8, 10, 10, 0, 0, 2, 0, 10, 0, 0, 2] },
  });

const record = (name) => ({ name, data: f.ip('10.0.0.2') });
const multicastDns = (fields) =>
  f.ethernet(
    f.groupMac('224.0.0.251'),
    PEER,
    0x0800,
    f.udp({ ...addresses, to: '224.0.0.251', fromPort: 5353, toPort: 5353 }, f.dns(fields)),
  );

const LOOKED_UP = ['pc.local', 'pc.example'];

/** What a node's answers must repeat: its DHCP transaction, and its resolver's port and query. */
export function secretsOf({ node, services }) {
  const { ownPort = 1, ids = [] } = node.resolver ?? {};
  return { xid: services.at(-1)?.transaction ?? 0, port: ownPort, id: ids[1] ?? 0 };
}

/** Has a node with a resolver wait for answers. */
export function lookUp({ node }) {
  for (const name of node.resolver ? LOOKED_UP : []) node.resolver.lookUp(frameOf(f.dnsName(name), 256));
}

/** Sound frames of every kind. Noise alone would never get past the first checksum. */
export const seeds = ({ xid = 0, port = 1, id = 0 } = {}) => [
  f.arp({ sha: PEER, spa: '10.0.0.2', tpa: '10.0.0.1' }),
  packet(f.ipv4(addresses, f.echo(8, f.counting(20)))),
  packet(f.ipv4({ ...addresses, options: Array(40).fill(1) }, f.echo(8, []))),
  packet(f.ipv4(addresses, f.icmp(3, 1, f.counting(32)))),
  packet(f.ipv4({ ...addresses, to: '10.1.0.2', ttl: 2 }, f.echo(8, f.counting(1472)))),
  packet(f.udp({ ...addresses, fromPort: 1, toPort: 9 }, [1])),
  ...[1, 3, 4, 7, 8].map((type) => packet(f.udp({ ...addresses, fromPort: 68, toPort: 67 }, message(1, type)))),
  ...[2, 5, 6].map((type) => packet(f.udp({ ...addresses, fromPort: 67, toPort: 68 }, message(2, type, xid)))),
  f.igmp({ src: PEER, from: '10.0.0.2', type: 0x11, tenths: 1 }),
  multicastDns({ questions: [{ name: 'box.local' }], authorities: [record([0xc0, 12])] }),
  multicastDns({ flags: 0x8400, answers: [record('pc.local'), record(f.join([3], 'box', [0xc0, 15]))] }),
  packet(
    f.udp(
      { ...addresses, fromPort: 53, toPort: port },
      f.dns({ id, flags: 0x8180, questions: [{ name: 'pc.example' }], answers: [record([0xc0, 12])] }),
    ),
  ),
  ...[0, 5].map((vlan) => f.tagged(f.arp({ sha: PEER, spa: '10.0.0.2', tpa: '10.0.0.1' }), vlan)),
  f.tagged(packet(f.ipv4(addresses, f.echo(8, []))), 5),
  f.bpdu({ root: `0/${PEER}`, maxAge: 1, forwardDelay: 0.25 }),
  f.changeNotice(PEER),
  f.tagged(f.ethernet(f.BROADCAST, PEER), 5),
  f.ethernet(f.BROADCAST, PEER, 0x88b5, f.counting(1500)),
];

/** Makes the checksums right again, as a hostile sender would. */
export function mend(bytes) {
  const headerEnd = 14 + 4 * (bytes[14] & 15);
  if (bytes.length < headerEnd + 8 || bytes.length < 42 || bytes.readUInt16BE(12) !== 0x0800) return bytes;
  bytes.writeUInt16BE(f.checksum(bytes.fill(0, 24, 26).subarray(14, headerEnd)), 24);
  if (bytes[23] === 17) return bytes.fill(0, headerEnd + 6, headerEnd + 8);
  const icmp = bytes.fill(0, headerEnd + 2, headerEnd + 4).subarray(headerEnd, 14 + bytes.readUInt16BE(16));
  bytes.writeUInt16BE(f.checksum(icmp), headerEnd + 2);
  return bytes;
}

/** The spans of bytes that are worth damaging: headers and DNS, and the three fields of DHCP's options. */
export const SPANS = [
  [0, 60],
  [42, 100],
  [86, 98],
  [150, 160],
  [278, 315],
];
