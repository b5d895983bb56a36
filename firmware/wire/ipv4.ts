import type { Bulk } from '../core/contracts.js';
import { Checksum, checksumOf } from './checksum.js';
import { Eth, EthField, EtherType } from './ethernet.js';
import { Frame, littleEndian16, setLittleEndian16, swapBytes } from './frame.js';

/** Byte offsets of an IPv4 header without options, in an untagged frame. An address is a signed 32-bit number. */
export const enum IpField {
  Header = 14,
  Length = 16,
  Id = 18,
  Fragment = 20,
  Ttl = 22,
  Protocol = 23,
  Checksum = 24,
  Source = 26,
  Destination = 30,
  Payload = 34,
}

export const enum Ip {
  HeaderSize = 20,
  /** Version 4 and five words of header. */
  Plain = 0x45,
  DefaultTtl = 64,
  /** A packet for a group stays on its link: RFC 1112. */
  MulticastTtl = 1,
  Broadcast = -1,
  LongestHeader = 60,
}

const enum FragmentBits {
  DontFragment = 0x4000,
  MoreOrOffset = 0x3fff,
  Offset = 0x1fff,
}

export const enum IpProtocol {
  Icmp = 1,
  Igmp = 2,
  Udp = 17,
}

export function maskOf(prefix: number): number {
  return prefix ? -1 << (32 - prefix) : 0;
}

/** False for 0.0.0.0/8, loopback, multicast and the reserved range with the broadcast address. */
export const isUnicast = (ip: number): boolean => ip >>> 24 > 0 && ip >>> 24 < 224 && ip >>> 24 !== 127;

/** 224.0.0.0/4. */
export const isMulticast = (ip: number): boolean => ip >>> 28 === 14;

/** 169.254.0.0/16, which never crosses a router: RFC 3927. */
export const isLinkLocal = (ip: number): boolean => ip >>> 16 === 0xa9fe;

// A group's MAC address is 01:00:5E and the low 23 bits of its IP address: RFC 1112.

export const groupMacHi = (group: number): number => 0x5e0001 | ((group & 0x7f0000) << 8);
export const groupMacLo = (group: number): number => swapBytes(group & 0xffff);

/** Any version but 4 gives a size outside the legal range. */
export const ipHeaderSize = (frame: Frame): number => (frame.bytes[IpField.Header] ^ 0x40) << 2;
export const hasIpOptions = (frame: Frame): boolean => frame.bytes[IpField.Header] !== Ip.Plain;
export const ipTotalLength = (frame: Frame): number => frame.view.getUint16(IpField.Length);
export const ipTtl = (frame: Frame): number => frame.bytes[IpField.Ttl];
export const ipProtocol = (frame: Frame): IpProtocol => frame.bytes[IpField.Protocol];
export const ipSource = (frame: Frame): number => frame.view.getInt32(IpField.Source);
export const ipDestination = (frame: Frame): number => frame.view.getInt32(IpField.Destination);

export const isIpFragment = (frame: Frame): boolean =>
  !!(littleEndian16(frame, IpField.Fragment) & swapBytes(FragmentBits.MoreOrOffset));

export const isLaterFragment = (frame: Frame): boolean =>
  !!(littleEndian16(frame, IpField.Fragment) & swapBytes(FragmentBits.Offset));

/** Whether the header lies within the packet, and the packet within the frame. */
export const hasValidIpLengths = (frame: Frame, headerSize: number, totalLength: number): boolean =>
  headerSize >= Ip.HeaderSize &&
  headerSize <= Ip.LongestHeader &&
  totalLength >= headerSize &&
  totalLength + Eth.Overhead <= frame.size;

export const hasGoodIpChecksum = (bulk: Bulk, frame: Frame, headerSize: number): boolean =>
  !(bulk.sum(frame, IpField.Header, headerSize) % Checksum.Modulus);

/** Of a frame with so many bytes behind a plain IP header. */
export const ipFrameSize = (length: number): number => length + (Ip.HeaderSize + Eth.Overhead);

export const hasRoomForIpPayload = (frame: Frame, length: number): boolean =>
  IpField.Payload + length <= frame.bytes.length;

export const setIpAddresses = (frame: Frame, source: number, destination: number): void => {
  frame.view.setInt32(IpField.Source, source);
  frame.view.setInt32(IpField.Destination, destination);
};

const writeIpChecksum = (bulk: Bulk, frame: Frame, headerSize: number): void => {
  setLittleEndian16(frame, IpField.Checksum, 0);
  setLittleEndian16(frame, IpField.Checksum, checksumOf(bulk.sum(frame, IpField.Header, headerSize)));
};

/**
 * The bytes from the source MAC address to the type of service, which are the same in all of a port's packets.
 * @allocates at start-up
 */
export const ipTemplate = (mac: readonly number[]): Uint8Array =>
  new Uint8Array(mac.concat([EtherType.Ipv4 >> 8, EtherType.Ipv4 & 0xff, Ip.Plain, 0]));

/** Completes a header that has its addresses. Its id is 0, which RFC 6864 allows where fragmenting is forbidden. */
export const writeIpHeader = (
  bulk: Bulk,
  frame: Frame,
  template: Uint8Array,
  protocol: number,
  length: number,
): void => {
  frame.size = ipFrameSize(length);
  frame.bytes.set(template, EthField.Source);
  frame.view.setInt32(IpField.Length, (length + Ip.HeaderSize) << 16);
  frame.words[IpField.Fragment >> 2] = swapBytes(FragmentBits.DontFragment) | (Ip.DefaultTtl << 16) | (protocol << 24);
  writeIpChecksum(bulk, frame, Ip.HeaderSize);
};

export const enum RouterAlert {
  Size = 4,
  /** Option 148 with its length and a value of 0: RFC 2113. */
  Option = 0x94040000 | 0,
}

/** Makes the first four bytes of a complete packet's payload the option that asks routers to look at it. */
export const addRouterAlert = (bulk: Bulk, frame: Frame): void => {
  frame.bytes[IpField.Header] = Ip.Plain + (RouterAlert.Size >> 2);
  frame.view.setInt32(IpField.Payload, RouterAlert.Option);
  writeIpChecksum(bulk, frame, Ip.HeaderSize + RouterAlert.Size);
};

/** Gives the length of the payload. */
export function removeIpOptions(bulk: Bulk, frame: Frame, totalLength: number): number {
  const length = totalLength - ipHeaderSize(frame);
  bulk.copy(frame, IpField.Payload, frame, IpField.Header + totalLength - length, length);
  frame.size = ipFrameSize(length);
  frame.bytes[IpField.Header] = Ip.Plain;
  frame.view.setUint16(IpField.Length, Ip.HeaderSize + length);
  writeIpChecksum(bulk, frame, Ip.HeaderSize);
  return length;
}

/** Mends the checksum for a field that has fallen by `amount`, without summing the header again: RFC 1624. */
const addToIpChecksum = (frame: Frame, amount: number): void =>
  setLittleEndian16(frame, IpField.Checksum, (littleEndian16(frame, IpField.Checksum) + amount) % Checksum.Modulus);

export const decrementTtl = (frame: Frame): void => {
  addToIpChecksum(frame, 1);
  frame.bytes[IpField.Ttl]--;
};

export const setTtl = (frame: Frame, ttl: number): void => {
  addToIpChecksum(frame, ipTtl(frame) + (Checksum.Modulus - ttl));
  frame.bytes[IpField.Ttl] = ttl;
};
