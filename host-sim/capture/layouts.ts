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

const mac = new Spelled(6, ':', 16);
export const ip = new Spelled(4, '.', 10);

export const ethernet = object({ dst: mac, src: mac, type: u16 });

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

export const LAYOUTS = { ethernet, tag, llc, snap, arp, ipv4, ipv6, icmp, udp, dhcp, bpdu, bpduConfiguration };

export type LayoutName = keyof typeof LAYOUTS;

export type Header<Name extends LayoutName> = ReturnType<(typeof LAYOUTS)[Name]['read']>;

function forEachLayout<Value>(derive: (layout: (typeof LAYOUTS)[LayoutName]) => Value): Record<LayoutName, Value> {
  const entries = Object.entries(LAYOUTS).map(([name, layout]) => [name, derive(layout)]);
  return Object.fromEntries(entries) as Record<LayoutName, Value>;
}

export const SIZES = forEachLayout((layout) => layout.measure(MaxValue).size);

/** Each layout's fields in order. Listed once, since a layout's own `read` lists them again for every header. */
export const FIELDS = forEachLayout((layout) => Object.entries<ISchema<unknown>>(layout.properties));
