import { ArpOperation } from '../../../../firmware/wire/arp.js';
import { EtherType } from '../../../../firmware/wire/ethernet.js';
import type { Distributions } from '../../../models/engine/seeds.js';
import { BROADCAST, formatIp, formatMac, parseIp } from '../../../util/addresses.js';
import { dnsName, query, record, RecordType, response, strings } from './chatter-dns.js';
import { hostAnnouncement, nameQuery } from './chatter-netbios.js';
import {
  ascii,
  ethernet,
  join,
  linkGroup,
  linkLocal,
  mld,
  neighbourDiscovery,
  u16,
  u32,
  udp4,
  udp6,
  zeros,
  type Bytes,
} from './chatter-packets.js';
import type { Station } from './chatter-stations.js';

/** Makes a frame. `wanted` is whom a question is about, and `id` is 16 random bits. */
type Message = (from: Station, wanted: Station, id: number) => Bytes;

const MDNS = { group: parseIp('224.0.0.251'), port: 5353 };
const SSDP = { group: parseIp('239.255.255.250'), port: 1900 };
const LLMNR = { group: linkGroup(1, 3), port: 5355 };
const MLD_ROUTERS = linkGroup(0x16);
const NEIGHBOUR_SOLICITATION = 135;
const MLD2_REPORT = 143;
const SERVICES = ['_ipp._tcp.local', '_smb._tcp.local', '_http._tcp.local', '_workstation._tcp.local'];
const DEVICE_TYPE = 'urn:schemas-upnp-org:device:MediaServer:1';

const ephemeralPort = (id: number): number => 0xc000 | id;

const arpRequest: Message = (from, wanted) => {
  const header = join(u16(1, EtherType.Ipv4), [6, 4], u16(ArpOperation.Request));
  return ethernet(BROADCAST, from, EtherType.Arp, join(header, from.mac, u32(from.ip), zeros(6), u32(wanted.ip)));
};

function mdns(from: Station, id: number, data: Bytes): Bytes {
  return udp4(from, MDNS.group, { sourcePort: MDNS.port, port: MDNS.port, ttl: 255, id, data });
}

const mdnsQuery: Message = (from, _, id) =>
  mdns(from, id, query(0, 0, dnsName(SERVICES[id % SERVICES.length]), RecordType.Ptr));

/** Offers a shared printer, with the four records of DNS-SD (RFC 6763). */
const mdnsAnnouncement: Message = (from, _, id) => {
  const [service] = SERVICES;
  const instance = `${from.name}.${service}`;
  const host = `${from.name}.local`;
  const records = [
    record(service, RecordType.Ptr, dnsName(instance)),
    record(instance, RecordType.Srv, join(u16(0, 0, 631), dnsName(host))),
    record(instance, RecordType.Txt, strings('txtvers=1', 'rp=ipp/print', 'pdl=application/pdf')),
    record(host, RecordType.A, u32(from.ip)),
  ];
  return mdns(from, id, response(...records));
};

function ssdp(from: Station, id: number, method: string, headers: readonly string[]): Bytes {
  const lines = [`${method} * HTTP/1.1`, `HOST: ${formatIp(SSDP.group)}:${SSDP.port}`, ...headers, '', ''];
  const data = ascii(lines.join('\r\n'));
  return udp4(from, SSDP.group, { sourcePort: ephemeralPort(id), port: SSDP.port, ttl: 2, id, data });
}

const ssdpSearch: Message = (from, _, id) =>
  ssdp(from, id, 'M-SEARCH', ['MAN: "ssdp:discover"', 'MX: 1', `ST: ${DEVICE_TYPE}`]);

const ssdpNotify: Message = (from, _, id) =>
  ssdp(from, id, 'NOTIFY', [
    'CACHE-CONTROL: max-age=1800',
    `LOCATION: http://${formatIp(from.ip)}:8200/device.xml`,
    `NT: ${DEVICE_TYPE}`,
    'NTS: ssdp:alive',
    'SERVER: Linux/6.1 UPnP/1.0 media/1.0',
    `USN: uuid:00000000-0000-1000-8000-${formatMac(from.mac).replaceAll(':', '')}::${DEVICE_TYPE}`,
  ]);

/** The group that only stations with the same last 24 bits of address listen to. */
function solicitedNode({ mac }: Station): Bytes {
  return linkGroup(1, 0xff00 | mac[3], (mac[4] << 8) | mac[5]);
}

/** What IPv6 has in place of an ARP request. Its one option is the sender's MAC address. */
const neighbourSolicitation: Message = (from, wanted) =>
  neighbourDiscovery(
    from,
    solicitedNode(wanted),
    NEIGHBOUR_SOLICITATION,
    join(zeros(4), linkLocal(wanted), [1, 1], from.mac),
  );

/** One record, of type 2: it listens to the group and excludes no source (RFC 3810). */
const listenerReport: Message = (from) =>
  mld(from, MLD_ROUTERS, MLD2_REPORT, join(u16(0, 1), [2, 0], u16(0), solicitedNode(from)));

const llmnrQuery: Message = (from, wanted, id) => {
  const data = query(id, 0, dnsName(wanted.name), RecordType.A);
  return udp6(from, LLMNR.group, { sourcePort: ephemeralPort(id), port: LLMNR.port, ttl: 1, id, data });
};

/** Each message with its share, in per cent. */
const MIX: readonly (readonly [number, Message])[] = [
  [35, arpRequest],
  [10, nameQuery],
  [5, hostAnnouncement],
  [10, mdnsQuery],
  [5, mdnsAnnouncement],
  [5, ssdpSearch],
  [10, ssdpNotify],
  [10, neighbourSolicitation],
  [5, listenerReport],
  [5, llmnrQuery],
];
const BY_PER_CENT = MIX.flatMap(([share, message]) => Array<Message>(share).fill(message));

/** A random frame from one of the stations, without padding or FCS. */
export function chatterFrame(stations: readonly Station[], random: Distributions): Uint8Array {
  const from = random.below(stations.length);
  const other = (from + 1 + random.below(stations.length - 1)) % stations.length;
  const message = BY_PER_CENT[random.below(BY_PER_CENT.length)];
  return new Uint8Array(message(stations[from], stations[other], random.below(0x10000)));
}
