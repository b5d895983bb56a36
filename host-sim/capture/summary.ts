import type { BpduDescription } from './bpdu.js';
import type { CookedDescription } from './cooked.js';
import type { FrameDescription } from './describe.js';
import type { DhcpDescription } from './dhcp.js';
import { opcodeName, rcodeName } from './dns-codes.js';
import type { DnsDescription } from './dns.js';
import type { IgmpDescription } from './igmp.js';
import { hex16, hex8 } from './wire-text.js';

type Names = Readonly<Partial<Record<number, string>>>;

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

const PACKET_TYPES: Readonly<Partial<Record<string, string>>> = {
  host: 'to this host',
  'other-host': 'to another host',
};

/** A line names the first few of a list; the JSON has them all. */
const MOST_LISTED = 4;
const LONGEST_TEXT = 80;

function listed(items: readonly string[], separator = ', '): string {
  const more = items.length > MOST_LISTED ? ` and ${items.length - MOST_LISTED} more` : '';
  return items.slice(0, MOST_LISTED).join(separator) + more;
}

const clipped = (text: string): string => (text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}...` : text);

/** One line for a frame, naming its innermost layer. */
export function summarise(frame: FrameDescription): string {
  const { vlans, igmp, dns, cooked, problem } = frame;
  let line = (vlans.length > 0 ? `VLAN ${vlans.join('.')}: ` : '') + innermost(frame);
  if (igmp) line += `: ${igmpLine(igmp)}`;
  if (dns) line += `: ${dnsLine(dns)}`;
  if (problem) line += ` (${problem})`;
  return cooked ? `${line} [${cookedLine(cooked)}]` : line;
}

function innermost(frame: FrameDescription): string {
  const { type, llc, snap, arp, ipv4, dhcp, bpdu, cooked } = frame;
  if (arp) return arpLine(arp);
  if (dhcp) return dhcpLine(dhcp);
  if (ipv4) return ipLine(frame, ipv4);
  if (bpdu) return bpduLine(bpdu);
  if (snap) return (snap.oui === '00:00:0c' && CISCO_TYPES[snap.type]) || `SNAP ${snap.oui} type ${hex16(snap.type)}`;
  if (llc) return `LLC ${hex8(llc.ssap)} > ${hex8(llc.dsap)}`;
  if (type === null)
    return cooked ? `protocol ${hex16(cooked.protocol)}, hardware type ${cooked.hardwareType}` : 'frame';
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

function cookedLine({ packetType, interfaceIndex }: CookedDescription): string {
  return (
    (PACKET_TYPES[packetType] ?? packetType) + (interfaceIndex === undefined ? '' : `, interface ${interfaceIndex}`)
  );
}

function dhcpLine(dhcp: DhcpDescription): string {
  const { message, clientMac, clientIp, yourIp, requestedIp, lease, hostName, clientId, nameServers, routes } = dhcp;
  const address = [yourIp, requestedIp, clientIp].find((ip) => ip !== undefined && ip !== '0.0.0.0');
  const parts = [
    `DHCP ${message}${address ? ` ${address}` : ''} for ${clientMac}`,
    lease && `lease ${lease} s`,
    hostName && `host name ${clipped(hostName)}`,
    clientId && `client id ${clipped(clientId)}`,
    nameServers && `name servers ${listed(nameServers, ' ')}`,
    routes?.length && `routes ${listed(routes.map(({ destination, router }) => `${destination} via ${router}`))}`,
  ];
  return parts.filter(Boolean).join(', ');
}

function igmpLine({ version, message, groups }: IgmpDescription): string {
  if (version === null) return message;
  if (groups.length === 0) return `v${version} ${message === 'query' ? 'general query' : message}`;
  const entries = groups.map(({ group, record, sources = [] }) => {
    const set = `{${listed(sources, ' ')}}`;
    if (record) return `${group} ${record} ${set}`;
    return sources.length > 0 ? `${group} from ${set}` : group;
  });
  return `v${version} ${message} ${listed(entries)}`;
}

function dnsLine({ multicast, response, opcode, rcode, truncated, questions, answers }: DnsDescription): string {
  const kind = [
    multicast ? 'mDNS' : 'DNS',
    (!response || opcode !== 0) && opcodeName(opcode),
    response && 'response',
    rcode !== 0 && rcodeName(rcode),
    truncated && '(truncated)',
  ];
  const asked = listed(questions.map(({ type, name }) => `${type} ${name}`));
  // An mDNS response repeats no question, so its answers need their names.
  const told = listed(answers.map(({ name, type, data }) => [!asked && name, type, data].filter(Boolean).join(' ')));
  return [...kind, asked, asked && told && (response ? '=' : 'with'), told].filter(Boolean).join(' ');
}

function bpduLine(bpdu: BpduDescription): string {
  if (bpdu.type === 'topology-change') return 'STP topology change notice';
  const { protocol, root, cost, bridge, port, mst } = bpdu;
  const flags = (bpdu.topologyChange ? ', topology change' : '') + (bpdu.topologyChangeAck ? ', acknowledged' : '');
  const sender = `from ${mst?.bridge ?? bridge} port ${port & 0xfff}`;
  return `${protocol} root ${root}, cost ${cost}, ${sender}${flags}${mst?.region ? `, region ${mst.region}` : ''}`;
}
