import { Eth } from '../../../../firmware/wire/ethernet.js';
import type { ChipContext } from '../context.js';
import { readWrapped, seal } from '../frames.js';
import { Result, type Transceiver, type Transmission } from '../transceiver.js';
import { ahead, LONGEST_FRAME, RAM_SIZE } from './registers.js';

/** Socket 0's transmit buffer, from SEND to SEND_OK. */
export class Transmitter {
  readonly ram: Uint8Array;
  read = 0;
  write = 0;
  /** Sn_TX_FSR before the last frame left. */
  freeBefore = 0;
  private size = 0;
  /** Where the frame of each unfinished SEND ends. One that will never finish holds up the rest until the next OPEN. */
  private readonly ends: number[] = [];
  private started = false;

  constructor(
    private readonly context: ChipContext,
    private readonly transceiver: Transceiver,
  ) {
    this.ram = context.junkRam(RAM_SIZE);
  }

  get idle(): boolean {
    return this.ends.length === 0;
  }

  /** Sn_TX_FSR. */
  get free(): number {
    return ahead(this.size, ahead(this.write, this.read));
  }

  /** Empties the buffer. */
  restart(size: number, pointer: number, time: number): void {
    this.transceiver.abandon(time);
    // The transceiver counts the one that it was given.
    this.context.counters.unsent += this.ends.length - (this.started ? 1 : 0);
    this.ends.length = 0;
    this.started = false;
    this.size = this.freeBefore = size;
    this.read = this.write = pointer;
  }

  /** Whether the byte at this offset into the RAM is still to be sent. */
  covers(offset: number): boolean {
    return offset < this.size && ((offset - this.read) & (this.size - 1)) < ahead(this.write, this.read);
  }

  disturb(): void {
    this.context.violation('beyond-free-size', 'a write to the transmit buffer destroyed data that was not yet sent');
    this.transceiver.damage();
  }

  /** SEND. */
  send(pointer: number, time: number): void {
    const { context } = this;
    const length = ahead(pointer, this.write);
    if (length === 0) {
      context.violation('empty-send', 'SEND came with Sn_TX_WR unmoved, and no SEND_OK follows');
      return;
    }
    if (!this.idle) context.warning('send-before-send-ok', 'SEND came before the last SEND_OK');
    if (length > this.free) context.violation('beyond-free-size', `SEND came for ${length} bytes, above Sn_TX_FSR`);
    if (length > LONGEST_FRAME) context.violation('frame-too-long', `SEND came for ${length} bytes, above 1514`);
    this.write = pointer;
    if (this.ends.push(pointer) === 1) this.start(time);
  }

  /** Says whether SEND_OK rises. The chip tells nothing of collisions. */
  finish(transmission: Transmission, time: number): boolean {
    if (transmission.result === Result.Lost) return false;
    this.freeBefore = this.free;
    this.read = this.ends[0];
    this.ends.shift();
    this.started = false;
    if (!this.idle) this.start(time);
    return true;
  }

  private start(time: number): void {
    if (this.context.strikes('stuck-transmit')) return;
    const transmission = this.transceiver.blank();
    const length = Math.min(ahead(this.ends[0], this.read), this.size);
    readWrapped(transmission.frame, this.ram, this.size, this.read, length);
    seal(transmission.frame, Eth.MinSize - Eth.FcsSize);
    this.started = true;
    this.transceiver.send(transmission, time);
  }
}
