/** Byte offsets of ARP for IPv4 over Ethernet, in an untagged frame. */
export const enum Arp {
  HardwareType = 14,
  ProtocolType = 16,
  Operation = 20,
  SenderMac = 22,
  SenderIp = 28,
  TargetMac = 32,
  TargetIp = 38,
  End = 42,
}

/** The same fields as indexes into `frame.halves`. */
export const enum ArpHalf {
  HardwareType = Arp.HardwareType >> 1,
  Operation = Arp.Operation >> 1,
  SenderMac = Arp.SenderMac >> 1,
  SenderMiddle = SenderMac + 1,
  SenderTail = SenderMac + 2,
  SenderIp = Arp.SenderIp >> 1,
  TargetTail = (Arp.TargetMac >> 1) + 2,
  TargetIp = Arp.TargetIp >> 1,
}

export const enum ArpOperation {
  Request = 1,
  Reply = 2,
}

/** Fixed fields as `frame.halves` and `frame.words` show them. */
export const enum SwappedArp {
  Ethernet = 0x0100,
  /** Protocol type 0x0800, then the address lengths 6 and 4. */
  Ipv4AndLengths = 0x04060008,
  Request = 0x0100,
}
