import type { BpduDescription, DhcpDescription, FrameDescription } from './describe.js';
import type { LayoutName } from './layouts.js';

type Names = Readonly<Partial<Record<number, string>>>;

export const LAYER_TITLES: Readonly<Record<LayoutName, string>> = {
  ethernet: 'Ethernet',
  tag: 'VLAN',
  llc: 'LLC',
  snap: 'SNAP',
  arp: 'ARP',
  ipv4: 'IPv4',
  ipv6: 'IPv6',
  icmp: 'ICMP',
  udp: 'UDP',
  dhcp: 'DHCP',
  bpdu: 'BPDU',
  bpduConfiguration: 'BPDU',
};

const TYPES: Names = {
  0x0800: 'IPv4',
  0x0806: 'ARP',
  0x0842: 'Wake-on-LAN',
  0x8035: 'RARP',
  0x86dd: 'IPv6',
  0x8808: 'flow control',
  0x8809: 'slow protocols',
  0x8847: 'MPLS',
  0x8863: 'PPPoE discovery',
  0x8864: 'PPPoE session',
  0x888e: 'EAPOL',
  0x88b5: 'experimental',
  0x88b6: 'experimental',
  0x88cc: 'LLDP',
  0x88e5: 'MACsec',
  0x88f7: 'PTP',
  0x9000: 'loopback test',
};
const CISCO_TYPES: Names = { 0x010b: 'PVST+', 0x2000: 'CDP', 0x2003: 'VTP', 0x2004: 'DTP' };
const IP_PROTOCOLS: Names = { 1: 'ICMP', 2: 'IGMP', 6: 'TCP', 17: 'UDP', 47: 'GRE', 89: 'OSPF', 112: 'VRRP' };
const ICMP_TYPES: Names = { 0: 'echo reply', 3: 'unreachable', 5: 'redirect', 8: 'echo request', 11: 'time exceeded' };
const UNREACHABLE: Names = { 0: 'network', 1: 'host', 2: 'protocol', 3: 'port' };

const hex8 = (value: number): string => `0x${value.toString(16).padStart(2, '0')}`;
export const hex16 = (value: number): string => `0x${value.toString(16).padStart(4, '0')}`;

/** One line for a frame, naming its innermost layer. */
export function summarise(frame: FrameDescription): string {
  const tags = frame.vlans.length > 0 ? `VLAN ${frame.vlans.join('.')}: ` : '';
  return tags + innermost(frame) + (frame.problem ? ` (${frame.problem})` : '');
}

function innermost(frame: FrameDescription): string {
  const { type, llc, snap, arp, ipv4, dhcp, bpdu } = frame;
  if (arp) return arpLine(arp);
  if (dhcp) return dhcpLine(dhcp);
  if (ipv4) return ipLine(frame, ipv4);
  if (bpdu) return bpduLine(bpdu);
  if (snap) return (snap.oui === '00:00:0c' && CISCO_TYPES[snap.type]) || `SNAP ${snap.oui} type ${hex16(snap.type)}`;
  if (llc) return `LLC ${hex8(llc.ssap)} > ${hex8(llc.dsap)}`;
  if (type === null) return 'frame';
  return TYPES[type] ? `${TYPES[type]}, type ${hex16(type)}` : `type ${hex16(type)}`;
}

function arpLine({ op, senderMac, senderIp, targetMac, targetIp }: NonNullable<FrameDescription['arp']>): string {
  if (op === 3) return `RARP request: who is ${targetMac}?`;
  if (op === 4) return `RARP reply: ${targetMac} is ${targetIp}`;
  if (op !== 1 && op !== 2) return `ARP operation ${op}`;
  if (op === 1 && senderIp === '0.0.0.0') return `ARP probe: who has ${targetIp}?`;
  if (senderIp === targetIp) return `ARP announcement: ${senderIp} is at ${senderMac}`;
  return op === 1 ? `ARP request: who has ${targetIp}? Tell ${senderIp}` : `ARP reply: ${senderIp} is at ${senderMac}`;
}

function ipLine({ icmp, udp }: FrameDescription, ipv4: NonNullable<FrameDescription['ipv4']>): string {
  const { src, dst, protocol } = ipv4;
  const tail = `ttl ${ipv4.ttl}${ipv4.fragment ? ', fragment' : ''}`;
  if (udp) return `UDP ${src}:${udp.srcPort} > ${dst}:${udp.dstPort}, ${Math.max(udp.length - 8, 0)} bytes, ${tail}`;
  if (!icmp) return `${IP_PROTOCOLS[protocol] ?? `IPv4 protocol ${protocol}`} ${src} > ${dst}, ${tail}`;
  const subject = icmp.type === 3 && UNREACHABLE[icmp.code] ? `${UNREACHABLE[icmp.code]} ` : '';
  const detail = icmp.type === 0 || icmp.type === 8 ? `id ${icmp.id}, seq ${icmp.sequence}` : `code ${icmp.code}`;
  return `ICMP ${subject}${ICMP_TYPES[icmp.type] ?? `type ${icmp.type}`} ${src} > ${dst}, ${detail}, ${tail}`;
}

function dhcpLine({ message, clientMac, clientIp, yourIp, requestedIp, lease }: DhcpDescription): string {
  const address = [yourIp, requestedIp, clientIp].find((ip) => ip !== undefined && ip !== '0.0.0.0');
  return `DHCP ${message}${address ? ` ${address}` : ''} for ${clientMac}${lease ? `, lease ${lease} s` : ''}`;
}

function bpduLine(bpdu: BpduDescription): string {
  if (bpdu.type === 'topology-change') return 'STP topology change notice';
  const flags = (bpdu.topologyChange ? ', topology change' : '') + (bpdu.topologyChangeAck ? ', acknowledged' : '');
  const sender = `from ${bpdu.bridge} port ${bpdu.port & 0xfff}`;
  return `${bpdu.type === 'rapid' ? 'RSTP' : 'STP'} root ${bpdu.root}, cost ${bpdu.cost}, ${sender}${flags}`;
}
