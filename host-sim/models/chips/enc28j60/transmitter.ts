import { Eth, EtherType } from '../../../../firmware/wire/ethernet.js';
import type { Frame } from '../../../../firmware/wire/frame.js';
import { type ChipContext, hex } from '../context.js';
import { hasGoodFcs, readWrapped, seal, typeOf } from '../frames.js';
import { Result, type Transceiver, type Transmission } from '../transceiver.js';
import type { Phy } from './phy.js';
import { Econ1, Eir, Estat, Macon3, POINTER_MASK, RAM_SIZE, Reg, type Registers } from './registers.js';
import { Abort, TRANSMIT_STATUS_SIZE, transmitStatus } from './status.js';

/** The byte before the frame. */
const enum Control {
  Override = 1,
  AddFcs = 2,
  Pad = 4,
  AllowHuge = 8,
}

/** One pulse of TXRST in so many sets TXERIF for no reason. */
const FALSE_ERROR_ODDS = 4;

/** From TXRTS to the status vector. */
export class Transmitter {
  /** The RAM that is being sent, control byte included; empty when nothing is. */
  private first = 0;
  private last = -1;
  /** Set by an abort or a fault. Until TXRST, no frame leaves and no flag rises. */
  private stalled = false;
  private goodFcs = true;
  private abort = Abort.None;

  constructor(
    private readonly context: ChipContext,
    private readonly registers: Registers,
    private readonly ram: Uint8Array,
    private readonly transceiver: Transceiver,
    private readonly phy: Phy,
  ) {}

  reset(time: number): void {
    this.transceiver.abandon(time);
    this.last = -1;
    this.stalled = false;
  }

  /** TXRTS rose. */
  start(): void {
    const { context, registers } = this;
    if (this.stalled || registers.has(Reg.ECON1, Econ1.TXRST)) {
      context.violation('transmitter-not-reset', 'TXRTS was set under TXRST, or after a failed send with no TXRST');
      this.stall();
    } else if (context.strikes('stuck-transmit')) this.stall();
    else if (registers.pair(Reg.ETXND) <= registers.pair(Reg.ETXST)) {
      context.violation('empty-send', 'TXRTS was set with ETXND not above ETXST');
      this.stall();
    } else this.send();
  }

  /** The driver cleared TXRTS. */
  cancel(): void {
    this.last = -1;
    if (!this.transceiver.abandon(this.context.now())) return;
    this.context.violation('send-cut-short', 'TXRTS was cleared or TXRST set before the frame could have left');
  }

  /** TXRST rose. */
  pulse(): void {
    this.cancel();
    this.registers.clear(Reg.ECON1, Econ1.TXRTS);
    if (this.stalled || this.context.random.below(FALSE_ERROR_ODDS) === 0) this.registers.set(Reg.EIR, Eir.TXERIF);
    this.stalled = false;
  }

  /** Whether writing here changes the frame that is being sent. */
  covers(address: number): boolean {
    return address <= this.last && address >= this.first;
  }

  disturb(what: string): void {
    if (this.last < 0) return;
    this.context.violation('changed-while-sending', `${what} was changed while ECON1.TXRTS was set`);
    this.transceiver.damage();
  }

  /** Returns whether the frame went out. */
  finish({ frame, result, collisions, lateCollisions }: Transmission): boolean {
    const { registers } = this;
    let { abort } = this;
    if (result === Result.TooManyCollisions) abort = lateCollisions ? Abort.LateCollision : Abort.TooManyCollisions;
    const checkLength = registers.has(Reg.MACON3, Macon3.FRMLNEN);
    const status = transmitStatus(frame, { goodFcs: this.goodFcs, checkLength, collisions, abort });
    status.forEach((byte, i) => (this.ram[(this.last + 1 + i) & POINTER_MASK] = byte));
    this.last = -1;
    registers.clear(Reg.ECON1, Econ1.TXRTS);
    registers.set(Reg.EIR, abort ? Eir.TXIF | Eir.TXERIF : Eir.TXIF);
    if (!abort) return true;
    registers.set(Reg.ESTAT, abort === Abort.LateCollision ? Estat.TXABRT | Estat.LATECOL : Estat.TXABRT);
    this.stalled = true;
    return false;
  }

  private stall(): void {
    this.stalled = true;
    this.context.counters.unsent++;
  }

  private send(): void {
    const { context, registers } = this;
    this.first = registers.pair(Reg.ETXST);
    this.last = registers.pair(Reg.ETXND);
    this.checkPlace();
    const transmission = this.transceiver.blank();
    const { frame } = transmission;
    const control = this.ram[this.first];
    readWrapped(frame, this.ram, RAM_SIZE, this.first + 1, this.last - this.first);
    this.complete(frame, control);

    const tooLong =
      control & Control.Override
        ? frame.size > registers.pair(Reg.MAMXFL) && !(control & Control.AllowHuge)
        : registers.tooLong(frame.size);
    if (tooLong) context.violation('frame-too-long', `a frame of ${frame.size} bytes is above MAMXFL, and is aborted`);
    this.abort = tooLong ? Abort.TooLong : context.strikes('late-collision') ? Abort.LateCollision : Abort.None;
    const fate = this.abort ? Result.Aborted : this.phy.silent ? Result.Lost : Result.Sent;
    this.transceiver.send(transmission, context.now(), fate);

    if (registers.has(Reg.MACON3, Macon3.FULDPX) === this.phy.fullDuplex) return;
    context.violation('mac-phy-duplex', 'MACON3.FULDPX differs from PHCON1.PDPXMD, and the frame is damaged');
    this.transceiver.damage();
  }

  private checkPlace(): void {
    const end = this.last + TRANSMIT_STATUS_SIZE;
    const ringStart = this.registers.pair(Reg.ERXST);
    const overlaps = this.first <= this.registers.pair(Reg.ERXND) && end >= ringStart;
    if (!overlaps && end - RAM_SIZE < ringStart) return;
    const place = `${hex(this.first, 4)} to ${hex(end & POINTER_MASK, 4)}`;
    this.context.violation('send-inside-ring', `the frame and its status, ${place}, reach into the receive ring`);
  }

  /** Adds the padding and the FCS that were asked for. */
  private complete(frame: Frame, control: number): void {
    const override = control & Control.Override;
    const addFcs = override ? (control & Control.AddFcs) !== 0 : this.registers.has(Reg.MACON3, Macon3.TXCRCEN);
    if (addFcs) seal(frame, override ? (control & Control.Pad ? 60 : 0) : this.paddedSize(frame));
    this.goodFcs = addFcs || hasGoodFcs(frame);
    if (!this.goodFcs) this.context.violation('no-fcs', 'the frame has no FCS, and the chip was not told to add one');
    if (frame.size < Eth.MinSize) {
      this.context.violation('no-padding', `a frame of ${frame.size} bytes leaves without padding`);
    }
  }

  private paddedSize(frame: Frame): number {
    const padcfg = this.registers.bytes[Reg.MACON3] >> 5;
    if (!(padcfg & 1)) return 0;
    return padcfg & 2 || (padcfg === 5 && typeOf(frame) === EtherType.Vlan) ? 64 : 60;
  }
}
