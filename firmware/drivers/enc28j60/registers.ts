// Names are those of Microchip's data sheet DS39662. E<n> is item n of its errata, DS80349C.

/** A command's first byte. The first four take a register's address in their low five bits. */
export const enum Op {
  Read = 0x00,
  Write = 0x40,
  SetBits = 0x80,
  ClearBits = 0xa0,
  ReadBuffer = 0x3a,
  WriteBuffer = 0x7a,
  Reset = 0xff,
}

/** In every bank. */
export const enum Common {
  EIE = 0x1b,
  EIR = 0x1c,
  ESTAT = 0x1d,
  ECON2 = 0x1e,
  ECON1 = 0x1f,
}

export const enum Bank0 {
  ERDPTL = 0x00,
  ERDPTH = 0x01,
  EWRPTL = 0x02,
  EWRPTH = 0x03,
  ETXSTL = 0x04,
  ETXSTH = 0x05,
  ETXNDL = 0x06,
  ETXNDH = 0x07,
  ERXSTL = 0x08,
  ERXSTH = 0x09,
  ERXNDL = 0x0a,
  ERXNDH = 0x0b,
  ERXRDPTL = 0x0c,
  ERXRDPTH = 0x0d,
}

export const enum Bank1 {
  EHT0 = 0x00,
  ERXFCON = 0x18,
  EPKTCNT = 0x19,
}

/** MAC and MII registers answer a read after a dummy byte. */
export const enum Bank2 {
  MACON1 = 0x00,
  MACON3 = 0x02,
  MACON4 = 0x03,
  MABBIPG = 0x04,
  MAIPGL = 0x06,
  MAIPGH = 0x07,
  MAMXFLL = 0x0a,
  MAMXFLH = 0x0b,
  MICMD = 0x12,
  MIREGADR = 0x14,
  MIWRL = 0x16,
  MIWRH = 0x17,
  MIRDL = 0x18,
  MIRDH = 0x19,
}

export const enum Bank3 {
  MAADR5 = 0x00,
  MAADR6 = 0x01,
  MAADR3 = 0x02,
  MAADR4 = 0x03,
  MAADR1 = 0x04,
  MAADR2 = 0x05,
  MISTAT = 0x0a,
  EREVID = 0x12,
}

export const enum PhyRegister {
  PHCON1 = 0x00,
  PHID1 = 0x02,
  PHCON2 = 0x10,
  PHSTAT2 = 0x11,
  PHIE = 0x12,
  PHIR = 0x13,
  PHLCON = 0x14,
}

export const enum Eie {
  INTIE = 0x80,
  PKTIE = 0x40,
}

export const enum Eir {
  LINKIF = 0x10,
  TXIF = 0x08,
  TXERIF = 0x02,
  RXERIF = 0x01,
}

export const enum Estat {
  BUFER = 0x40,
  LATECOL = 0x10,
  AlwaysZero = 0x08,
  TXABRT = 0x02,
  CLKRDY = 0x01,
}

export const enum Econ2 {
  PKTDEC = 0x40,
  PWRSV = 0x20,
}

export const enum Econ1 {
  TXRST = 0x80,
  TXRTS = 0x08,
  RXEN = 0x04,
  BSEL = 0x03,
}

export const enum Erxfcon {
  UCEN = 0x80,
  CRCEN = 0x20,
  HTEN = 0x04,
  MCEN = 0x02,
  BCEN = 0x01,
}

export const enum Mac {
  /** MACON1. */
  MARXEN = 0x01,
  PauseFrames = 0x0c,
  /** MACON3: pad to 60 bytes, add the FCS, check length fields. */
  PadAndSeal = 0x32,
  FULDPX = 0x01,
  /** MACON4. */
  DEFER = 0x40,
  GapHalfDuplex = 0x12,
  GapFullDuplex = 0x15,
  GapAfterCarrier = 0x0c,
  /** MICMD. */
  MIIRD = 0x01,
  /** MISTAT. */
  BUSY = 0x01,
}

export const enum PhyValue {
  /** PHCON1. */
  PDPXMD = 0x0100,
  /** PHCON2: without it the chip hears its own frames in half duplex. */
  HDLDIS = 0x0100,
  /** PHSTAT2. */
  LSTAT = 0x0400,
  /** PHIE: lets a change of the link set LINKIF. */
  LinkChanges = 0x0012,
  /** PHLCON: LED A shows the link, LED B activity. */
  Leds = 0x3476,
  Id = 0x0083,
}

/** How the 8 KB are shared. The ring starts at 0 (E5) and ends on an odd address (E14). */
export const enum Ram {
  RingEnd = 0x19ff,
  RingSize = 0x1a00,
  Transmit = 0x1a00,
}

/** What stands before each received frame: the byte offsets of three 16-bit words. */
export const enum Header {
  Next = 0,
  Count = 2,
  Status = 4,
  Size = 6,
  ReceivedOk = 0x80,
}

/** The byte of the transmit status that says why a send was given up. */
export const enum Abort {
  /** From the frame's last byte. */
  Offset = 4,
  ExcessiveCollisions = 0x10,
  LateCollision = 0x20,
}
