import { readFrom } from './core/core.js';
import type { ExternalMemory } from './microcontroller.js';

const START = 0x6000_0000;
/** From here on it is ordinary RAM. */
const RAM_OFFSET = 0x0800_0000;
const NEWLINE = 10;

/**
 * Memory that no board has, by which the simulator and Espruino exchange data without the console's delay. Espruino
 * reads what was left in it as a string, and writes lines of text to it.
 */
export class Mailbox implements ExternalMemory {
  readonly start = START;
  readonly size = 0x1000_0000;
  /** For what does not fit the chip's own. There is none unless it is set. */
  ram: DataView = new DataView(new ArrayBuffer(0));
  onMessage: (message: string) => void = () => {};
  private contents: DataView = new DataView(new ArrayBuffer(0));
  private message = '';

  /** A statement that posts the value of a string expression. */
  static post(expression: string): string {
    return `poke8(${START},E.toUint8Array(${expression}+"\\n"))`;
  }

  /** An expression for what the mailbox holds at that moment. Its length is in the first word. */
  static readonly CONTENTS = `E.memoryArea(${START + 4},peek32(${START}))`;

  static readonly RAM = START + RAM_OFFSET;

  leave(bytes: Uint8Array): void {
    // Espruino reads whole words.
    const contents = new Uint8Array(bytes.length + 8);
    contents.set(bytes, 4);
    this.contents = new DataView(contents.buffer);
    this.contents.setInt32(0, bytes.length, true);
  }

  read(offset: number, size: number): number {
    const [memory, at] = offset < RAM_OFFSET ? [this.contents, offset] : [this.ram, offset - RAM_OFFSET];
    return at + size <= memory.byteLength ? readFrom(memory, at, size) : 0;
  }

  write(offset: number, value: number, size: number): void {
    if (offset < RAM_OFFSET) return this.take(value);
    for (let i = 0, at = offset - RAM_OFFSET; i < size && at < this.ram.byteLength; i++)
      this.ram.setUint8(at++, value >> (8 * i));
  }

  private take(byte: number): void {
    if (byte !== NEWLINE) this.message += String.fromCharCode(byte);
    else {
      const { message } = this;
      this.message = '';
      this.onMessage(message);
    }
  }
}
