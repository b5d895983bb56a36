// Names are those of WIZnet's data sheet. A transfer is the address's two bytes, a `Control` byte, then data.

/** The block and the direction. Those of a socket are socket 0's. */
export const enum Control {
  ReadCommon = 0x00,
  WriteCommon = 0x04,
  ReadSocket = 0x08,
  WriteSocket = 0x0c,
  WriteBuffer = 0x14,
  ReadBuffer = 0x18,
  NextSocket = 0x20,
}

export const enum Common {
  MR = 0x00,
  SHAR = 0x09,
  SIMR = 0x18,
  RTR = 0x19,
  PHYCFGR = 0x2e,
  VERSIONR = 0x39,
}

export const enum Socket {
  MR = 0x00,
  CR = 0x01,
  IR = 0x02,
  SR = 0x03,
  /** TXBUF_SIZE follows it. */
  RXBUF_SIZE = 0x1e,
  TX_WR = 0x24,
  RX_RSR = 0x26,
  RX_RD = 0x28,
  IMR = 0x2c,
}

export const enum Mode {
  RST = 0x80,
  PingBlock = 0x10,
}

export const enum SocketMode {
  MFEN = 0x80,
  /** Block multicast, and block IPv6. */
  MMB = 0x20,
  MIP6B = 0x10,
  MACRAW = 0x04,
}

export const enum Command {
  OPEN = 0x01,
  CLOSE = 0x10,
  SEND = 0x20,
  RECV = 0x40,
}

export const enum Flag {
  SEND_OK = 0x10,
  RECV = 0x04,
}

export const enum Phycfgr {
  /** Clear to reset the PHY. */
  RST = 0x80,
  OPMD = 0x40,
  ModeMask = 0x38,
  Negotiate = 0x38,
  FullDuplex10 = 0x08,
  SPD = 0x02,
  LNK = 0x01,
}

export const enum Chip {
  Version = 0x04,
  /** RTR after a reset. */
  RetryTime = 0x07d0,
  /** Sn_SR of an open socket. */
  MacrawStatus = 0x42,
  Sockets = 8,
  BufferKilobytes = 16,
  BufferSize = 0x4000,
  /** With the FCS. There is no room for a VLAN tag on top. */
  MaxFrameSize = 1518,
  /** A record in the receive buffer is two bytes of length, which count themselves, and a frame without its FCS. */
  LengthSize = 2,
  MinRecord = 62,
  MaxRecord = 1520,
}
