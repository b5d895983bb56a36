import type { Frame } from './frame.js';

/** Byte offsets and sizes of an untagged frame. */
export const enum Eth {
  Destination = 0,
  Source = 6,
  Type = 12,
  Payload = 14,
  TagSize = 4,
  FcsSize = 4,
  /** Header and FCS: what a frame has beyond its payload. */
  Overhead = 18,
  MinSize = 64,
  /** A type field up to here is an 802.3 length. */
  MaxLength = 1500,
  MinType = 0x0600,
  /** The bit of an address's first byte that makes it a group. */
  GroupBit = 1,
  VlanMask = 0x0fff,
}

export const enum EtherType {
  Ipv4 = 0x0800,
  Arp = 0x0806,
  Vlan = 0x8100,
  ProviderVlan = 0x88a8,
  Experiment = 0x88b5,
}

/** The same types as `frame.halves` shows them. */
export const enum SwappedType {
  Ipv4 = 0x0008,
  Arp = 0x0608,
  Vlan = 0x0081,
}

/** Indexes into `frame.halves`. */
export const enum EthHalf {
  DestinationTail = 2,
  Source = 3,
  SourceMiddle = 4,
  SourceTail = 5,
  Type = 6,
}

/**
 * A MAC address travels as two numbers, so that comparing one takes two steps: its head is the first four bytes as
 * `frame.words` shows them, its tail the last two as `frame.halves` does.
 */
export const enum Mac {
  BroadcastHead = -1,
  BroadcastTail = 0xffff,
  /** 01:80:C2:00:00:00 to 0F, which no bridge relays. */
  ReservedHead = 0x00c28001,
  ReservedTailMask = 0xf0ff,
}

export function macHead(bytes: ArrayLike<number>, offset: number): number {
  return bytes[offset] | (bytes[offset + 1] << 8) | (bytes[offset + 2] << 16) | (bytes[offset + 3] << 24);
}

export function macTail(bytes: ArrayLike<number>, offset: number): number {
  return bytes[offset + 4] | (bytes[offset + 5] << 8);
}

/** Writes an address at an even offset. */
export function writeMac(frame: Frame, offset: number, head: number, tail: number): void {
  frame.view.setInt32(offset, head, true);
  frame.halves[(offset >> 1) + 2] = tail;
}

/** Where the type or length field is, behind any VLAN tags. `end` is the end of the payload. */
export function typeOffset(frame: Frame, end: number): number {
  let offset: number = Eth.Type;
  while (offset + Eth.TagSize + 2 <= end) {
    const type = frame.view.getUint16(offset);
    if (type !== EtherType.Vlan && type !== EtherType.ProviderVlan) break;
    offset += Eth.TagSize;
  }
  return offset;
}

/** The id in the tag that starts at `offset`. */
export function vlanId(frame: Frame, offset: number): number {
  return frame.view.getUint16(offset + 2) & Eth.VlanMask;
}

export const enum Format {
  EthernetII,
  /** 802.3: a length, then DSAP, SSAP and control. */
  Llc,
  Invalid,
}

/** What the type or length field at `offset` makes of a frame whose payload ends at `end`. */
export function formatOf(frame: Frame, offset: number, end: number): Format {
  const value = frame.view.getUint16(offset);
  if (value >= Eth.MinType) return Format.EthernetII;
  return value > Eth.MaxLength || value < 3 || offset + 2 + value > end ? Format.Invalid : Format.Llc;
}
