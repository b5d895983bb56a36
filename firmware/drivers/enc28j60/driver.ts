import { Drop } from '../../core/drops.js';
import { RxFilter, type PortContext } from '../../core/runtime.js';
import { Eth } from '../../wire/ethernet.js';
import { littleEndian16, type Frame } from '../../wire/frame.js';
import { NicLimit, Sending, SpiNic, Step } from '../spi-nic.js';
import type { NicSettings, Spi } from '../spi.js';
import { isClocked, readPhy, selectBank, writePair, writePhy, writePointer } from './access.js';
import {
  Abort,
  Bank0,
  Bank1,
  Bank2,
  Bank3,
  Common,
  Econ1,
  Econ2,
  Eie,
  Eir,
  Erxfcon,
  Estat,
  Header,
  Mac,
  Op,
  PhyRegister,
  PhyValue,
  Ram,
} from './registers.js';

const enum Limit {
  Resends = 16,
}

/**
 * Microchip's ENC28J60. Between calls the chip is in bank 0 with ERDPT at the next frame's header.
 */
export class Enc28j60 extends SpiNic {
  /** Where the next frame's header is. */
  private next: number;
  /** Where the frame being sent ends. */
  private end: number;
  private resends: number;
  private linked: boolean;
  private readonly fullDuplex: boolean;
  private readonly hashTable: readonly number[] | undefined;

  constructor(context: PortContext, spi: Spi, settings: NicSettings) {
    super(context, spi, NicLimit.FrameSize);
    this.next = 0;
    this.end = 0;
    this.resends = 0;
    this.linked = false;
    this.fullDuplex = settings.fullDuplex;
    this.hashTable = settings.hashTable;
  }

  protected fetch(spi: Spi, frame: Frame): number {
    // PKTIF cannot be trusted (E6).
    spi.putByte(Op.SetBits | Common.ECON1, 1);
    const waiting = spi.get(Op.Read | Bank1.EPKTCNT);
    spi.putByte(Op.ClearBits | Common.ECON1, 1);
    return waiting && this.take(spi, frame) ? waiting : 0;
  }

  private take(spi: Spi, frame: Frame): boolean {
    spi.getFrame(frame, Header.Size, Op.ReadBuffer);
    const size = littleEndian16(frame, Header.Count);
    const intact = littleEndian16(frame, Header.Status) & Header.ReceivedOk;
    // Reading the FCS and the pad byte too leaves ERDPT at the next header, and saves setting it.
    const stored = size + (size & 1);
    const next = (this.next + Header.Size + stored) % Ram.RingSize;
    if (next !== littleEndian16(frame, Header.Next) || size > NicLimit.FrameSize || !size) return this.ringCorrupted();
    if (intact && size <= this.context.capacity) {
      spi.getFrame(frame, stored, Op.ReadBuffer);
      frame.size = size;
    } else this.skip(next, intact ? Drop.Oversize : Drop.BadFcs);
    this.next = next;
    // An even ERXRDPT can corrupt the ring (E14).
    const barrier = (next || Ram.RingSize) - 1;
    writePointer(spi, Bank0.ERXRDPTL, barrier);
    spi.putByte(Op.SetBits | Common.ECON2, Econ2.PKTDEC);
    return true;
  }

  private skip(next: number, reason: Drop): void {
    writePair(this.spi, Bank0.ERDPTL, next);
    this.drop(reason);
  }

  /** Nothing says that a reset of the receiver alone empties EPKTCNT, so the whole chip starts again. */
  private ringCorrupted(): false {
    if (this.isHealthy()) this.drop(Drop.Malformed);
    return this.restart();
  }

  protected isHealthy(): boolean {
    return (this.spi.get(Op.Read | Common.ECON1) | Econ1.TXRTS) === (Econ1.RXEN | Econ1.TXRTS);
  }

  protected transmit(frame: Frame): void {
    const spi = this.spi;
    const end = Ram.Transmit - Eth.FcsSize + frame.size;
    writePointer(spi, Bank0.EWRPTL, Ram.Transmit);
    // The control byte of 0 leaves padding and FCS to MACON3.
    spi.putFrame(frame, end - Ram.Transmit, Op.WriteBuffer, 0);
    writePointer(spi, Bank0.ETXNDL, end);
    spi.putByte(Op.SetBits | Common.ECON1, Econ1.TXRTS);
    this.end = end;
    this.resends = 0;
  }

  protected progress(): Sending | Drop {
    const flags = this.spi.get(Op.Read | Common.EIR) & (Eir.LINKIF | Eir.TXIF | Eir.TXERIF);
    if (flags !== Eir.TXIF || !this.linked) return this.unusualProgress(flags);
    this.spi.putByte(Op.ClearBits | Common.EIR, Eir.TXIF);
    return Sending.Done;
  }

  private unusualProgress(flags: number): Sending | Drop {
    if (!(flags & (Eir.TXIF | Eir.TXERIF)) || !this.isHealthy()) return Sending.UnderWay;
    if (!this.hasLink()) {
      this.abort();
      return Drop.LinkDown;
    }
    return flags & Eir.TXERIF ? this.aborted() : Sending.UnderWay;
  }

