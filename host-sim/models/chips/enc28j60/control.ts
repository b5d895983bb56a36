import { type ChipContext, hex } from '../context.js';
import type { Transceiver } from '../transceiver.js';
import { Erxfcon } from './filters.js';
import { Phy } from './phy.js';
import { Receiver } from './receiver.js';
import { Econ1, Econ2, Eir, Estat, isKnown, Macon3, POINTER_MASK, RAM_SIZE, Reg, Registers } from './registers.js';
import { Transmitter } from './transmitter.js';

const CLOCK_START_TIME = 300_000;
const RATE = 10_000_000;
const WRITABLE_FLAGS = Eir.DMAIF | Eir.TXIF | Eir.TXERIF | Eir.RXERIF;
const READ_ONLY: ReadonlySet<number> = new Set([
  Reg.ERXWRPT,
  Reg.ERXWRPT + 1,
  Reg.EPKTCNT,
  Reg.MIRD,
  Reg.MIRD + 1,
  Reg.MISTAT,
  Reg.EREVID,
]);

/** What reading and writing each register and the RAM does. */
export class Control {
  readonly registers = new Registers();
  readonly phy: Phy;
  readonly receiver: Receiver;
  readonly transmitter: Transmitter;
  private readonly ram: Uint8Array;
  private readonly clockedFrom: number;
  private awakeFrom = 0;

  constructor(
    private readonly context: ChipContext,
    transceiver: Transceiver,
    private readonly revision: number,
    fullDuplexAtReset: boolean,
  ) {
    this.ram = context.junkRam(RAM_SIZE);
    this.phy = new Phy(context, this.registers, transceiver, fullDuplexAtReset);
    this.receiver = new Receiver(context, this.registers, this.ram);
    this.transmitter = new Transmitter(context, this.registers, this.ram, transceiver, this.phy);
    this.clockedFrom = context.engine.now + CLOCK_START_TIME;
  }

  /** In power save, or not yet out of it. */
  get asleep(): boolean {
    return this.context.now() < this.awakeFrom;
  }

  /** Whether an enabled flag is set, whatever INTIE says. */
  get pending(): boolean {
    return (this.flags() & this.registers.bytes[Reg.EIE]) !== 0;
  }

  reset(time: number): void {
    this.context.counters.notListening += this.receiver.waiting;
    this.registers.reset(this.revision);
    this.receiver.reset();
    this.transmitter.reset(time);
    this.phy.reset();
    this.awakeFrom = 0;
  }

  /** One byte of RBM. */
  readRam(): number {
    const { registers } = this;
    const at = registers.pair(Reg.ERDPT);
    if (registers.has(Reg.ECON2, Econ2.AUTOINC)) registers.setPair(Reg.ERDPT, registers.nextInRing(at));
    return this.ram[at];
  }

  /** One byte of WBM. Says whether it hit the frame that is being sent. */
  writeRam(byte: number): boolean {
    const { registers } = this;
    const at = registers.pair(Reg.EWRPT);
    if (registers.has(Reg.ECON2, Econ2.AUTOINC)) registers.setPair(Reg.EWRPT, (at + 1) & POINTER_MASK);
    this.ram[at] = byte;
    return this.transmitter.covers(at);
  }

  read(register: number): number {
    const { bytes } = this.registers;
    if (register === Reg.EIR) return this.flags() & ~(this.receiver.flagHidden ? Eir.PKTIF : 0);
    if (register === Reg.MISTAT) return this.phy.status();
    if (register === Reg.ESTAT) {
      const clocked = !this.asleep && this.context.now() >= this.clockedFrom;
      return bytes[register] | (this.pending ? Estat.INT : 0) | (clocked ? Estat.CLKRDY : 0);
    }
    if ((register & ~1) === Reg.MIRD) this.phy.fetch();
    return bytes[register];
  }

  write(register: number, value: number): void {
    const { bytes } = this.registers;
    if (READ_ONLY.has(register)) this.context.warning('read-only', `register ${nameOf(register)} cannot be written`);
    else if (register < Reg.ERXWRPT) this.writePointer(register, register & 1 ? value & (POINTER_MASK >> 8) : value);
    else if (register === Reg.ECON1) this.writeEcon1(value);
    else if (register === Reg.ECON2) this.writeEcon2(value);
    else if (register === Reg.EIR) bytes[register] = value & WRITABLE_FLAGS;
    else if (register === Reg.ESTAT) bytes[register] &= value;
    else this.writeSetting(register, value);
  }

