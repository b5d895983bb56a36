import { BOARDS, type BoardProfile } from '../../../../boards/profiles.js';
import type { BenchHardware } from '../../../../firmware/drivers/uart/uart.js';
import { BUS_COSTS } from '../../../scenario/bench-wire/costs.js';
import type { Processor } from '../../engine/processor.js';
import type { Contact, Wire } from './wire.js';

/** The wire and the processor that a hardware model is attached to. */
export interface Mount {
  readonly wire: Wire;
  readonly contact: Contact;
  readonly processor: Processor;
  /** Absent for an ideal processor, which has the queues of a Pico. */
  readonly board?: BoardProfile;
  readonly onLamps?: (lamps: number) => void;
  /** A character will be on the wire from `start`, and its byte's eight bits from `dataStart`. */
  readonly onByteQueued?: (start: number, dataStart: number, bitTime: number) => void;
}

/** What the UART model and the pin model share. */
export abstract class HardwareModel implements BenchHardware {
  protected readonly processor: Processor;
  protected readonly board: BoardProfile;

  constructor(protected readonly mount: Mount) {
    this.processor = mount.processor;
    this.board = mount.board ?? BOARDS.pico;
  }

  abstract overflowed(): boolean;

  /** Whether nothing waits to be sent or delivered. */
  abstract idle(): boolean;

  light(lamps: number): void {
    this.processor.spendLoops(BUS_COSTS.change);
    this.mount.onLamps?.(lamps);
  }

  powerOff(): void {
    const { contact } = this.mount;
    contact.onEdge = () => {};
    contact.lows.clear();
    contact.flips.clear();
    this.mount.onLamps?.(0);
  }
}
