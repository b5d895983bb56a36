import type { Spi } from '../../../../firmware/drivers/spi.js';
import type { Frame } from '../../../../firmware/wire/frame.js';
import type { Chip } from '../../../models/chips/chip.js';
import { COSTS } from '../../../models/engine/costs.js';
import type { Input, Processor } from '../../../models/engine/processor.js';
import type { SpiLines } from './spi-lines.js';

/** Loops that a call costs on Espruino, with the driver's work around it. bench/boards.js checks them. */
export const SPI_LOOPS = {
  call: 4.5,
  commandByte: 2,
  look: 25,
  frameCall: 20,
  byteRead: 0.075,
  piece: 28,
  byteWritten: 0.01,
};

/** Nanoseconds around a transfer's clock edges. The ENC28J60 needs a hold of 210. */
const SELECT = { idle: 100, setUp: 100, hold: 300 };

export interface SpiWiring {
  readonly hertz: number;
  readonly hasInterrupt: boolean;
  readonly lines: SpiLines | null;
  /** The most bytes that the board reads at once. The model keeps a longer read whole, but charges per piece. */
  readonly piece?: number;
}

/** A board's end of the wires to one chip. Every transfer takes the processor's time. */
export class SpiMaster implements Spi {
  readonly hasInterrupt: boolean;
  readonly chip: Chip;
  private readonly byteTime: number;
  private readonly lines: SpiLines | null;
  private low = false;
  private edge: Input | null = null;

  /** The chip is made here, because it needs `setInterrupt` from its start. */
  constructor(
    private readonly processor: Processor,
    private readonly wiring: SpiWiring,
    makeChip: (setInterrupt: (high: boolean) => void) => Chip,
  ) {
    this.hasInterrupt = wiring.hasInterrupt;
    this.byteTime = Math.ceil(8e9 / wiring.hertz);
    this.lines = wiring.lines;
    this.chip = makeChip((high) => this.setInterrupt(high));
  }

  put(...bytes: number[]): void {
    this.transfer(bytes);
  }

  putByte(command: number, byte: number): void {
    this.transfer([command, byte]);
  }

  putFrame(frame: Frame, count: number, ...command: number[]): void {
    this.begin(SPI_LOOPS.frameCall + count * SPI_LOOPS.byteWritten, command);
    for (let i = 0; i < count; i++) this.exchange(frame.bytes[i]);
    this.end();
    this.processor.noteSending();
  }

  get(command: number): number {
    return this.transfer([command, 0]) & 0xff;
  }

  getAfterDummy(command: number): number {
    return this.transfer([command, 0, 0]) & 0xff;
  }

  getFrame(frame: Frame, count: number, command: number): void {
    this.read(frame, count, [command]);
  }

  getAt(address: number, control: number): number {
    return this.transfer([address >> 8, address, control, 0]) & 0xff;
  }

  getPairAt(address: number, control: number): number {
    return this.transfer([address >> 8, address, control, 0, 0]);
  }

  getFrameAt(frame: Frame, count: number, address: number, control: number): void {
    this.read(frame, count, [address >> 8, address, control]);
  }

  watch(onInterrupt: () => void): void {
    if (!this.hasInterrupt) return;
    this.edge = this.processor.input(() => {
      this.processor.spendLoops(COSTS.dispatch);
      onInterrupt();
    });
  }

  /** A driver calls this once each time it checks its chip, so the whole check's overhead is charged here. */
  interrupting(): boolean {
    this.processor.spendLoops(SPI_LOOPS.look);
    return this.hasInterrupt && this.low;
  }

  private setInterrupt(high: boolean): void {
    const fell = !high && !this.low;
    this.low = !high;
    if (fell) this.edge?.raise();
  }

  private transfer(bytes: readonly number[]): number {
    const reply = this.begin(SPI_LOOPS.call, bytes);
    this.end();
    return reply;
  }

  /** SPI is full duplex, so the frame's old bytes go out on MOSI during the read, as on a board. */
  private read(frame: Frame, count: number, command: readonly number[]): void {
    const { piece = count } = this.wiring;
    const pieces = count > piece ? Math.ceil(count / piece) : 0;
    this.begin(SPI_LOOPS.frameCall + pieces * SPI_LOOPS.piece + count * SPI_LOOPS.byteRead, command);
    for (let i = 0; i < count; i++) frame.bytes[i] = this.exchange(frame.bytes[i]);
    this.end();
  }

  /** Gives the last two bytes that came back. */
  private begin(loops: number, bytes: readonly number[]): number {
    const { processor } = this;
    processor.spendLoops(loops + bytes.length * SPI_LOOPS.commandByte);
    processor.spendTime(SELECT.idle);
    this.lines?.setSelect(processor.now(), 0);
    this.chip.select(this.wiring.hertz, 0);
    processor.spendTime(SELECT.setUp);
    let reply = 0;
    for (const byte of bytes) reply = (reply << 8) | this.exchange(byte & 0xff);
    return reply & 0xffff;
  }

  private exchange(byte: number): number {
    const start = this.processor.now();
    this.processor.spendTime(this.byteTime);
    const reply = this.chip.exchange(byte);
    this.lines?.byte(start, this.byteTime, byte, reply);
    return reply;
  }

  private end(): void {
    this.processor.spendTime(SELECT.hold);
    this.lines?.setSelect(this.processor.now(), 1);
    this.chip.deselect(SELECT.hold);
  }
}
