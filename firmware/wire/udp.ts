import type { Bulk } from '../core/contracts.js';
import { Checksum, checksumOf } from './checksum.js';
import { Frame, littleEndian16, setLittleEndian16, swapBytes } from './frame.js';
import { IpField, IpProtocol } from './ipv4.js';

/** Byte offsets of a UDP header behind an IPv4 header without options. */
export const enum UdpField {
  SourcePort = 34,
  DestinationPort = 36,
  Length = 38,
  Checksum = 40,
  Payload = 42,
}

export const enum UdpSize {
  Header = 8,
}

export const udpSourcePort = (frame: Frame): number => frame.view.getUint16(UdpField.SourcePort);
export const udpDestinationPort = (frame: Frame): number => frame.view.getUint16(UdpField.DestinationPort);
/** With the header. */
export const udpLength = (frame: Frame): number => frame.view.getUint16(UdpField.Length);

/** Whether the datagram lies within the `available` bytes of IP payload, and goes to a port. */
export const hasValidUdpHeader = (frame: Frame, length: number, available: number): boolean =>
  length >= UdpSize.Header && length <= available && !!udpDestinationPort(frame);

export const hasRoomForUdpPayload = (frame: Frame, length: number): boolean =>
  UdpField.Payload + length <= frame.bytes.length;

/** @allocates a view */
export const udpPayload = (frame: Frame, length: number): Uint8Array =>
  frame.bytes.subarray(UdpField.Payload, UdpField.Payload + length);

export const setUdpPayload = (frame: Frame, bytes: ArrayLike<number>): void => frame.bytes.set(bytes, UdpField.Payload);

/** Over the datagram and the pseudo-header, whose two addresses stand right before it. */
function udpSum(bulk: Bulk, frame: Frame, length: number): number {
  const pseudo = swapBytes(IpProtocol.Udp) + littleEndian16(frame, UdpField.Length);
  return pseudo + bulk.sum(frame, IpField.Source, IpField.Payload - IpField.Source + length);
}

/** A checksum of 0 means that the sender made none. */
export const hasGoodUdpChecksum = (bulk: Bulk, frame: Frame, length: number): boolean =>
  !littleEndian16(frame, UdpField.Checksum) || !(udpSum(bulk, frame, length) % Checksum.Modulus);

export const isSoundDatagram = (bulk: Bulk, frame: Frame, available: number): boolean =>
  hasValidUdpHeader(frame, udpLength(frame), available) && hasGoodUdpChecksum(bulk, frame, udpLength(frame));

/** The IP addresses must be in place. A checksum that comes out as 0 is sent as all ones: RFC 768. */
export const writeUdpHeader = (bulk: Bulk, frame: Frame, sourcePort: number, port: number, length: number): void => {
  frame.view.setInt32(UdpField.SourcePort, (sourcePort << 16) | port);
  frame.view.setInt32(UdpField.Length, length << 16);
  setLittleEndian16(frame, UdpField.Checksum, checksumOf(udpSum(bulk, frame, length)) || Checksum.Modulus);
};
