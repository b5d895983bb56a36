import { readFrom } from './core/core.js';
import type { ExternalMemory } from './microcontroller.js';

const START = 0x6000_0000;
const NEWLINE = 10;

/**
 * Memory that no board has, by which the simulator and Espruino exchange data without the console's delay. Espruino
 * reads what was left in it as a string, and writes lines of text to it.
 */
export class Mailbox implements ExternalMemory {
  readonly start = START;
  readonly size = 0x1000_0000;
  onMessage: (message: string) => void = () => {};
  private contents: DataView = new DataView(new ArrayBuffer(0));
  private message = '';

  /** A statement that posts the value of a string expression. */
  static post(expression: string): string {
    return `poke8(${START},E.toUint8Array(${expression}+"\\n"))`;
  }

  /** An expression for what the mailbox holds at that moment. Its length is in the first word. */
  static readonly CONTENTS = `E.memoryArea(${START + 4},peek32(${START}))`;

  leave(bytes: Uint8Array): void {
    // Espruino reads whole words.
    const contents = new Uint8Array(bytes.length + 8);
    contents.set(bytes, 4);
    this.contents = new DataView(contents.buffer);
    this.contents.setInt32(0, bytes.length, true);
  }

  read(offset: number, size: number): number {
    return offset + size <= this.contents.byteLength ? readFrom(this.contents, offset, size) : 0;
  }

  write(_offset: number, byte: number): void {
    if (byte !== NEWLINE) this.message += String.fromCharCode(byte);
    else {
      const { message } = this;
      this.message = '';
      this.onMessage(message);
    }
  }
}
