import type { Frame } from '../../../firmware/wire/frame.js';
import type { ChipFault, ChipName } from '../../scenario/schema/chips.js';
import { InputError } from '../../util/errors.js';
import type { Chip, ChipCounters, ChipSurroundings } from './chip.js';
import { ChipContext } from './context.js';
import { Transceiver, type Transmission } from './transceiver.js';

const enum Miso {
  Driven,
  Low,
  High,
  Floating,
}

/** What the two chips have in common: their pins, their power, and how faults get in. */
export abstract class SpiChip implements Chip {
  abstract readonly name: ChipName;
  abstract readonly stored: number;
  abstract readonly faults: readonly ChipFault[];
  readonly counters: Readonly<ChipCounters>;
  protected readonly context: ChipContext;
  protected readonly transceiver: Transceiver;
  /** Selected, with a clock that the chip can follow. */
  private listening = false;
  private selected = false;
  private powered = true;
  private miso = Miso.Driven;
  private interruptHigh = true;

  constructor(private readonly surroundings: ChipSurroundings) {
    this.context = new ChipContext(surroundings);
    this.counters = this.context.counters;
    this.transceiver = new Transceiver(this.context, {
      receive: (frame) => {
        this.receive(frame);
        this.driveInterrupt();
      },
      sent: (transmission, time) => {
        this.sent(transmission, time);
        this.driveInterrupt();
      },
      linkChanged: (up) => {
        this.linkChanged(up);
        this.driveInterrupt();
      },
    });
  }

  select(hertz: number, mode: number): void {
    // With CS low already there is no edge, and the last command goes on.
    if (this.selected || !this.powered) return;
    this.selected = true;
    this.listening = this.begin(hertz, mode);
  }

  exchange(byte: number): number {
    const answer = this.listening ? this.shift(byte & 0xff) : this.context.random.below(256);
    if (this.miso === Miso.Driven) return answer;
    if (this.miso === Miso.Floating) return this.context.random.below(256);
    return this.miso === Miso.High ? 0xff : 0;
  }

  deselect(hold = Infinity): void {
    const { listening } = this;
    this.selected = this.listening = false;
    if (!listening) return;
    this.end(hold);
    if (this.miso !== Miso.Driven) this.context.misled = true;
    this.driveInterrupt();
  }

  idle(): boolean {
    return !this.powered || (this.transceiver.idle() && this.empty());
  }

  powerDown(): void {
    this.powered = this.selected = this.listening = false;
    this.transceiver.powerDown();
  }

  inject(fault: ChipFault, value?: number): void {
    if (!this.faults.includes(fault)) {
      throw new InputError(`the ${this.name} has no fault "${fault}"; it has ${this.faults.join(', ')}`);
    }
    if (!this.powered) return;
    if (fault === 'reset') {
      this.context.misled = true;
      this.restart(this.context.engine.now);
      this.driveInterrupt();
    } else if (fault === 'miso-low') this.breakMiso(Miso.Low);
    else if (fault === 'miso-high') this.breakMiso(Miso.High);
    else if (fault === 'miso-floating') this.breakMiso(Miso.Floating);
    else if (fault === 'miso-restored') this.miso = Miso.Driven;
    else this.context.arm(fault, value);
  }

  protected driveInterrupt(): void {
    const high = !this.interrupting();
    if (high === this.interruptHigh) return;
    this.interruptHigh = high;
    this.surroundings.interrupt(high);
  }

  /** CS fell. False if the chip cannot follow this clock. */
  protected abstract begin(hertz: number, mode: number): boolean;
  protected abstract shift(byte: number): number;
  protected abstract end(hold: number): void;
  /** Every register takes its reset value. */
  protected abstract restart(time: number): void;
  protected abstract interrupting(): boolean;
  /** Whether no frame waits in its RAM, for the driver or for the wire. */
  protected abstract empty(): boolean;
  protected abstract receive(frame: Frame): void;
  protected abstract sent(transmission: Transmission, time: number): void;
  protected abstract linkChanged(up: boolean): void;

  private breakMiso(state: Miso): void {
    this.miso = state;
    this.context.misled = true;
  }
}
