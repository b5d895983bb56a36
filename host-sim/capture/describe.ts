import { readBpdu, type BpduDescription } from './bpdu.js';
import { COOKED_LLC, hasEthernetProtocol, readCooked, type CookedDescription } from './cooked.js';
import { readDhcp, type DhcpDescription } from './dhcp.js';
import { readDns, type DnsDescription } from './dns.js';
import { LinkType } from './formats.js';
import { HeaderReader } from './header-reader.js';
import { readIgmp, type IgmpDescription } from './igmp.js';
import { SIZES } from './layouts.js';
import { summarise } from './summary.js';
import { hex16 } from './wire-text.js';

/** What a frame says. A layer that it lacks, or that the capture cut off, is null or left out. */
export interface FrameDescription {
  dst: string | null;
  src: string | null;
  /** The type behind any tags; null for 802.3. */
  type: number | null;
  /** From the outside in. */
  vlans: number[];
  llc: { dsap: number; ssap: number } | null;
  arp: { op: number; senderMac: string; senderIp: string; targetMac: string; targetIp: string } | null;
  cooked?: CookedDescription;
  snap?: { oui: string; type: number };
  ipv4?: { src: string; dst: string; protocol: number; ttl: number; length: number; id: number; fragment: boolean };
  /** Only in front of UDP. */
  ipv6?: { src: string; dst: string; hopLimit: number };
  igmp?: IgmpDescription;
  icmp?: { type: number; code: number; id: number; sequence: number };
  udp?: { srcPort: number; dstPort: number; length: number };
  dhcp?: DhcpDescription;
  dns?: DnsDescription;
  bpdu?: BpduDescription;
  /** What is wrong with the headers. */
  problem?: string;
  /** One line, without the MAC addresses. */
  summary: string;
}

const TAG_TYPES = [0x8100, 0x88a8, 0x9100];
/** Real frames have three at most; a frame of nothing but tags must not fill the screen. */
const MOST_TAGS = 16;
const DHCP_PORTS = [67, 68];
const DNS_PORT = 53;
const MDNS_PORT = 5353;
const LEAST_TYPE = 0x0600;
const MAC_TEXT_LENGTH = 17;
const LONGEST_IP_PACKET = 0xffff;

const enum IpProtocol {
  Icmp = 1,
  Igmp = 2,
  Udp = 17,
}

/** Reads a frame from its link header on. No sequence of bytes makes it throw. */
export class Dissection {
  readonly frame: FrameDescription = { dst: null, src: null, type: null, vlans: [], llc: null, arp: null, summary: '' };
  /** Where the frame's own headers say that its payload ends; null if they do not say. */
  statedEnd: number | null = null;
  readonly reader: HeaderReader;

  constructor(bytes: Uint8Array, linkType: number) {
    this.reader = new HeaderReader(bytes);
    if (linkType === LinkType.Ethernet) this.ethernet();
    else this.cooked(linkType);
    if (this.reader.problem) this.frame.problem = this.reader.problem;
    this.frame.summary = summarise(this.frame);
  }

  private ethernet(): void {
    const header = this.reader.take('ethernet');
    if (!header) return;
    this.frame.dst = header.dst;
    this.frame.src = header.src;
    this.tagsAndPayload(header.type);
  }

  private cooked(linkType: number): void {
    const cooked = readCooked(this.reader, linkType);
    if (!cooked) return;
    const { address, protocol } = (this.frame.cooked = cooked);
    if (address?.length === MAC_TEXT_LENGTH) this.frame.src = address;
    if (hasEthernetProtocol(cooked) && (protocol >= LEAST_TYPE || protocol === COOKED_LLC))
      this.tagsAndPayload(protocol);
  }

  private tagsAndPayload(outerType: number): void {
    const { frame, reader } = this;
    let type = outerType;
    while (TAG_TYPES.includes(type) && frame.vlans.length < MOST_TAGS) {
      const tag = reader.take('tag');
      if (!tag) return;
      frame.vlans.push(tag.priorityAndId & 0xfff);
      type = tag.type;
    }
    if (type >= LEAST_TYPE) this.payload((frame.type = type));
    else if (type > 1500) reader.complain(`${hex16(type)} is neither a length nor a type`);
    else {
      if (!frame.cooked || type !== COOKED_LLC) this.endsAt(reader.offset + type);
      this.llc();
    }
  }

