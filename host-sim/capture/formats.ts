// The numbers that the pcap and pcapng formats are made of.

export const enum Pcap {
  MicrosecondMagic = 0xa1b2c3d4,
  NanosecondMagic = 0xa1b23c4d,
  HeaderSize = 24,
  RecordSize = 16,
  /** The most that libpcap and Wireshark keep of one frame. */
  SnapLength = 262144,
}

export const enum Block {
  Interface = 1,
  ObsoletePacket = 2,
  SimplePacket = 3,
  Packet = 6,
  Journal = 9,
  Custom = 0xbad,
  CustomNotCopied = 0x40000bad,
  Section = 0x0a0d0d0a,
  ByteOrderMagic = 0x1a2b3c4d,
}

export const enum Option {
  End = 0,
  PacketFlags = 2,
  TimeResolution = 9,
  FcsLength = 13,
  TimeOffset = 14,
}

export const enum LinkType {
  Ethernet = 1,
  /** LINUX_SLL and LINUX_SLL2. */
  Cooked = 113,
  Cooked2 = 276,
}
