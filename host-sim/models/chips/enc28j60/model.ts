import type { Frame } from '../../../../firmware/wire/frame.js';
import { faultsOf } from '../../../scenario/schema/chips.js';
import type { ChipSurroundings } from '../chip.js';
import { hex } from '../context.js';
import { SpiChip } from '../spi-chip.js';
import type { Transmission } from '../transceiver.js';
import { Control, nameOf } from './control.js';
import { Econ1, Eir, Reg, isMac } from './registers.js';

export interface Enc28j60Options {
  /** EREVID: 2 is B1, 4 is B4, 5 is B5, and 6, the default, is B7. */
  readonly revision?: number;
  /** Obeys BFS and BFC on MAC and MII registers with a warning, as real chips do. If false, they are violations. */
  readonly lenient?: boolean;
  /** How LEDB is wired. By default it gives half duplex, as on the common modules. */
  readonly fullDuplexAtReset?: boolean;
}

/** The top three bits of a command, or all eight of those that take no address. */
const enum Command {
  None = -1,
  Unknown = -2,
  RCR = 0x00,
  RBM = 0x3a,
  WCR = 0x40,
  WBM = 0x7a,
  BFS = 0x80,
  BFC = 0xa0,
  SRC = 0xff,
}

const FASTEST_CLOCK = 20_000_000;
const SLOWEST_CLOCK_BEFORE_B5 = 8_000_000;
const B5 = 5;
const B7 = 6;
const MAC_HOLD_TIME = 210;
const MAC_RESET_TIME = 1_000_000;

/** The ENC28J60 as its SPI commands show it. */
export class Enc28j60Model extends SpiChip {
  readonly name = 'enc28j60';
  readonly faults = faultsOf(this.name);
  private readonly control: Control;
  private readonly revision: number;
  private command = Command.None;
  private register = 0;
  /** Bytes since the command's own. */
  private count = 0;
  private operand = 0;
  private hitFrame = false;
  private hertz = 0;
  private macReadyFrom = 0;

  constructor(
    surroundings: ChipSurroundings,
    private readonly options: Enc28j60Options = {},
  ) {
    super(surroundings);
    this.revision = options.revision ?? B7;
    this.control = new Control(this.context, this.transceiver, this.revision, options.fullDuplexAtReset ?? false);
    this.control.reset(surroundings.engine.now);
  }

  protected begin(hertz: number, mode: number): boolean {
    this.command = Command.None;
    this.count = 0;
    this.hitFrame = false;
    this.hertz = hertz;
    if (mode !== 0) this.context.violation('spi-mode', `the chip needs SPI mode 0, not ${mode}`);
    else if (hertz > FASTEST_CLOCK) this.context.violation('spi-too-fast', `${hertz} Hz is above the chip's 20 MHz`);
    else return true;
    return false;
  }

  protected shift(byte: number): number {
    if (this.command === Command.RBM) return this.control.readRam();
    if (this.command === Command.WBM) {
      if (this.control.writeRam(byte)) this.hitFrame = true;
    } else if (this.command === Command.None) this.decode(byte);
    else return this.takeOperand(byte);
    return 0;
  }

  protected end(hold: number): void {
    const { command, context, register } = this;
    if (this.hitFrame) this.control.transmitter.disturb('the frame');
    const addressed = command >= 0 && (command & 0x1f) === 0;
    if (!addressed || !isMac(register) || this.count === 0) return;
    if (command === Command.RCR && this.count === 1) {
      context.violation('missing-dummy-byte', `register ${nameOf(register)} answers only after a dummy byte`);
    }
    if (hold < MAC_HOLD_TIME) {
      context.violation('cs-hold', `CS rose ${hold} ns after a MAC or MII access, which needs ${MAC_HOLD_TIME}`);
    } else if (command !== Command.RCR && this.macAnswers() && this.mayChangeMac()) this.store();
  }

  protected restart(time: number): void {
    this.control.reset(time);
    this.macReadyFrom = time + MAC_RESET_TIME;
  }

  protected interrupting(): boolean {
    return this.control.registers.has(Reg.EIE, Eir.INTIE) && this.control.pending;
  }

  get stored(): number {
    return this.control.receiver.waiting;
  }

  protected empty(): boolean {
    return this.control.receiver.waiting === 0 && !this.control.registers.has(Reg.ECON1, Econ1.TXRTS);
  }

  protected receive(frame: Frame): void {
    this.control.receiver.receive(frame);
  }

  protected sent(transmission: Transmission): void {
    if (this.control.transmitter.finish(transmission) && this.control.phy.echoes) this.receive(transmission.frame);
  }

  protected linkChanged(up: boolean): void {
    this.control.phy.linkChanged(up);
  }

  private decode(byte: number): void {
    this.transceiver.catchUp(this.context.now());
    const opcode = byte & 0xe0;
    if (byte === Command.RBM || byte === Command.WBM || byte === Command.SRC) this.command = byte;
    else if (opcode === Command.RCR || opcode === Command.WCR || opcode === Command.BFS || opcode === Command.BFC) {
      this.command = opcode;
      this.register = this.control.registers.resolve(byte & 0x1f);
    } else {
      this.command = Command.Unknown;
      this.context.violation('unknown-command', `${hex(byte)} is no command`);
    }
    if (byte === Command.SRC) this.softReset();
  }

  private softReset(): void {
    if (this.control.asleep) {
      this.context.violation('reset-in-power-save', 'SRC does nothing until 300 µs after ECON2.PWRSV was cleared');
      return;
    }
    this.context.misled = false;
    this.restart(this.context.now());
  }

  private takeOperand(byte: number): number {
    const { command, context, register } = this;
    const count = ++this.count;
    if (command === Command.Unknown || (command === Command.SRC && byte === Command.SRC)) return 0;
    const mac = isMac(register);
    const needed = command === Command.SRC ? 0 : command === Command.RCR && mac ? 2 : 1;
    if (count === needed + 1) context.violation('extra-byte', 'bytes after a command are ignored until CS has risen');
    if (command === Command.RCR) {
      if (count === 1) this.operand = !mac || this.macAnswers() ? this.control.read(register) : 0;
      return count === needed ? this.operand : context.junkFor(this.operand);
    }
    if (count === needed) {
      this.operand = byte;
      // A MAC register takes its value only if CS is then held.
      if (!mac) this.store();
    }
    return 0;
  }

  private store(): void {
    const { command, control, operand, register } = this;
    const old = control.registers.bytes[register];
    control.write(
      register,
      command === Command.WCR ? operand : command === Command.BFS ? old | operand : old & ~operand,
    );
  }

  private macAnswers(): boolean {
    const { context } = this;
    if (context.now() < this.macReadyFrom) {
      context.violation('too-soon-after-reset', 'a MAC or MII access within 1 ms of a reset is lost');
    } else if (this.revision < B5 && this.hertz < SLOWEST_CLOCK_BEFORE_B5) {
      context.violation('spi-too-slow', 'revisions B1 and B4 lose MAC and MII accesses below 8 MHz');
    } else return true;
    return false;
  }

  private mayChangeMac(): boolean {
    if (this.command === Command.WCR) return true;
    const message = `BFS and BFC are for ETH registers, and ${nameOf(this.register)} is none`;
    const { lenient = true } = this.options;
    if (lenient) this.context.warning('bit-field-on-mac', message);
    else this.context.violation('bit-field-on-mac', message);
    return lenient;
  }
}
