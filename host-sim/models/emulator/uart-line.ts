import { Alarm, type Engine } from '../engine/engine.js';
import { UartReceiver } from '../media/bench-wire/uart-receiver.js';

const BYTE_BITS = 10;

export interface UartEnd {
  /** The level of the transmit line changed. */
  setLine(high: boolean): void;
  /** A byte's stop bit has left. */
  sent(): void;
  /** `isFramed` is false if its stop bit was low. */
  received(byte: number, isFramed: boolean): void;
}

/** The shift registers of a UART, 8N1, between bytes and levels. */
export class UartLine {
  private bitTime = 0;
  private receiver: UartReceiver | undefined;
  private isHigh = true;
  /** The bits still to leave, lowest first, under a 1 that marks their end. */
  private bits = 1;
  private readonly nextBit = new Alarm(() => this.shift());

  constructor(
    private readonly events: Engine,
    private readonly end: UartEnd,
  ) {}

  get isSending(): boolean {
    return this.nextBit.armed;
  }

  /** A rate of 0 turns it off. */
  setRate(baud: number): void {
    const bitTime = baud && 1e9 / baud;
    if (bitTime === this.bitTime) return;
    this.bitTime = bitTime;
    this.receiver?.halt();
    this.receiver = baud ? new UartReceiver(this.events, bitTime, (...byte) => this.end.received(...byte)) : undefined;
    if (baud) return;
    this.events.cancel(this.nextBit);
    this.end.setLine(true);
  }

  send(byte: number): void {
    this.bits = ((byte & 0xff) << 1) | (0b11 << (BYTE_BITS - 1));
    this.shift();
  }

  /** The level of the receive line. */
  hear(high: boolean): void {
    if (high !== this.isHigh) this.receiver?.edge(high);
    this.isHigh = high;
  }

  /** Puts out a run of equal bits at once. */
  private shift(): void {
    if (this.bits === 1) return this.end.sent();
    const level = this.bits & 1;
    let count = 0;
    for (; this.bits > 1 && (this.bits & 1) === level; count++) this.bits >>= 1;
    this.events.after(this.nextBit, count * this.bitTime);
    this.end.setLine(level === 1);
  }
}
