import { ascii, join, u16, u32, type Bytes } from './chatter-packets.js';

// The DNS message format (RFC 1035), which mDNS, LLMNR and NetBIOS's name service share.

export const enum RecordType {
  A = 1,
  Ptr = 12,
  Txt = 16,
  NetBios = 32,
  Srv = 33,
}

const INTERNET_CLASS = 1;
/** A response, and an authoritative one. */
const RESPONSE_FLAGS = 0x8400;
const TTL = 120;

/** Encodes each string with a length byte before it. */
export function strings(...texts: string[]): Bytes {
  return join(...texts.map((text) => join([text.length], ascii(text))));
}

export function dnsName(name: string): Bytes {
  return strings(...name.split('.'), '');
}

/** Fifteen characters and a byte that says which service, each half byte written as a letter (RFC 1001). */
export function netBiosName(name: string, service: number): Bytes {
  const letters = [...ascii(name.padEnd(15)), service].map((byte) => [65 + (byte >> 4), 65 + (byte & 15)]);
  return join([32], ...letters, [0]);
}

export function query(id: number, flags: number, name: Bytes, type: RecordType): Bytes {
  return join(u16(id, flags, 1, 0, 0, 0), name, u16(type, INTERNET_CLASS));
}

export function record(name: string, type: RecordType, data: Bytes): Bytes {
  return join(dnsName(name), u16(type, INTERNET_CLASS), u32(TTL), u16(data.length), data);
}

/** As mDNS has it: with the id 0, and without the question. */
export function response(...records: Bytes[]): Bytes {
  return join(u16(0, RESPONSE_FLAGS, 0, records.length, 0, 0), ...records);
}
