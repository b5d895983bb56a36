import {
  arrayOf,
  MaxValue,
  Measurer,
  object,
  Schema,
  u16,
  u32,
  u8,
  type IMeasurer,
  type ISchema,
  type ISerialInput,
  type ISerialOutput,
} from 'typed-binary';
import { hexBytes, ipv6Text, paddedText } from './wire-text.js';

// Headers as the standards draw them, in network byte order. They share nothing with the firmware's offsets, so each
// side checks the other.

/** A fixed number of bytes, read and written as text such as an address. */
class Spelled extends Schema<string> {
  private readonly spellings: readonly string[];

  constructor(
    private readonly size: number,
    private readonly separator: string,
    private readonly radix: 10 | 16,
  ) {
    super();
    this.spellings = Array.from({ length: 256 }, (_, byte) => byte.toString(radix).padStart(radix === 16 ? 2 : 1, '0'));
  }

  read(input: ISerialInput): string {
    let text = this.spellings[input.readUint8()];
    for (let i = 1; i < this.size; i++) text += this.separator + this.spellings[input.readUint8()];
    return text;
  }

  write(output: ISerialOutput, text: string): void {
    for (const part of text.split(this.separator)) output.writeUint8(parseInt(part, this.radix));
  }

  measure(_: string | MaxValue, measurer: IMeasurer = new Measurer()): IMeasurer {
    return measurer.add(this.size);
  }
}

/** A fixed number of bytes that are only ever read, as text that `spell` makes of them. */
class Shown extends Schema<string> {
  constructor(
    private readonly size: number,
    private readonly spell: (bytes: Uint8Array) => string,
  ) {
    super();
  }

  read(input: ISerialInput): string {
    const bytes = new Uint8Array(this.size);
    for (let i = 0; i < this.size; i++) bytes[i] = input.readUint8();
    return this.spell(bytes);
  }

  write(): never {
    throw new Error('this field can only be read');
  }

  measure(_: string | MaxValue, measurer: IMeasurer = new Measurer()): IMeasurer {
    return measurer.add(this.size);
  }
}

const mac = new Spelled(6, ':', 16);
const ip = new Spelled(4, '.', 10);

export const ethernet = object({ dst: mac, src: mac, type: u16 });

/** Room for the sender's address on any link; `addressSize` says how much of it counts. */
const linkAddress = new Spelled(8, ':', 16);

/** LINUX_SLL. */
export const cooked = object({
  packetType: u16,
  hardwareType: u16,
  addressSize: u16,
  address: linkAddress,
  protocol: u16,
});

/** LINUX_SLL2. */
export const cooked2 = object({
  protocol: u16,
  reserved: u16,
  interfaceIndex: u32,
  hardwareType: u16,
  packetType: u8,
  addressSize: u8,
  address: linkAddress,
});

/** What follows a type of 0x8100 or 0x88A8. */
export const tag = object({ priorityAndId: u16, type: u16 });

export const llc = object({ dsap: u8, ssap: u8, control: u8 });

export const snap = object({ oui: new Spelled(3, ':', 16), type: u16 });

export const arp = object({
  hardwareType: u16,
  protocolType: u16,
  hardwareSize: u8,
  protocolSize: u8,
  op: u16,
  senderMac: mac,
  senderIp: ip,
  targetMac: mac,
  targetIp: ip,
});

export const ipv4 = object({
  versionAndSize: u8,
  service: u8,
  length: u16,
  id: u16,
  flagsAndOffset: u16,
  ttl: u8,
  protocol: u8,
  checksum: u16,
  src: ip,
  dst: ip,
});

/** Only as far as the length, which says where the packet ends. */
export const ipv6 = object({ versionAndFlow: u32, payloadLength: u16 });

/** The rest of the IPv6 header, which is read only in front of UDP. */
export const ipv6Rest = object({
  nextHeader: u8,
  hopLimit: u8,
  src: new Shown(16, ipv6Text),
  dst: new Shown(16, ipv6Text),
});

/** The start of every IGMP message. A version 3 report goes on with `igmpReport`, and the others with `igmpGroup`. */
export const igmp = object({ type: u8, maxResponse: u8, checksum: u16 });

export const igmpGroup = object({ group: ip });

/** What version 3 adds to a query, before its sources. */
export const igmpQuery = object({ flags: u8, queryInterval: u8, sourceCount: u16 });

export const igmpReport = object({ reserved: u16, recordCount: u16 });

