import type { Bulk } from '../core/contracts.js';
import { Checksum, checksumOf } from './checksum.js';
import { Frame, littleEndian16, setLittleEndian16 } from './frame.js';
import { Ip, IpField, IpProtocol, ipProtocol, ipTotalLength } from './ipv4.js';

/** Byte offsets of an ICMP message behind an IPv4 header without options. */
export const enum IcmpField {
  Type = 34,
  Code = 35,
  Checksum = 36,
  Id = 38,
  Sequence = 40,
  Data = 42,
}

export const enum Icmp {
  HeaderSize = 8,
  /** An error quotes a packet's IP header, and so many bytes more. */
  QuotedBytes = 8,
  /** How much later than in a packet itself its fields stand in an error that quotes it. */
  QuoteShift = HeaderSize + Ip.HeaderSize,
}

export const enum IcmpType {
  EchoReply = 0,
  Unreachable = 3,
  EchoRequest = 8,
  TimeExceeded = 11,
}

export const enum UnreachableCode {
  Network = 0,
  Host = 1,
  Protocol = 2,
  Port = 3,
}

export const icmpType = (frame: Frame): IcmpType => frame.bytes[IcmpField.Type];

export const hasGoodIcmpChecksum = (bulk: Bulk, frame: Frame, length: number): boolean =>
  !(bulk.sum(frame, IcmpField.Type, length) % Checksum.Modulus);

/** The checksum field must be 0. */
const writeIcmpChecksum = (bulk: Bulk, frame: Frame, length: number): void =>
  setLittleEndian16(frame, IcmpField.Checksum, checksumOf(bulk.sum(frame, IcmpField.Type, length)));

// `shift` is 0 for the message itself, and `Icmp.QuoteShift` for the one that an error quotes.

export const echoId = (frame: Frame, shift: number): number => frame.view.getUint16(IcmpField.Id + shift);
export const echoSequence = (frame: Frame, shift: number): number => frame.view.getUint16(IcmpField.Sequence + shift);

export const quotesEchoRequest = (frame: Frame): boolean =>
  frame.bytes[IpField.Protocol + Icmp.QuoteShift] === IpProtocol.Icmp &&
  frame.bytes[IcmpField.Type + Icmp.QuoteShift] === IcmpType.EchoRequest;

/** Every byte of its data is the sequence number's lowest. */
export const writeEchoRequest = (bulk: Bulk, frame: Frame, id: number, sequence: number, dataSize: number): void => {
  frame.view.setInt32(IcmpField.Type, IcmpType.EchoRequest << 24);
  frame.view.setUint16(IcmpField.Id, id);
  frame.view.setUint16(IcmpField.Sequence, sequence);
  bulk.fill(frame, IcmpField.Data, dataSize, sequence & 0xff);
  writeIcmpChecksum(bulk, frame, Icmp.HeaderSize + dataSize);
};

/** The type falls by 8, so the checksum rises by as much, and takes in its own carry. */
export const turnIntoEchoReply = (frame: Frame): void => {
  frame.bytes[IcmpField.Type] = IcmpType.EchoReply;
  frame.halves[IcmpField.Checksum >> 1] +=
    littleEndian16(frame, IcmpField.Checksum) > 0xffff - IcmpType.EchoRequest
      ? IcmpType.EchoRequest + 1
      : IcmpType.EchoRequest;
};

/** Whether a packet, with or without options, is an ICMP message but no echo request or reply. */
export const isIcmpButNoEcho = (packet: Frame, headerSize: number): boolean =>
  ipProtocol(packet) === IpProtocol.Icmp &&
  (ipTotalLength(packet) === headerSize || !!(packet.bytes[IpField.Header + headerSize] & ~IcmpType.EchoRequest));

export const writeIcmpError = (
  bulk: Bulk,
  frame: Frame,
  type: IcmpType,
  code: number,
  packet: Frame,
  quoted: number,
): void => {
  frame.view.setInt32(IcmpField.Type, (type << 24) | (code << 16));
  frame.view.setInt32(IcmpField.Id, 0);
  bulk.copy(frame, IcmpField.Data, packet, IpField.Header, quoted);
  writeIcmpChecksum(bulk, frame, Icmp.HeaderSize + quoted);
};
