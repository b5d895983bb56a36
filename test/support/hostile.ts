// Each kind of node, and frames to be damaged for it.
import * as f from './frames.js';
import { switchPorts } from './rig.js';

const OWN = f.station(1);
const PEER = f.station(2);
const pool = { from: '10.0.0.100', to: '10.0.0.103' };
const arp = { size: 2, entries: { '10.0.0.2': PEER } };
const stp = { hello: '100ms', maxAge: '200ms', forwardDelay: '10ms' };
export const NODES = {
  host: { type: 'host', mac: OWN, ip: '10.0.0.1/24', gateway: '10.0.0.2', arp },
  'small host': { type: 'host', mac: OWN, ip: '10.0.0.1/24', mtu: 68, buffers: 1, arp },
  'probing DHCP client': { type: 'host', mac: OWN, ip: 'dhcp', promiscuous: true, arp: { probe: true } },
  'DHCP server': { type: 'host', mac: OWN, ip: '10.0.0.1/24', dhcp: pool },
  router: { type: 'router', arp, ports: { 1: { ip: '10.0.0.1/24', mac: OWN, dhcp: pool }, 2: { ip: '10.1.0.1/24' } } },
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
    options: { 53: [type], 50: f.ip('10.0.0.100'), 51: f.u32(9), 54: f.ip('10.0.0.1') },
  });

/** Sound frames of every kind. Noise alone would never get past the first checksum. */
export const seeds = (xid) => [
  f.arp({ sha: PEER, spa: '10.0.0.2', tpa: '10.0.0.1' }),
  packet(f.ipv4(addresses, f.echo(8, f.counting(20)))),
  packet(f.ipv4({ ...addresses, options: Array(40).fill(1) }, f.echo(8, []))),
  packet(f.ipv4(addresses, f.icmp(3, 1, f.counting(32)))),
  packet(f.ipv4({ ...addresses, to: '10.1.0.2', ttl: 2 }, f.echo(8, f.counting(1472)))),
  packet(f.udp({ ...addresses, fromPort: 1, toPort: 9 }, [1])),
  ...[1, 3, 4, 7].map((type) => packet(f.udp({ ...addresses, fromPort: 68, toPort: 67 }, message(1, type)))),
  ...[2, 5, 6].map((type) => packet(f.udp({ ...addresses, fromPort: 67, toPort: 68 }, message(2, type, xid)))),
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
