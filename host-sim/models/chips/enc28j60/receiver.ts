import type { Frame } from '../../../../firmware/wire/frame.js';
import { type ChipContext, hex } from '../context.js';
import { hasGoodFcs, typeOf } from '../frames.js';
import { Stamped } from '../stamped.js';
import { Erxfcon, passesFilters } from './filters.js';
import { Econ1, Econ2, Eir, Estat, Macon1, Macon3, Reg, type Registers } from './registers.js';
import { MAC_CONTROL, receiveStatus } from './status.js';

const HEADER_SIZE = 6;
const MOST_FRAMES = 255;
/** PKTIF fails to show one arrival in so many. */
const HIDDEN_FLAG_ODDS = 8;

/** The receive ring. */
export class Receiver {
  /** EIR shows no PKTIF although frames wait. The INT pin is not misled. */
  flagHidden = false;
  private readonly barrier: Stamped;
  private barrierLow = 0;
  private listeningFrom = 0;
  private used = false;
  private corrupting = false;

  constructor(
    private readonly context: ChipContext,
    private readonly registers: Registers,
    private readonly ram: Uint8Array,
  ) {
    this.barrier = new Stamped(context.engine);
  }

  get waiting(): number {
    return this.registers.bytes[Reg.EPKTCNT];
  }

  /** After the registers were reset. */
  reset(): void {
    this.barrier.reset(this.registers.pair(Reg.ERXRDPT));
    this.barrierLow = this.registers.bytes[Reg.ERXRDPT];
    this.flagHidden = this.used = this.corrupting = false;
  }

  /** RXEN rose. */
  enable(): void {
    const start = this.registers.pair(Reg.ERXST);
    this.listeningFrom = this.context.now();
    if (start !== 0) {
      this.context.violation('ring-start', `the ring starts at ${hex(start, 4)}, but the chip writes from 0000`);
    }
    this.checkBarrier();
  }

  /** A byte of ERXST or ERXND was written. */
  limitsChanged(): void {
    if (this.enabled) {
      this.context.violation('changed-while-receiving', 'ERXST or ERXND was written while ECON1.RXEN was set');
    }
    this.registers.setPair(Reg.ERXWRPT, 0);
    this.used = this.corrupting = false;
  }

  writeBarrierLow(byte: number): void {
    this.barrierLow = byte;
  }

  writeBarrierHigh(byte: number): void {
    const barrier = (byte << 8) | this.barrierLow;
    this.registers.setPair(Reg.ERXRDPT, barrier);
    this.barrier.set(barrier, this.context.now());
    if (this.enabled) this.checkBarrier();
    if (barrier & 1) return;
    const message = `ERXRDPT was set to ${hex(barrier, 4)}, and an even value can corrupt the ring`;
    if (this.used) this.context.violation('even-read-pointer', message);
    else this.context.warning('even-read-pointer', message);
    this.corrupting = this.used;
  }

  /** PKTDEC. */
  decrement(): void {
    if (this.waiting > 0) this.registers.bytes[Reg.EPKTCNT]--;
    else this.context.warning('nothing-to-release', 'ECON2.PKTDEC was set with no frame waiting');
  }

  receive(frame: Frame): void {
    const { registers } = this;
    const { counters } = this.context;
    if (!this.listening) counters.notListening++;
    else if (registers.tooLong(frame.size)) counters.oversize++;
    else if (!this.wanted(frame)) counters.filtered++;
    else {
      const goodFcs = hasGoodFcs(frame);
      if (!goodFcs && registers.has(Reg.ERXFCON, Erxfcon.CRCEN)) counters.badFcs++;
      else if (this.hasRoomFor(frame) && !this.context.strikes('overflow')) this.store(frame, goodFcs);
      else {
        counters.overflow++;
        registers.set(Reg.EIR, Eir.RXERIF);
        registers.set(Reg.ESTAT, Estat.BUFER);
      }
    }
  }

  private get enabled(): boolean {
    return this.registers.has(Reg.ECON1, Econ1.RXEN);
  }

  private get listening(): boolean {
    const { registers } = this;
    return (
      this.enabled &&
      this.context.engine.now >= this.listeningFrom &&
      registers.has(Reg.MACON1, Macon1.MARXEN) &&
      !registers.has(Reg.ECON1, Econ1.RXRST) &&
      !registers.has(Reg.ECON2, Econ2.PWRSV)
    );
  }

  private wanted(frame: Frame): boolean {
    if (typeOf(frame) === MAC_CONTROL && !this.registers.has(Reg.MACON1, Macon1.PASSALL)) return false;
    return passesFilters(this.registers, frame);
  }

  private inRing(address: number): boolean {
    return address >= this.registers.pair(Reg.ERXST) && address <= this.registers.pair(Reg.ERXND);
  }

  private checkBarrier(): void {
    const barrier = this.registers.pair(Reg.ERXRDPT);
    if (this.inRing(barrier)) return;
    this.context.violation('read-pointer-outside-ring', `ERXRDPT is ${hex(barrier, 4)}, so no frame finds room`);
  }

  private hasRoomFor(frame: Frame): boolean {
    const { registers } = this;
    const barrier = this.barrier.value;
    if (this.waiting === MOST_FRAMES || !this.inRing(barrier)) return false;
    const size = registers.pair(Reg.ERXND) - registers.pair(Reg.ERXST) + 1;
    const free = (((barrier - registers.pair(Reg.ERXWRPT) - 1) % size) + size) % size;
    return HEADER_SIZE + frame.size + (frame.size & 1) <= free;
  }

  private store(frame: Frame, goodFcs: boolean): void {
    const { context, registers } = this;
    const header = registers.pair(Reg.ERXWRPT);
    let next = header;
    for (let i = 0; i < HEADER_SIZE; i++) next = registers.nextInRing(next);
    next = this.copy(frame, next);
    if (next & 1) next = registers.nextInRing(next);

    const fault = context.strikes('corrupt-length');
    const count = fault ? (fault.value ?? 0x2000 + context.random.below(0xe000)) : frame.size;
    const status = receiveStatus(frame, goodFcs, registers.has(Reg.MACON3, Macon3.FRMLNEN));
    let at = this.putWord(header, this.corrupting ? context.junkFor(next) : next);
    at = this.putWord(at, count);
    this.putWord(at, status);

    registers.setPair(Reg.ERXWRPT, next);
    registers.bytes[Reg.EPKTCNT]++;
    this.flagHidden = context.random.below(HIDDEN_FLAG_ODDS) === 0;
    this.used = true;
    this.corrupting = false;
  }

  /** Returns the address after the frame. */
  private copy(frame: Frame, start: number): number {
    const end = this.registers.pair(Reg.ERXND);
    let at = start;
    for (let done = 0; done < frame.size;) {
      const run = Math.min(frame.size - done, Math.max(1, end + 1 - at));
      this.ram.set(frame.bytes.subarray(done, done + run), at);
      at = this.registers.nextInRing(at + run - 1);
      done += run;
    }
    return at;
  }

  private putWord(at: number, word: number): number {
    const second = this.registers.nextInRing(at);
    this.ram[at] = word;
    this.ram[second] = word >> 8;
    return this.registers.nextInRing(second);
  }
}