  /** LATECOL is unreliable (E15), and link pulses can pass for late collisions (E13), so those are tried again. */
  private aborted(): Sending | Drop {
    const spi = this.spi;
    writePair(spi, Bank0.ERDPTL, this.end + Abort.Offset);
    const cause = spi.get(Op.ReadBuffer);
    writePair(spi, Bank0.ERDPTL, this.next);
    this.abort();
    if (cause & Abort.LateCollision && this.resends++ < Limit.Resends) {
      spi.putByte(Op.SetBits | Common.ECON1, Econ1.TXRTS);
      return Sending.UnderWay;
    }
    return cause & Abort.ExcessiveCollisions ? Drop.ExcessiveCollisions : Drop.SendFailed;
  }

  /** Without the reset an abort can stall the next send, and the reset itself may set TXERIF (E12). */
  protected abort(): void {
    const spi = this.spi;
    spi.putByte(Op.SetBits | Common.ECON1, Econ1.TXRST);
    spi.putByte(Op.ClearBits | Common.ECON1, Econ1.TXRST | Econ1.TXRTS);
    spi.putByte(Op.ClearBits | Common.EIR, Eir.TXIF | Eir.TXERIF);
    spi.putByte(Op.ClearBits | Common.ESTAT, Estat.TXABRT | Estat.LATECOL);
  }

  /** The same flags tell of an overflow, which needs no cure. It counts as one drop: the chip does not say how many. */
  protected hasLink(): boolean {
    const spi = this.spi;
    const flags = spi.get(Op.Read | Common.EIR);
    if (flags & Eir.RXERIF) {
      spi.putByte(Op.ClearBits | Common.EIR, Eir.RXERIF);
      spi.putByte(Op.ClearBits | Common.ESTAT, Estat.BUFER);
      this.drop(Drop.Overflow);
    }
    if (flags & Eir.LINKIF) this.readLink();
    return this.linked;
  }

  private readLink(): void {
    // Reading PHIR clears LINKIF. It comes first, so that no change is missed.
    readPhy(this.spi, PhyRegister.PHIR);
    this.linked = (readPhy(this.spi, PhyRegister.PHSTAT2) & PhyValue.LSTAT) !== 0;
  }

  /** A chip in power save ignores a reset (E19), and CLKRDY does not tell when a reset is over (E2). */
  protected setUp(step: Step): boolean {
    const spi = this.spi;
    if (step === Step.First) spi.putByte(Op.ClearBits | Common.ECON2, Econ2.PWRSV);
    else if (step === Step.Second) spi.put(Op.Reset);
    else if (isClocked(spi) && this.setUpMac(spi)) this.setUpReceiver(spi);
    else return false;
    return true;
  }

  /** False if the MAC's registers do not hold what they are given, as on early revisions below 8 MHz (E1). */
  private setUpMac(spi: Spi): boolean {
    const full = this.fullDuplex;
    selectBank(spi, 3);
    // The three pairs of octets stand in reverse order.
    for (let i = 0; i < 6; i++) spi.putByte(Op.Write | (Bank3.MAADR1 - (i & 6) + (i & 1)), this.context.mac[i]);
    selectBank(spi, 2);
    spi.putByte(Op.Write | Bank2.MACON1, full ? Mac.MARXEN | Mac.PauseFrames : Mac.MARXEN);
    writePair(spi, Bank2.MACON3, full ? Mac.PadAndSeal | Mac.FULDPX : Mac.PadAndSeal | (Mac.DEFER << 8));
    spi.putByte(Op.Write | Bank2.MABBIPG, full ? Mac.GapFullDuplex : Mac.GapHalfDuplex);
    writePair(spi, Bank2.MAIPGL, Mac.GapHalfDuplex | (Mac.GapAfterCarrier << 8));
    writePair(spi, Bank2.MAMXFLL, NicLimit.FrameSize);
    if (spi.getAfterDummy(Op.Read | Bank2.MAMXFLL) !== (NicLimit.FrameSize & 0xff)) return false;
    // The PHY's duplex after a reset depends on how LED B is wired.
    writePhy(spi, PhyRegister.PHCON1, full ? PhyValue.PDPXMD : 0);
    writePhy(spi, PhyRegister.PHCON2, full ? 0 : PhyValue.HDLDIS);
    writePhy(spi, PhyRegister.PHLCON, PhyValue.Leds);
    writePhy(spi, PhyRegister.PHIE, PhyValue.LinkChanges);
    this.readLink();
    return true;
  }

  private setUpReceiver(spi: Spi): void {
    const wants = this.context.rxFilter;
    const groups = this.hashTable ? Erxfcon.HTEN : Erxfcon.MCEN;
    const filters = Erxfcon.CRCEN | Erxfcon.UCEN | Erxfcon.BCEN | (wants === RxFilter.Own ? 0 : groups);
    this.next = 0;
    writePair(spi, Bank0.ERXSTL, 0);
    writePair(spi, Bank0.ERXNDL, Ram.RingEnd);
    writePair(spi, Bank0.ERXRDPTL, Ram.RingEnd);
    writePair(spi, Bank0.ERDPTL, 0);
    writePair(spi, Bank0.ETXSTL, Ram.Transmit);
    selectBank(spi, 1);
    if (this.hashTable) for (let i = 0; i < 8; i++) spi.putByte(Op.Write | (Bank1.EHT0 + i), this.hashTable[i]);
    spi.putByte(Op.Write | Bank1.ERXFCON, wants === RxFilter.Everything ? Erxfcon.CRCEN : filters);
    spi.putByte(Op.Write | Common.EIE, Eie.INTIE | Eie.PKTIE);
    spi.putByte(Op.Write | Common.ECON1, Econ1.RXEN);
  }
}
