/** Byte offsets of an IPv4 header without options, in an untagged frame. An address is a signed 32-bit number. */
export const enum Ip {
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
  HeaderSize = 20,
  /** Version 4 and five words of header. */
  Plain = 0x45,
  DefaultTtl = 64,
  Broadcast = -1,
}

/** The flags and offset field as `frame.halves` shows it. */
export const enum SwappedFragment {
  MoreOrOffset = 0xff3f,
  DontFragment = 0x0040,
}

export const enum IpProtocol {
  Icmp = 1,
  Udp = 17,
}

export const enum Icmp {
  Type = 34,
  Code = 35,
  Checksum = 36,
  Id = 38,
  Sequence = 40,
  Data = 42,
  HeaderSize = 8,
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

/** One's complement sums are sums modulo this: data with a correct checksum leaves no remainder. */
export const enum Checksum {
  Modulus = 0xffff,
}

/** The Internet checksum for a plain sum of 16-bit words, in the byte order that they were read in. */
export function checksumOf(sum: number): number {
  return Checksum.Modulus - 1 - ((sum - 1) % Checksum.Modulus);
}

export function maskOf(prefix: number): number {
  return prefix ? -1 << (32 - prefix) : 0;
}

/** False for 0.0.0.0/8, loopback, multicast and the reserved range with the broadcast address. */
export function isUnicast(ip: number): boolean {
  const first = ip >>> 24;
  return first > 0 && first < 224 && first !== 127;
}
