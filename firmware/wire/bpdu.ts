/** Byte offsets of an 802.1D bridge protocol data unit. Times are in 256ths of a second. */
export const enum Bpdu {
  Llc = 14,
  Protocol = 17,
  Version = 19,
  Type = 20,
  Flags = 21,
  Root = 22,
  Cost = 30,
  Bridge = 34,
  Port = 42,
  MessageAge = 44,
  MaxAge = 46,
  Hello = 48,
  ForwardDelay = 50,
  /** What the 802.3 length field says: the LLC header and the BPDU. */
  ConfigurationLength = 38,
  NoticeLength = 7,
  /** Both service access points, the control byte, and the protocol's first byte. */
  LlcAndProtocol = 0x42420300,
  /** Nanoseconds in a unit of time. */
  Tick = 3906250,
}

export const enum BpduType {
  Configuration = 0,
  Notice = 0x80,
}

export const enum BpduFlag {
  TopologyChange = 1,
  Acknowledgement = 0x80,
}