  private flags(): number {
    const waiting = this.receiver.waiting > 0 ? Eir.PKTIF : 0;
    return this.registers.bytes[Reg.EIR] | waiting | (this.phy.interrupting ? Eir.LINKIF : 0);
  }

  private writePointer(register: number, value: number): void {
    const { bytes } = this.registers;
    const pair = register & ~1;
    if (register === Reg.ERXRDPT) this.receiver.writeBarrierLow(value);
    else if (pair === Reg.ERXRDPT) this.receiver.writeBarrierHigh(value);
    else {
      if ((pair === Reg.ETXST || pair === Reg.ETXND) && bytes[register] !== value) {
        this.transmitter.disturb('ETXST or ETXND');
      }
      bytes[register] = value;
      if (pair === Reg.ERXST || pair === Reg.ERXND) this.receiver.limitsChanged();
    }
  }

  private writeEcon1(value: number): void {
    const { bytes } = this.registers;
    const risen = value & ~bytes[Reg.ECON1];
    const fallen = bytes[Reg.ECON1] & ~value;
    bytes[Reg.ECON1] = value & ~Econ1.DMAST;
    if (risen & Econ1.DMAST) this.context.warning('not-modelled', 'DMA is not modelled, and can lose incoming frames');
    if (risen & Econ1.TXRST) this.transmitter.pulse();
    else if (risen & Econ1.TXRTS) this.transmitter.start();
    else if (fallen & Econ1.TXRTS) this.transmitter.cancel();
    if (risen & Econ1.RXEN) {
      this.receiver.enable();
      this.checkLink();
    }
  }

  private writeEcon2(value: number): void {
    const { bytes } = this.registers;
    if (value & Econ2.PWRSV) this.awakeFrom = Infinity;
    else if (bytes[Reg.ECON2] & Econ2.PWRSV) this.awakeFrom = this.context.now() + CLOCK_START_TIME;
    bytes[Reg.ECON2] = value & (Econ2.AUTOINC | Econ2.PWRSV | Econ2.VRPS);
    if (value & Econ2.PKTDEC) this.receiver.decrement();
  }

  private writeSetting(register: number, value: number): void {
    const { context, registers } = this;
    const changed = registers.bytes[register] ^ value;
    registers.bytes[register] = value;
    if (register === Reg.MICMD) this.phy.command(changed & value);
    else if (register === Reg.MIWR + 1) this.phy.write();
    else if (register === Reg.MACON3 && changed & Macon3.FULDPX && registers.has(Reg.ECON1, Econ1.RXEN)) {
      context.violation('changed-while-receiving', 'MACON3.FULDPX was changed while ECON1.RXEN was set');
    } else if (register === Reg.ERXFCON && value & Erxfcon.MPEN) {
      context.warning('not-modelled', 'the magic packet filter is not modelled, and matches nothing');
    } else if (!isKnown(register)) context.warning('not-modelled', `register ${nameOf(register)} is not modelled`);
  }

  private checkLink(): void {
    const { context, phy } = this;
    const full = this.registers.has(Reg.MACON3, Macon3.FULDPX);
    if (full === phy.fullDuplex) context.checkDuplex(full);
    else context.violation('mac-phy-duplex', 'MACON3.FULDPX differs from PHCON1.PDPXMD');
    if (!phy.duplexChosen)
      context.warning('duplex-not-set', "PHCON1 was not written, so LEDB's wiring sets the duplex");
    if (phy.echoes) context.warning('echo', 'in half duplex without PHCON2.HDLDIS the chip receives its own frames');
    if (context.wire.rate !== RATE) {
      context.warning('rate-mismatch', `the link runs at ${context.wire.rate} bit/s, and the chip only at ${RATE}`);
    }
  }
}

export function nameOf(register: number): string {
  return `${register >> 5}:${hex(register & 0x1f)}`;
}
