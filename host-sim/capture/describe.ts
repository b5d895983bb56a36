import { MaxValue, u32 } from 'typed-binary';
import { HeaderReader } from './header-reader.js';
import { FIELDS, ip, SIZES, type LayoutName } from './layouts.js';
import { hex16, LAYER_TITLES, summarise } from './summary.js';

export interface DhcpDescription {
  /** `discover`, `offer` and so on; `bootp` if the message has no type, or the capture cut it off. */
  message: string;
  transaction: number;
  clientMac: string;
  clientIp: string;
  yourIp: string;
  requestedIp?: string;
  server?: string;
  mask?: string;
  gateway?: string;
  /** Seconds. */
  lease?: number;
}

/** Bridges are `priority/address`, and times are seconds. */
export type BpduDescription =
  | { type: 'topology-change' }
  | {
      type: 'configuration' | 'rapid';
      root: string;
      cost: number;
      bridge: string;
      port: number;
      topologyChange: boolean;
      topologyChangeAck: boolean;
      messageAge: number;
      maxAge: number;
      hello: number;
      forwardDelay: number;
    };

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
  snap?: { oui: string; type: number };
  ipv4?: { src: string; dst: string; protocol: number; ttl: number; length: number; id: number; fragment: boolean };
  icmp?: { type: number; code: number; id: number; sequence: number };
  udp?: { srcPort: number; dstPort: number; length: number };
  dhcp?: DhcpDescription;
  bpdu?: BpduDescription;
  /** What is wrong with the headers. */
  problem?: string;
  /** One line, without the MAC addresses. */
  summary: string;
}

/** One field and the bytes that hold it. */
export interface Field {
  readonly layer: string;
  readonly name: string;
  readonly value: string;
  readonly offset: number;
  readonly size: number;
}

const TAG_TYPES = [0x8100, 0x88a8, 0x9100];
/** Real frames have three at most; a frame of nothing but tags must not fill the screen. */
const MOST_TAGS = 16;
const DHCP_PORTS = [67, 68];
const DHCP_COOKIE = 0x63825363;
const DHCP_MESSAGES = ['bootp', 'discover', 'offer', 'request', 'decline', 'ack', 'nak', 'release', 'inform'];
const DHCP_ADDRESS_OPTIONS = new Map([
  [1, 'mask'],
  [3, 'gateway'],
  [50, 'requestedIp'],
  [54, 'server'],
] as const) as ReadonlyMap<number, 'mask' | 'gateway' | 'requestedIp' | 'server'>;

/** Reads a frame from its destination address on. No sequence of bytes makes it throw. */
export class Dissection {
  readonly frame: FrameDescription = { dst: null, src: null, type: null, vlans: [], llc: null, arp: null, summary: '' };
  /** Where the frame's own headers say that its payload ends; null if they do not say. */
  statedEnd: number | null = null;
  readonly reader: HeaderReader;

  constructor(bytes: Uint8Array) {
    this.reader = new HeaderReader(bytes);
    this.ethernet();
    const { cutIn } = this.reader;
    if (cutIn) this.frame.problem = `cut short in the ${LAYER_TITLES[cutIn]} header`;
    this.frame.summary = summarise(this.frame);
  }

  private ethernet(): void {
    const { frame, reader } = this;
    const header = reader.take('ethernet');
    if (!header) return;
    frame.dst = header.dst;
    frame.src = header.src;
    let { type } = header;
    while (TAG_TYPES.includes(type) && frame.vlans.length < MOST_TAGS) {
      const tag = reader.take('tag');
      if (!tag) return;
      frame.vlans.push(tag.priorityAndId & 0xfff);
      type = tag.type;
    }
    if (type >= 0x0600) this.payload((frame.type = type));
    else if (type > 1500) frame.problem = `${hex16(type)} is neither a length nor a type`;
    else this.llc(type);
  }

  private endsAt(end: number): void {
    this.statedEnd ??= end;
    this.reader.limit(end);
  }