export const igmpRecord = object({ recordType: u8, auxiliaryWords: u8, sourceCount: u16, group: ip });

export const igmpSource = object({ source: ip });

export const icmp = object({ type: u8, code: u8, checksum: u16, id: u16, sequence: u16 });

export const udp = object({ srcPort: u16, dstPort: u16, length: u16, checksum: u16 });

export const dhcp = object({
  op: u8,
  hardwareType: u8,
  hardwareSize: u8,
  hops: u8,
  transaction: u32,
  seconds: u16,
  flags: u16,
  clientIp: ip,
  yourIp: ip,
  serverIp: ip,
  relayIp: ip,
  clientMac: mac,
  /** The rest of the hardware address, the server's name and the boot file's. */
  names: arrayOf(u16, 101),
  cookie: u32,
});

export const dns = object({ id: u16, flags: u16, questions: u16, answers: u16, authorities: u16, additionals: u16 });

/** What follows the name of a question. */
export const dnsQuestion = object({ type: u16, class: u16 });

/** What lies between the name of a resource record and its data. */
export const dnsRecord = object({ type: u16, class: u16, ttl: u32, dataLength: u16 });

/** All of a topology change notice, and the start of every other BPDU. */
export const bpdu = object({ protocol: u16, version: u8, type: u8 });

/** Times are in 256ths of a second. */
export const bpduConfiguration = object({
  flags: u8,
  rootPriority: u16,
  rootMac: mac,
  cost: u32,
  bridgePriority: u16,
  bridgeMac: mac,
  port: u16,
  messageAge: u16,
  maxAge: u16,
  hello: u16,
  forwardDelay: u16,
});

/** What MSTP adds, as far as the messages of its single instances. */
export const bpduMst = object({
  version1Length: u8,
  version3Length: u16,
  formatSelector: u8,
  region: new Shown(32, paddedText),
  revision: u16,
  digest: new Shown(16, hexBytes),
  internalCost: u32,
  senderPriority: u16,
  senderMac: mac,
  remainingHops: u8,
});

export const LAYOUTS = {
  ethernet,
  cooked,
  cooked2,
  tag,
  llc,
  snap,
  arp,
  ipv4,
  ipv6,
  ipv6Rest,
  igmp,
  igmpGroup,
  igmpQuery,
  igmpReport,
  igmpRecord,
  igmpSource,
  icmp,
  udp,
  dhcp,
  dns,
  dnsQuestion,
  dnsRecord,
  bpdu,
  bpduConfiguration,
  bpduMst,
};

export type LayoutName = keyof typeof LAYOUTS;

export const LAYER_TITLES: Readonly<Record<LayoutName, string>> = {
  ethernet: 'Ethernet',
  cooked: 'SLL',
  cooked2: 'SLL2',
  tag: 'VLAN',
  llc: 'LLC',
  snap: 'SNAP',
  arp: 'ARP',
  ipv4: 'IPv4',
  ipv6: 'IPv6',
  ipv6Rest: 'IPv6',
  igmp: 'IGMP',
  igmpGroup: 'IGMP',
  igmpQuery: 'IGMP',
  igmpReport: 'IGMP',
  igmpRecord: 'IGMP',
  igmpSource: 'IGMP',
  icmp: 'ICMP',
  udp: 'UDP',
  dhcp: 'DHCP',
  dns: 'DNS',
  dnsQuestion: 'DNS',
  dnsRecord: 'DNS',
  bpdu: 'BPDU',
  bpduConfiguration: 'BPDU',
  bpduMst: 'BPDU',
};

export type Header<Name extends LayoutName> = ReturnType<(typeof LAYOUTS)[Name]['read']>;

/** What all layouts have in common. Their union is more than the compiler can call a method on. */
interface Layout {
  readonly properties: Readonly<Record<string, ISchema<unknown>>>;
  measure(value: MaxValue): IMeasurer;
}

function forEachLayout<Value>(derive: (layout: Layout) => Value): Record<LayoutName, Value> {
  const entries = Object.entries<Layout>(LAYOUTS).map(([name, layout]) => [name, derive(layout)]);
  return Object.fromEntries(entries) as Record<LayoutName, Value>;
}

export const SIZES = forEachLayout((layout) => layout.measure(MaxValue).size);

/** Each layout's fields in order. Listed once, since a layout's own `read` lists them again for every header. */
export const FIELDS = forEachLayout((layout) => Object.entries(layout.properties));
