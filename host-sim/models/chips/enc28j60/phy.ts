import { type ChipContext, hex } from '../context.js';
import type { Transceiver } from '../transceiver.js';
import { Econ1, Reg, type Registers } from './registers.js';

const enum PhyReg {
  PHCON1 = 0x00,
  PHSTAT1 = 0x01,
  PHID1 = 0x02,
  PHID2 = 0x03,
  PHCON2 = 0x10,
  PHSTAT2 = 0x11,
  PHIE = 0x12,
  PHIR = 0x13,
  PHLCON = 0x14,
}

const enum Bit {
  PRST = 0x8000,
  PLOOPBK = 0x4000,
  PPWRSV = 0x0800,
  PDPXMD = 0x0100,
  ABILITIES = 0x1800,
  LLSTAT = 0x0004,
  FRCLNK = 0x4000,
  TXDIS = 0x2000,
  HDLDIS = 0x0100,
  LSTAT = 0x0400,
  DPXSTAT = 0x0200,
  PLNKIE = 0x0010,
  PGEIE = 0x0002,
  PLNKIF = 0x0010,
  PGIF = 0x0004,
}

const enum Mii {
  MIIRD = 1,
  MIISCAN = 2,
  BUSY = 1,
  SCAN = 2,
  NVALID = 4,
}

const ACCESS_TIME = 10_240;

/** The PHY's registers, and the MII registers through which they are reached. */
export class Phy {
  /** PHCON1 was written since the last reset, so the duplex no longer depends on how LEDB is wired. */
  duplexChosen = false;
  private readonly words = new Uint16Array(32);
  private busyUntil = 0;
  /** What MIRD takes when the read is over. */
  private fetched: number | null = null;
  private linkDropped = false;
  private linkFlag = false;

  constructor(
    private readonly context: ChipContext,
    private readonly registers: Registers,
    private readonly transceiver: Transceiver,
    private readonly fullDuplexAtReset: boolean,
  ) {}

  get fullDuplex(): boolean {
    return (this.words[PhyReg.PHCON1] & Bit.PDPXMD) !== 0;
  }

  get echoes(): boolean {
    return !this.fullDuplex && !(this.words[PhyReg.PHCON2] & Bit.HDLDIS);
  }

  get silent(): boolean {
    return ((this.words[PhyReg.PHCON1] & Bit.PLOOPBK) | (this.words[PhyReg.PHCON2] & Bit.TXDIS)) !== 0;
  }

  get interrupting(): boolean {
    const both = Bit.PLNKIE | Bit.PGEIE;
    return this.linkFlag && (this.words[PhyReg.PHIE] & both) === both;
  }

  reset(): void {
    this.words.fill(0);
    this.words[PhyReg.PHCON1] = this.fullDuplexAtReset ? Bit.PDPXMD : 0;
    this.words[PhyReg.PHID1] = 0x0083;
    this.words[PhyReg.PHID2] = 0x1400;
    this.words[PhyReg.PHLCON] = 0x3422;
    this.transceiver.enable(true);
    this.busyUntil = 0;
    this.fetched = null;
    this.linkDropped = this.linkFlag = this.duplexChosen = false;
  }

  linkChanged(up: boolean): void {
    this.linkFlag = true;
    if (!up) this.linkDropped = true;
  }

  /** MISTAT. */
  status(): number {
    if (this.scanning) return Mii.BUSY | Mii.SCAN | (this.busy ? Mii.NVALID : 0);
    return this.busy ? Mii.BUSY : 0;
  }

  /** Brings MIRD up to date, as far as it may be. */
  fetch(): void {
    if (this.busy) this.context.violation('phy-busy', 'MIRD was read while MISTAT.BUSY was set, and is stale');
    else if (this.scanning) this.registers.setPair(Reg.MIRD, this.read());
    else this.settle();
  }

  /** MICMD was written. Only a bit that rises starts anything. */
  command(risen: number): void {
    if (risen & (Mii.MIIRD | Mii.MIISCAN) && this.occupy()) this.fetched = this.read();
  }

  /** The high byte of MIWR was written. */
  write(): void {
    if (!this.occupy()) return;
    const address = this.address;
    const value = this.registers.pair(Reg.MIWR);
    if (address === PhyReg.PHCON1) this.control(value);
    else if ([PhyReg.PHCON2, PhyReg.PHIE, PhyReg.PHLCON].includes(address)) this.words[address] = value;
    else this.context.warning('read-only', `PHY register ${hex(address)} cannot be written`);
  }

  private get address(): number {
    return this.registers.bytes[Reg.MIREGADR] & 0x1f;
  }

  private get busy(): boolean {
    return this.context.now() < this.busyUntil;
  }

  private get scanning(): boolean {
    return this.registers.has(Reg.MICMD, Mii.MIISCAN);
  }

  private settle(): void {
    if (this.fetched !== null) this.registers.setPair(Reg.MIRD, this.fetched);
    this.fetched = null;
  }

  private occupy(): boolean {
    if (this.busy) {
      this.context.violation('phy-busy', 'a PHY access was started while MISTAT.BUSY was set, and is lost');
      return false;
    }
    this.settle();
    this.busyUntil = this.context.now() + ACCESS_TIME;
    return true;
  }

  private control(value: number): void {
    if (value & Bit.PRST) {
      this.reset();
      return;
    }
    if ((value ^ this.words[PhyReg.PHCON1]) & Bit.PDPXMD && this.registers.has(Reg.ECON1, Econ1.RXEN)) {
      this.context.violation('changed-while-receiving', 'PHCON1.PDPXMD was changed while ECON1.RXEN was set');
    }
    if (value & Bit.PLOOPBK) this.context.violation('phy-loopback', 'PHY loopback is unreliable: frames are lost');
    this.words[PhyReg.PHCON1] = value;
    this.duplexChosen = true;
    this.transceiver.enable(!(value & Bit.PPWRSV));
  }

  private read(): number {
    const up = this.transceiver.linkUp || (this.words[PhyReg.PHCON2] & Bit.FRCLNK) !== 0;
    switch (this.address) {
      case PhyReg.PHSTAT1: {
        const stayedUp = up && !this.linkDropped;
        this.linkDropped = !up;
        return Bit.ABILITIES | (stayedUp ? Bit.LLSTAT : 0);
      }
      case PhyReg.PHSTAT2:
        return (up ? Bit.LSTAT : 0) | (this.fullDuplex ? Bit.DPXSTAT : 0);
      case PhyReg.PHIR: {
        const flags = (this.linkFlag ? Bit.PLNKIF : 0) | (this.interrupting ? Bit.PGIF : 0);
        this.linkFlag = false;
        return flags;
      }
      default:
        return this.words[this.address];
    }
  }
}
