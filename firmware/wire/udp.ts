/** Byte offsets of a UDP header behind an IPv4 header without options. */
export const enum UdpField {
  SourcePort = 34,
  DestinationPort = 36,
  Length = 38,
  Checksum = 40,
  Payload = 42,
  HeaderSize = 8,
}
