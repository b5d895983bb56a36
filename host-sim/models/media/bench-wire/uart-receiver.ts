import { Alarm, type Engine } from '../../engine/engine.js';

const STOP_BIT = 9;

/** The receiving half of a UART, 8N1: a falling edge starts it, and it samples the middle of each bit. */
export class UartReceiver {
  private startedAt = 0;
  private sampled = 0;
  private bits = 0;
  private high = true;
  private readonly stopBit = new Alarm(() => this.finish());

  constructor(
    private readonly engine: Engine,
    private readonly bitTime: number,
    private readonly onByte: (byte: number, isFramed: boolean) => void,
  ) {}

  get idle(): boolean {
    return !this.stopBit.armed;
  }

  edge(high: boolean): void {
    const { engine } = this;
    if (this.stopBit.armed) {
      this.sample();
      // A start bit that is gone before its middle was a glitch.
      if (this.sampled === 0) engine.cancel(this.stopBit);
    } else if (!high) {
      this.startedAt = engine.now;
      this.sampled = this.bits = 0;
      engine.after(this.stopBit, Math.round((STOP_BIT + 0.5) * this.bitTime));
    }
    this.high = high;
  }

  halt(): void {
    this.engine.cancel(this.stopBit);
  }

  /** Takes the samples that fell due since the last edge. */
  private sample(): void {
    const due = Math.floor((this.engine.now - this.startedAt) / this.bitTime + 0.5);
    if (this.high) this.bits |= (1 << due) - (1 << this.sampled);
    this.sampled = due;
  }

  /** A byte with a low stop bit is handed on too, as Espruino does. */
  private finish(): void {
    this.sample();
    this.onByte((this.bits >> 1) & 0xff, this.high);
  }
}
