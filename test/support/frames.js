// Frames for tests and benchmarks, made from the standards and with zlib's CRC: nothing here comes from the firmware.
import { crc32 } from 'node:zlib';

export const BROADCAST = 'ff:ff:ff:ff:ff:ff';
export const mac = (text) => Buffer.from(text.replaceAll(':', ''), 'hex');
export const ip = (text) => Buffer.from(text.split('.').map(Number));
export const u16 = (value) => Buffer.from([value >> 8, value]);
export const u32 = (value) => Buffer.concat([u16(value >>> 16), u16(value)]);
export const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

/** 02:00:00:00:00:01 and onward. */
export const station = (number) => `02:00:00:00:${u16(number).toString('hex').replace(/^../, '$&:')}`;

/** Pads to 60 bytes and adds the FCS. */
export function sealed(bytes) {
  const padded = join(bytes, Buffer.alloc(Math.max(0, 60 - bytes.length)));
  return join(padded, u32(crc32(padded)).reverse());
}

export const hasGoodFcs = (frame) => crc32(frame) === 0x2144df1c;

export const ethernet = (dst, src, type = 0x88b5, payload = []) => sealed(join(mac(dst), mac(src), u16(type), payload));

export const tagged = (frame, tag, tagType = 0x8100) =>
  sealed(join(frame.subarray(0, 12), u16(tagType), u16(tag), frame.subarray(12, -4)));

/** RFC 1071. */
export function checksum(bytes) {
  let sum = 0;
  for (let at = 0; at < bytes.length; at += 2) sum += (bytes[at] << 8) + (bytes[at + 1] ?? 0);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return 0xffff - sum;
}

export function arp({ op = 1, sha, spa, tha = '00:00:00:00:00:00', tpa, dst = op === 1 ? BROADCAST : tha, ...odd }) {
  const { hardware = 1, protocol = 0x0800, src = sha } = odd;
  const body = join(u16(hardware), u16(protocol), [6, 4], u16(op), mac(sha), ip(spa), mac(tha), ip(tpa));
  return ethernet(dst, src, 0x0806, body);
}

export function ipv4({ from, to, protocol = 1, ttl = 64, fragment = 0x4000, options = [] }, payload) {
  const size = 20 + options.length;
  const fixed = join([0x40 + size / 4, 0], u16(size + payload.length), u16(0), u16(fragment), [ttl, protocol], u16(0));
  const header = join(fixed, ip(from), ip(to), options);
  header.writeUInt16BE(checksum(header), 10);
  return join(header, payload);
}

export function icmp(type, code, rest) {
  const message = join([type, code, 0, 0], rest);
  message.writeUInt16BE(checksum(message), 2);
  return message;
}

export const counting = (size) => Buffer.from(Array.from({ length: size }, (_, index) => index));
export const echo = (type, data, id = 7, sequence = 1) => icmp(type, 0, join(u16(id), u16(sequence), data));

/** A whole IPv4 packet. */
export function udp({ from, to, fromPort, toPort }, payload) {
  const datagram = join(u16(fromPort), u16(toPort), u16(8 + payload.length), u16(0), payload);
  datagram.writeUInt16BE(checksum(join(ip(from), ip(to), u16(17), u16(datagram.length), datagram)) || 0xffff, 6);
  return ipv4({ from, to, protocol: 17 }, datagram);
}
