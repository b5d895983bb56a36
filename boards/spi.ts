import type { Spi } from '../firmware/drivers/spi.js';
import type { Frame } from '../firmware/wire/frame.js';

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

const enum Dma {
  /** On an nRF52832 Espruino sends a block in pieces of this many bytes. */
  Piece = 255,
}

declare function setWatch(callback: () => void, pin: SpiPin, options: object): number;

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

  constructor(bus: SpiBus, select: SpiPin, interrupt: SpiPin | null) {
    this.write = bus.write.bind(bus);
    this.select = select;
    this.send = bus.send.bind(bus);
    this.hasInterrupt = interrupt !== null;
    this.interrupt = interrupt;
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

  /**
   * An nRF52832 clocks a byte too many if a block's last piece is a single byte (its anomaly 58), and an ENC28J60's
   * cursor would count it. A plain number goes out without DMA. The other reads are safe: they give their address.
   * @allocates the command, the reply and two views
   */
  getFrame(frame: Frame, count: number, command: number): void {
    const bytes = frame.bytes;
    const data =
      count % Dma.Piece === 1 ? [command, bytes.subarray(0, count - 1), 0] : [command, bytes.subarray(0, count)];
    bytes.set(this.send(data, this.select).subarray(1));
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
    const bytes = frame.bytes;
    bytes.set(this.send([address >> 8, address, control, bytes.subarray(0, count)], this.select).subarray(3));
  }

  /** @allocates at start-up */
  watch(onInterrupt: () => void): void {
    if (this.interrupt === null) return;
    this.interrupt.mode('input_pullup');
    // A button's pin would otherwise be debounced for 25 ms.
    setWatch(onInterrupt, this.interrupt, { repeat: true, edge: 'falling', debounce: 0 });
  }

  interrupting(): boolean {
    return this.hasInterrupt && !this.interrupt!.read();
  }
}
