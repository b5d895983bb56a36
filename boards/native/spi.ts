import type { Spi } from '../../firmware/drivers/spi.js';
import type { Frame } from '../../firmware/wire/frame.js';

export const enum Pin {
  None = -1,
}

const enum Longest {
  Command = 5,
  /** Before a frame. */
  Header = 3,
}

const packed = (a: number, b?: number, c?: number, d?: number): number =>
  (a & 0xff) | ((b! & 0xff) << 8) | ((c! & 0xff) << 16) | (d! << 24);

/** A chip on the SPI peripheral, which compiled code drives by its registers. */
export class NativeSpi implements Spi {
  readonly hasInterrupt: boolean;
  /** Whether a frame has been sent since the scheduler last cleared this. */
  hasSent: boolean;
  /** Whether a low pin counts as a falling edge. The pin is masked while the stack runs, so its level has to tell. */
  isArmed: boolean;
  onInterrupt!: () => void;

  constructor(
    private readonly select: number,
    private readonly interrupt: number,
  ) {
    this.hasInterrupt = interrupt !== Pin.None;
    this.hasSent = false;
    this.isArmed = true;
  }

  /** @allocates nothing, as the compiler knows the count */
  put(a: number, b?: number, c?: number, d?: number, e?: number): void {
    check(arguments.length <= Longest.Command);
    spiCommand(this.select, arguments.length, packed(a, b, c, d), e!);
  }

  putByte(command: number, byte: number): void {
    spiCommand(this.select, 2, packed(command, byte), 0);
  }

  /** @allocates nothing, as the compiler knows the count */
  putFrame(frame: Frame, count: number, a: number, b?: number, c?: number): void {
    check(arguments.length - 2 <= Longest.Header);
    spiWrite(this.select, packed(a, b, c, arguments.length - 2), frame.bytes, count);
    this.hasSent = true;
  }

  get(command: number): number {
    return spiCommand(this.select, 2, packed(command), 0) & 0xff;
  }

  getAfterDummy(command: number): number {
    return spiCommand(this.select, 3, packed(command), 0) & 0xff;
  }

  getFrame(frame: Frame, count: number, command: number): void {
    spiRead(this.select, packed(command, 0, 0, 1), frame.bytes, count);
  }

  getAt(address: number, control: number): number {
    return spiCommand(this.select, 4, packed(address >> 8, address, control), 0) & 0xff;
  }

  getPairAt(address: number, control: number): number {
    return spiCommand(this.select, 5, packed(address >> 8, address, control), 0);
  }

  getFrameAt(frame: Frame, count: number, address: number, control: number): void {
    spiRead(this.select, packed(address >> 8, address, control, 3), frame.bytes, count);
  }

  watch(onInterrupt: () => void): void {
    this.onInterrupt = onInterrupt;
  }

  interrupting(): boolean {
    if (this.hasInterrupt && isLow(this.interrupt)) return true;
    this.isArmed = true;
    return false;
  }

  hasEdge(): boolean {
    return this.interrupting() && this.isArmed;
  }
}