  private endsAt(end: number): void {
    this.statedEnd ??= end;
    this.reader.limit(end);
  }

  private llc(): void {
    const header = this.reader.take('llc');
    if (!header) return;
    const { dsap, ssap } = header;
    this.frame.llc = { dsap, ssap };
    const bpdu = dsap === 0x42 && readBpdu(this.reader);
    if (bpdu) this.frame.bpdu = bpdu;
    const snap = dsap === 0xaa && ssap === 0xaa && this.reader.take('snap');
    if (!snap) return;
    this.frame.snap = snap;
    if (snap.oui === '00:00:00') this.payload(snap.type);
  }

  private payload(type: number): void {
    if (type === 0x0806 || type === 0x8035) this.arp();
    else if (type === 0x0800) this.ipv4();
    else if (type === 0x86dd) this.ipv6();
  }

  private arp(): void {
    const header = this.reader.take('arp');
    if (!header) return;
    const { protocolType, hardwareSize, protocolSize, op, senderMac, senderIp, targetMac, targetIp } = header;
    if (protocolType === 0x0800 && hardwareSize === 6 && protocolSize === 4) {
      this.frame.arp = { op, senderMac, senderIp, targetMac, targetIp };
      this.endsAt(this.reader.offset);
    } else this.reader.complain('not for IPv4 over Ethernet');
  }

  private ipv6(): void {
    const { reader } = this;
    const start = reader.offset;
    const header = reader.take('ipv6');
    if (!header) return;
    if (header.payloadLength) this.endsAt(start + 40 + header.payloadLength);
    const rest = reader.bytes.at(reader.offset) === IpProtocol.Udp && reader.take('ipv6Rest');
    if (!rest) return;
    this.frame.ipv6 = { src: rest.src, dst: rest.dst, hopLimit: rest.hopLimit };
    this.udp();
  }

  private ipv4(): void {
    const { frame, reader } = this;
    const start = reader.offset;
    const header = reader.take('ipv4');
    if (!header) return;
    const { versionAndSize, flagsAndOffset, src, dst, protocol, ttl, length, id } = header;
    const headerSize = 4 * (versionAndSize & 15);
    // A sender that leaves segmentation to its card may leave the length 0.
    if (versionAndSize >> 4 !== 4 || headerSize < SIZES.ipv4 || (length > 0 && length < headerSize)) {
      reader.complain('bad version or length');
      return;
    }
    frame.ipv4 = { src, dst, protocol, ttl, length, id, fragment: (flagsAndOffset & 0x3fff) !== 0 };
    if (length > 0) this.endsAt(start + length);
    if (flagsAndOffset & 0x1fff) return;
    reader.offset = start + headerSize;
    if (protocol === IpProtocol.Udp) this.udp();
    const size = (length || Math.min(reader.end - start, LONGEST_IP_PACKET)) - headerSize;
    const igmp = protocol === IpProtocol.Igmp && readIgmp(reader, size, frame.ipv4.fragment);
    if (igmp) frame.igmp = igmp;
    const icmp = protocol === IpProtocol.Icmp && reader.take('icmp');
    if (icmp) frame.icmp = { type: icmp.type, code: icmp.code, id: icmp.id, sequence: icmp.sequence };
  }

  private udp(): void {
    const { frame, reader } = this;
    const start = reader.offset;
    const header = reader.take('udp');
    if (!header) return;
    const { srcPort, dstPort, length } = header;
    frame.udp = { srcPort, dstPort, length };
    const isMulticastDns = srcPort === MDNS_PORT || dstPort === MDNS_PORT;
    const isDns = srcPort === DNS_PORT || dstPort === DNS_PORT;
    if (isDns || isMulticastDns) {
      reader.limit(start + length);
      const dns = readDns(reader, !isDns);
      if (dns) frame.dns = dns;
    } else if (DHCP_PORTS.includes(srcPort) && DHCP_PORTS.includes(dstPort)) {
      const dhcp = readDhcp(reader);
      if (dhcp) frame.dhcp = dhcp;
    }
  }
}

/** The layers of a frame, and a line that sums it up. An FCS at the end of `bytes` does no harm. */
export function describeFrame(bytes: Uint8Array, linkType: number = LinkType.Ethernet): FrameDescription {
  return new Dissection(bytes, linkType).frame;
}
