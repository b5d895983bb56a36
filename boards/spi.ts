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

declare function setWatch(callback: () => void, pin: SpiPin, options: object): number;

/**
 * A chip on a bus that the caller has set up: mode 0, 8 to 20 MHz. Chips may share a bus.
 * Espruino cannot read into an existing buffer, so every transfer makes short-lived arrays.
 */
export class EspruinoSpi implements Spi {
  readonly hasInterrupt: boolean;

  constructor(
    private readonly bus: SpiBus,
    private readonly select: SpiPin,
    private readonly interrupt: SpiPin | null,
  ) {
    this.hasInterrupt = interrupt !== null;
    select.set();
  }

  put(): void {
    this.bus.write(arguments, this.select);
  }

  /** @allocates the reply */
  get(): number {
    const reply = this.bus.send(arguments, this.select);
    return reply[reply.length - 1];
  }

  /** @allocates the reply */
  getPair(): number {
    const reply = this.bus.send(arguments, this.select);
    return (reply[reply.length - 2] << 8) | reply[reply.length - 1];
  }

  /** @allocates the command and a view */
  putFrame(frame: Frame, count: number): void {
    this.bus.write((arguments as unknown as number[]).slice(2), frame.bytes.subarray(0, count), this.select);
  }

  /** @allocates the command, the reply and two views */
  getFrame(frame: Frame, count: number): void {
    const command = (arguments as unknown as number[]).slice(2);
    frame.bytes.set(this.bus.send([command, frame.bytes.subarray(0, count)], this.select).subarray(command.length));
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
