/** 32 times the bank, plus the address. The five that every bank has are in bank 0. A pair is named by its low byte. */
export const enum Reg {
  ERDPT = 0x00,
  EWRPT = 0x02,
  ETXST = 0x04,
  ETXND = 0x06,
  ERXST = 0x08,
  ERXND = 0x0a,
  ERXRDPT = 0x0c,
  ERXWRPT = 0x0e,
  EIE = 0x1b,
  EIR = 0x1c,
  ESTAT = 0x1d,
  ECON2 = 0x1e,
  ECON1 = 0x1f,
  EHT0 = 0x20,
  EPMM0 = 0x28,
  EPMCS = 0x30,
  EPMO = 0x34,
  ERXFCON = 0x38,
  EPKTCNT = 0x39,
  MACON1 = 0x40,
  MACON3 = 0x42,
  MACON4 = 0x43,
  MABBIPG = 0x44,
  MAIPG = 0x46,
  MACLCON1 = 0x48,
  MACLCON2 = 0x49,
  MAMXFL = 0x4a,
  MICMD = 0x52,
  MIREGADR = 0x54,
  MIWR = 0x56,
  MIRD = 0x58,
  MAADR = 0x60,
  MISTAT = 0x6a,
  EREVID = 0x72,
}

/** EIE has the same bits, and one more. */
export const enum Eir {
  INTIE = 0x80,
  PKTIF = 0x40,
  DMAIF = 0x20,
  LINKIF = 0x10,
  TXIF = 0x08,
  TXERIF = 0x02,
  RXERIF = 0x01,
}

export const enum Estat {
  INT = 0x80,
  BUFER = 0x40,
  LATECOL = 0x10,
  TXABRT = 0x02,
  CLKRDY = 0x01,
}

export const enum Econ2 {
  AUTOINC = 0x80,
  PKTDEC = 0x40,
  PWRSV = 0x20,
  VRPS = 0x08,
}

export const enum Econ1 {
  TXRST = 0x80,
  RXRST = 0x40,
  DMAST = 0x20,
  TXRTS = 0x08,
  RXEN = 0x04,
  BANK = 0x03,
}

export const enum Macon1 {
  PASSALL = 0x02,
  MARXEN = 0x01,
}

export const enum Macon3 {
  TXCRCEN = 0x10,
  HFRMEN = 0x04,
  FRMLNEN = 0x02,
  FULDPX = 0x01,
}

export const RAM_SIZE = 0x2000;
export const POINTER_MASK = RAM_SIZE - 1;

/** The first and last register of each run that the model knows. */
const KNOWN: readonly (readonly [number, number])[] = [
  [Reg.ERDPT, Reg.ERXWRPT + 1],
  [Reg.EIE, Reg.EPMCS + 1],
  [Reg.EPMO, Reg.EPMO + 1],
  [Reg.ERXFCON, Reg.EPKTCNT],
  [Reg.MACON1, Reg.MACON1],
  [Reg.MACON3, Reg.MABBIPG],
  [Reg.MAIPG, Reg.MAMXFL + 1],
  [Reg.MICMD, Reg.MICMD],
  [Reg.MIREGADR, Reg.MIREGADR],
  [Reg.MIWR, Reg.MIRD + 1],
  [Reg.MAADR, Reg.MAADR + 5],
  [Reg.MISTAT, Reg.MISTAT],
  [Reg.EREVID, Reg.EREVID],
];

export function isKnown(register: number): boolean {
  return KNOWN.some(([first, last]) => register >= first && register <= last);
}

/** A MAC or MII register, which answers after a dummy byte. */
export function isMac(register: number): boolean {
  return (register >= Reg.MACON1 && register <= Reg.MAADR + 5) || register === Reg.MISTAT;
}

/** The registers as plain memory. What reading and writing them does is in control.ts. */
export class Registers {
  readonly bytes = new Uint8Array(128);
  /** Low byte first, as the chip's pairs are. */
  readonly pairs = new Uint16Array(this.bytes.buffer);

  reset(revision: number): void {
    this.bytes.fill(0);
    for (const pointer of [Reg.ERDPT, Reg.ERXST, Reg.ERXRDPT]) this.setPair(pointer, 0x05fa);
    this.setPair(Reg.ERXND, 0x1fff);
    this.setPair(Reg.MAMXFL, 0x0600);
    this.bytes[Reg.ECON2] = Econ2.AUTOINC;
    this.bytes[Reg.ERXFCON] = 0xa1;
    this.bytes[Reg.MACLCON1] = 0x0f;
    this.bytes[Reg.MACLCON2] = 0x37;
    this.bytes[Reg.EREVID] = revision;
  }

  /** The register that a command's five bits mean in the present bank. */
  resolve(address: number): number {
    return address >= Reg.EIE ? address : ((this.bytes[Reg.ECON1] & Econ1.BANK) << 5) | address;
  }

  pair(register: Reg): number {
    return this.pairs[register >> 1];
  }

  setPair(register: Reg, value: number): void {
    this.pairs[register >> 1] = value;
  }

  has(register: Reg, bits: number): boolean {
    return (this.bytes[register] & bits) !== 0;
  }

  set(register: Reg, bits: number): void {
    this.bytes[register] |= bits;
  }

  clear(register: Reg, bits: number): void {
    this.bytes[register] &= ~bits;
  }

  /** The address after this one, for the receiver and for RBM. */
  nextInRing(address: number): number {
    return address === this.pair(Reg.ERXND) ? this.pair(Reg.ERXST) : (address + 1) & POINTER_MASK;
  }

  /** Whether the MAC refuses a frame of this size, FCS included. */
  tooLong(size: number): boolean {
    return size > this.pair(Reg.MAMXFL) && !this.has(Reg.MACON3, Macon3.HFRMEN);
  }
}
