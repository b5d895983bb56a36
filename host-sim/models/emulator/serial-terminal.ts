import type { Microcontroller } from './microcontroller.js';
import type { Pin } from './pin.js';
import { UartLine } from './uart-line.js';

/** A computer on two pins of a board: it hears `tx` and drives `rx`. */
export class SerialTerminal {
  onData: (text: string) => void = () => {};
  private unsent = '';
  private readonly line: UartLine;

  constructor(chip: Microcontroller, tx: Pin, rx: Pin, baud: number) {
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
    this.unsent += text;
    if (this.line.isSending || !this.unsent) return;
    this.line.send(this.unsent.charCodeAt(0));
    this.unsent = this.unsent.slice(1);
  }
}
