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

/** A bridge id from "priority/address". */
const bridgeId = (text) => join(u16(Number(text.split('/')[0])), mac(text.split('/')[1]));
const bpduFrame = (src, body) => ethernet('01:80:c2:00:00:00', src, 3 + body.length, join([0x42, 0x42, 3], body));

export function bpdu({ root, bridge = root, cost = 0, port = 0x8001, flags = 0, age = 0, ...timers }) {
  const { maxAge = 20, hello = 2, forwardDelay = 15 } = timers;
  const times = [age, maxAge, hello, forwardDelay].map((seconds) => u16(seconds * 256));
  const body = join([0, 0, 0, 0, flags], bridgeId(root), u32(cost), bridgeId(bridge), u16(port), ...times);
  return bpduFrame(bridge.split('/')[1], body);
}

export const changeNotice = (src) => bpduFrame(src, [0, 0, 0, 0x80]);

/** A DHCP message by RFC 2131. `options` maps a code to its bytes, or lists such pairs; so do `file` and `sname`. */
export function dhcp({ op, xid = 1, flags = 0, ciaddr = '0.0.0.0', yiaddr = '0.0.0.0', chaddr, options, ...lent }) {
  const fixed = join([op, 1, 6, 0], u32(xid), u16(0), u16(flags), ip(ciaddr), ip(yiaddr), Buffer.alloc(8), mac(chaddr));
  const field = (list, size) => join(list ? dhcpOptions(list) : [], Buffer.alloc(size)).subarray(0, size);
  return join(
    fixed,
    Buffer.alloc(10),
    field(lent.sname, 64),
    field(lent.file, 128),
    u32(0x63825363),
    dhcpOptions(options),
  );
}

function dhcpOptions(options) {
  const pairs = Array.isArray(options) ? options : Object.entries(options).filter(([, bytes]) => bytes);
  return join(...pairs.map(([code, bytes]) => join([Number(code), bytes.length], bytes)), [255]);
}

export const isArp = (frame) => frame.readUInt16BE(12) === 0x0806;
export const isIp = (frame) => frame.readUInt16BE(12) === 0x0800;

/** An ARP packet as tcpdump would put it. */
export function readArp(frame) {
  const [sender, target] = [28, 38].map((at) => [...frame.subarray(at, at + 4)].join('.'));
  return frame[21] === 1 ? `who has ${target} tell ${sender}` : `${sender} is here`;
}

/** RFC 1112. */
export const groupMac = (group) =>
  [1, 0, 0x5e, ip(group)[1] & 127, ...ip(group).subarray(2)]
    .map((byte) => byte.toString(16).padStart(2, '0'))
    .join(':');

/** A whole frame, with the router alert of RFC 2236. */
export function igmp({ src, from, type, group = '0.0.0.0', tenths = 0, more = [], to }) {
  const destination = to ?? (group === '0.0.0.0' ? '224.0.0.1' : group);
  const header = { from, to: destination, protocol: 2, ttl: 1, options: [0x94, 4, 0, 0] };
  return ethernet(groupMac(destination), src, 0x0800, ipv4(header, icmp(type, tenths, join(ip(group), more))));
}

/** RFC 1035. Bytes stay as they are, so that a name can be a pointer. */
export const dnsName = (name) =>
  typeof name === 'string' ? join(...name.split('.').map((label) => join([label.length], label)), [0]) : name;

/** An entry with `data` is a record, and one without a question. */
export function dns({ id = 0, flags = 0, questions = [], answers = [], authorities = [], additionals = [] }) {
  const sections = [questions, answers, authorities, additionals];
  const entries = sections
    .flat()
    .map(({ name, type = 1, kind = 1, ttl = 120, data }) =>
      join(dnsName(name), u16(type), u16(kind), data ? join(u32(ttl), u16(data.length), data) : []),
    );
  return join(u16(id), u16(flags), ...sections.map(({ length }) => u16(length)), ...entries);
}

/** The fields of the DHCP message in a frame. */
export function readDhcp(frame) {
  const options = {};
  for (let at = 282; at < frame.length && frame[at] !== 255; at += 2 + frame[at + 1]) {
    options[frame[at]] = frame.subarray(at + 2, at + 2 + frame[at + 1]);
  }
  const address = (bytes) => bytes && [...bytes].join('.');
  return {
    type: ['', 'discover', 'offer', 'request', 'decline', 'ack', 'nak', 'release', 'inform'][options[53][0]],
    to: address(frame.subarray(30, 34)),
    from: address(frame.subarray(26, 30)),
    xid: frame.readUInt32BE(46),
    flags: frame.readUInt16BE(52),
    ciaddr: address(frame.subarray(54, 58)),
    yiaddr: address(frame.subarray(58, 62)),
    mask: address(options[1]),
    router: address(options[3]),
    requested: address(options[50]),
    server: address(options[54]),
    lease: options[51]?.readUInt32BE(),
    options,
  };
}
