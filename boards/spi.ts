import type { Spi } from '../firmware/drivers/spi.js';
import type { Frame } from '../firmware/wire/frame.js';
import type { Watchdog } from './watchdog.js';

/** What the adapter uses of Espruino's `Pin`. */
export interface SpiPin {
  set(): void;
  read(): boolean;
  mode(mode: string): void;
}

/** What the adapter uses of Espruino's `SPI`. Nested arrays go out flat, and a last `Pin` is chip select. */
export interface SpiBus {
  send(data: unknown, select: SpiPin): Uint8Array;
  write(...data: unknown[]): void;
}

/**
 * A chip on a bus that the caller has set up: mode 0, 8 to 20 MHz. Chips may share a bus.
 * Espruino cannot read into an existing buffer, so every transfer makes short-lived arrays.
 */
export class EspruinoSpi implements Spi {
  /** Bound once, because Espruino is slow to find a built-in method. */
  private readonly write: SpiBus['write'];
  private readonly select: SpiPin;
  private readonly send: SpiBus['send'];
  readonly hasInterrupt: boolean;
  private readonly interrupt: SpiPin | null;
  /** The most bytes of a frame that one transfer reads. */
  private readonly piece: number;
  private readonly watchdog: Watchdog;

  constructor(bus: SpiBus, select: SpiPin, interrupt: SpiPin | null, piece: number, watchdog: Watchdog) {
    this.write = bus.write.bind(bus);
    this.select = select;
    this.send = bus.send.bind(bus);
    this.hasInterrupt = interrupt !== null;
    this.interrupt = interrupt;
    this.piece = piece;
    this.watchdog = watchdog;
    select.set();
  }

  put(): void {
    this.write(arguments, this.select);
  }

  putByte(command: number, byte: number): void {
    this.write(command, byte, this.select);
  }

  /** @allocates the command and a view */
  putFrame(frame: Frame, count: number): void {
    this.write((arguments as unknown as number[]).slice(2), frame.bytes.subarray(0, count), this.select);
  }

  /** @allocates the command and the reply */
  get(command: number): number {
    return this.send([command, 0], this.select)[1];
  }

  /** @allocates the command and the reply */
  getAfterDummy(command: number): number {
    return this.send([command, 0, 0], this.select)[2];
  }

  /** @allocates the command, the reply and two views */
  getFrame(frame: Frame, count: number, command: number): void {
    const bytes = frame.bytes.subarray(0, count);
    if (count <= this.piece) bytes.set(this.send([command, bytes], this.select).subarray(1));
    else this.getPieces(bytes, command, -1);
  }

  /** @allocates the command and the reply */
  getAt(address: number, control: number): number {
    return this.send([address >> 8, address, control, 0], this.select)[3];
  }

  /** @allocates the command and the reply */
  getPairAt(address: number, control: number): number {
    const reply = this.send([address >> 8, address, control, 0, 0], this.select);
    return (reply[3] << 8) | reply[4];
  }

  /** @allocates the command, the reply and two views */
  getFrameAt(frame: Frame, count: number, address: number, control: number): void {
    const bytes = frame.bytes.subarray(0, count);
    if (count <= this.piece) bytes.set(this.send([address >> 8, address, control, bytes], this.select).subarray(3));
    else this.getPieces(bytes, control, address);
  }

  /**
   * A small board has no room for a whole frame's reply. A negative address is none.
   * @allocates the commands, the replies and views
   */
  private getPieces(bytes: Uint8Array, command: number, address: number): void {
    for (let at = 0; at < bytes.length; at += this.piece) {
      const header = address < 0 ? [command] : [(address + at) >> 8, address + at, command];
      // Espruino lets a view reach past its buffer's end.
      const piece = bytes.subarray(at, Math.min(bytes.length, at + this.piece));
      piece.set(this.send([header, piece], this.select).subarray(header.length));
    }
  }

  /** @allocates at start-up */
  watch(onInterrupt: () => void): void {
    if (this.interrupt === null) return;
    this.interrupt.mode('input_pullup');
    this.watchdog.watch(this.interrupt, 'falling', onInterrupt);
  }

  interrupting(): boolean {
    return this.hasInterrupt && !this.interrupt!.read();
  }
}