  private llc(length: number): void {
    this.endsAt(this.reader.offset + length);
    const header = this.reader.take('llc');
    if (!header) return;
    const { dsap, ssap } = header;
    this.frame.llc = { dsap, ssap };
    if (dsap === 0x42) this.bpdu();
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
    } else this.frame.problem = 'not for IPv4 over Ethernet';
  }

  private ipv6(): void {
    const start = this.reader.offset;
    const header = this.reader.take('ipv6');
    if (header?.payloadLength) this.endsAt(start + 40 + header.payloadLength);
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
      frame.problem = 'bad version or length';
      return;
    }
    frame.ipv4 = { src, dst, protocol, ttl, length, id, fragment: (flagsAndOffset & 0x3fff) !== 0 };
    if (length > 0) this.endsAt(start + length);
    if (flagsAndOffset & 0x1fff) return;
    reader.offset = start + headerSize;
    if (protocol === 17) this.udp();
    const icmp = protocol === 1 && reader.take('icmp');
    if (icmp) frame.icmp = { type: icmp.type, code: icmp.code, id: icmp.id, sequence: icmp.sequence };
  }

  private udp(): void {
    const header = this.reader.take('udp');
    if (!header) return;
    const { srcPort, dstPort, length } = header;
    this.frame.udp = { srcPort, dstPort, length };
    if (DHCP_PORTS.includes(srcPort) && DHCP_PORTS.includes(dstPort)) this.dhcp();
  }

  private dhcp(): void {
    const { reader } = this;
    const header = reader.take('dhcp');
    if (!header) return;
    const { transaction, clientMac, clientIp, yourIp } = header;
    const dhcp: DhcpDescription = { message: DHCP_MESSAGES[0], transaction, clientMac, clientIp, yourIp };
    this.frame.dhcp = dhcp;
    if (header.cookie !== DHCP_COOKIE) return;
    const { bytes, end } = reader;
    for (let at = reader.offset; at + 2 <= end && bytes[at] !== 255; at += bytes[at] === 0 ? 1 : 2 + bytes[at + 1]) {
      const code = bytes[at];
      const size = Math.min(bytes[at + 1], end - at - 2);
      const address = DHCP_ADDRESS_OPTIONS.get(code);
      if (address && size >= 4) dhcp[address] = reader.valueAt(at + 2, ip);
      else if (code === 51 && size === 4) dhcp.lease = reader.valueAt(at + 2, u32);
      else if (code === 53 && size === 1) dhcp.message = DHCP_MESSAGES.at(bytes[at + 2]) ?? `type ${bytes[at + 2]}`;
    }
  }

  private bpdu(): void {
    const header = this.reader.take('bpdu');
    if (header?.protocol !== 0) return;
    if (header.type === 0x80) this.frame.bpdu = { type: 'topology-change' };
    const body = (header.type === 0 || header.type === 2) && this.reader.take('bpduConfiguration');
    if (!body) return;
    this.frame.bpdu = {
      type: header.type === 0 ? 'configuration' : 'rapid',
      root: `${body.rootPriority}/${body.rootMac}`,
      cost: body.cost,
      bridge: `${body.bridgePriority}/${body.bridgeMac}`,
      port: body.port,
      topologyChange: (body.flags & 0x01) !== 0,
      topologyChangeAck: (body.flags & 0x80) !== 0,
      messageAge: body.messageAge / 256,
      maxAge: body.maxAge / 256,
      hello: body.hello / 256,
      forwardDelay: body.forwardDelay / 256,
    };
  }
}

/** The layers of a frame, and a line that sums it up. An FCS at the end of `bytes` does no harm. */
export function describeFrame(bytes: Uint8Array): FrameDescription {
  return new Dissection(bytes).frame;
}

const HEX_FIELDS = /^(checksum|cookie|transaction|protocolType|[ds]sap|control|flags|port)$|And/;

const isHex = (layer: LayoutName, name: string): boolean =>
  HEX_FIELDS.test(name) || (name === 'type' && layer !== 'icmp');

/** Every header field of a frame, in the order of its bytes. */
export function describeFields(bytes: Uint8Array): Field[] {
  const fields: Field[] = [];
  for (const { name: layer, offset: start, values } of new Dissection(bytes).reader.headers) {
    let offset = start;
    for (const [name, schema] of FIELDS[layer]) {
      const { size } = schema.measure(MaxValue);
      const raw = values[name];
      const hex = typeof raw === 'number' && isHex(layer, name) && `0x${raw.toString(16).padStart(2 * size, '0')}`;
      if (!Array.isArray(raw))
        fields.push({ layer: LAYER_TITLES[layer], name, value: hex || String(raw), offset, size });
      offset += size;
    }
  }
  return fields;
}
