import { Alarm } from '../engine/engine.js';
import type { Microcontroller } from './microcontroller.js';
import type { Pin } from './pin.js';
import { UartLine } from './uart-line.js';

/** A computer on two pins of a board: it hears `tx` and drives `rx`. It never sends so fast that a byte is lost. */
export class SerialTerminal {
  onData: (text: string) => void = () => {};
  private unsent = '';
  private readonly line: UartLine;
  private readonly retry = new Alarm(() => this.write(''));

  constructor(
    private readonly chip: Microcontroller,
    tx: Pin,
    rx: Pin,
    private readonly baud: number,
  ) {
    this.line = new UartLine(chip.events, {
      setLine: (high) => rx.drive(high),
      sent: () => this.write(''),
      received: (byte) => this.onData(String.fromCharCode(byte)),
    });
    this.line.setRate(baud);
    tx.onOutput = (output) => this.line.hear(output !== false);
    rx.drive(true);
  }

  write(text: string): void {
    const { nvic } = this.chip.core;
    this.unsent += text;
    if (this.line.isSending || !this.unsent) return;
    // While a handler runs or interrupts are off, the last byte may not have been taken yet.
    if (nvic.current || nvic.primask) return this.chip.events.after(this.retry, 1e9 / this.baud);
    this.line.send(this.unsent.charCodeAt(0));
    this.unsent = this.unsent.slice(1);
  }
}
