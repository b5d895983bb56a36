/** A register of several bytes is named by its first, which is the most significant. */
export const enum Common {
  MR = 0x00,
  SHAR = 0x09,
  SIPR = 0x0f,
  INTLEVEL = 0x13,
  IR = 0x15,
  SIR = 0x17,
  SIMR = 0x18,
  RTR = 0x19,
  PHYCFGR = 0x2e,
  VERSIONR = 0x39,
}

export const enum Mr {
  RST = 0x80,
  PingBlock = 0x10,
}

export const enum Sn {
  MR = 0x00,
  CR = 0x01,
  IR = 0x02,
  SR = 0x03,
  RXBUF_SIZE = 0x1e,
  TXBUF_SIZE = 0x1f,
  TX_FSR = 0x20,
  TX_RD = 0x22,
  TX_WR = 0x24,
  RX_RSR = 0x26,
  RX_RD = 0x28,
  RX_WR = 0x2a,
  IMR = 0x2c,
  Count = 0x30,
}

export const enum SnMr {
  MFEN = 0x80,
  BlockBroadcast = 0x40,
  BlockMulticast = 0x20,
  BlockIpv6 = 0x10,
  Protocol = 0x0f,
  MACRAW = 0x04,
}

export const enum SnIr {
  SEND_OK = 0x10,
  RECV = 0x04,
}

export const SOCKET_COUNT = 8;
/** Of each direction. */
export const RAM_SIZE = 0x4000;
/** A frame without its FCS. */
export const LONGEST_FRAME = 1514;

/** How far one free-running 16-bit pointer is ahead of another. */
export function ahead(pointer: number, of: number): number {
  return (pointer - of) & 0xffff;
}

/** The bytes that a buffer size register stands for; none for an illegal value. */
export function bufferSize(kilobytes: number): number {
  return kilobytes <= 16 && (kilobytes & (kilobytes - 1)) === 0 ? kilobytes << 10 : 0;
}
