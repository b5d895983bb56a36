import { Drop } from '../../core/drops.js';
import type { PortContext } from '../../core/runtime.js';
import { Bench, haveSameStation, headerSize, resync, setStationNumber } from '../../wire/bench-frame.js';
import { Trailer } from '../../wire/control.js';
import { Frame } from '../../wire/frame.js';
import type { BusMonitor, Uart } from './uart.js';

/**
 * Finds the frames in what a UART hears. Its state follows from the bytes and not from when they came, so all stations
 * agree on where a frame starts, however late each gets to look. A station's own frames take the same path.
 */
export abstract class Deframer {
  /** Bytes up to the end of the piece; 0 where a mark or a header is due. */
  protected left: number;
  /** Bytes of the frame so far. */
  protected got: number;
  /** The frame's size; 0 while looking for a header. */
  size: number;
  protected readonly uart: Uart;
  monitor: BusMonitor | null;
  /** Whether the frame is another station's, and fits. */
  private wanted: boolean;
  protected readonly inbound: Frame;
  private headerGot: number;
  private readonly header: Frame;
  protected readonly ownHeader: Frame;
  /** Bytes that have made no frame and are not counted yet. */
  private garbageBytes: number;
  /** Whether they began as a frame. */
  private cut: boolean;
  protected readonly context: PortContext;

  constructor(context: PortContext, uart: Uart) {
    this.left = 0;
    this.got = 0;
    this.size = 0;
    this.uart = uart;
    this.monitor = null;
    this.wanted = false;
    this.inbound = new Frame(context.capacity + Trailer.Size);
    this.headerGot = 0;
    this.header = new Frame(Bench.HeaderSize);
    this.ownHeader = new Frame(Bench.HeaderSize);
    this.garbageBytes = 0;
    this.cut = false;
    this.context = context;
    const first = context.runtime.random.next();
    const second = context.runtime.random.next();
    setStationNumber(this.ownHeader, first, second);
  }

  protected abstract headerFound(own: boolean): void;

  /** Bytes that are not being kept. They stand at `got` in their frame. */
  protected abstract passed(from: number, count: number): void;

  /** If `wanted`, the frame is in `inbound`. */
  protected abstract frameEnded(wanted: boolean): void;

  protected abstract frameBroke(): void;

  // Each of these three takes what it can of the chunk from `from` up to `end`, and gives where it stopped.

  protected takePiece(from: number, end: number): number {
    const count = Math.min(this.left, end - from);
    if (this.wanted) this.uart.read(this.inbound, this.got, from, count);
    else this.passed(from, count);
    this.left -= count;
    if ((this.got += count) === this.size) this.endFrame();
    return from + count;
  }

  protected takeMark(from: number): number {
    if (this.uart.byteAt(from) === Bench.Mark) {
      this.left = Math.min(Bench.PieceSize, this.size - this.got);
      return from + 1;
    }
    this.abandon();
    this.frameBroke();
    return from;
  }

  protected takeHeader(from: number, end: number): number {
    const start = this.headerGot ? from : this.uart.find(Bench.Sync, from);
    this.garbageBytes += (start < 0 ? end : start) - from;
    if (start < 0) return end;
    const count = Math.min(Bench.HeaderSize - this.headerGot, end - start);
    this.uart.read(this.header, this.headerGot, start, count);
    if ((this.headerGot += count) === Bench.HeaderSize) this.beginFrame();
    return start + count;
  }

  /** Gives up the frame and looks for a header. */
  protected abandon(): void {
    this.garbageBytes++;
    this.cut = true;
    this.size = this.left = 0;
  }

  /** Counts one drop for all that has made no frame since the last count. */
  protected countGarbage(): void {
    if (!this.garbageBytes) return;
    const reason = this.cut || this.garbageBytes < Bench.ShortestBurst ? Drop.Fragment : Drop.LineError;
    this.drop(this.uart.overflowed() ? Drop.Overflow : reason);
    this.garbageBytes = 0;
    this.cut = false;
  }

  private beginFrame(): void {
    const size = headerSize(this.header);
    if (this.monitor) this.monitor.headerArrived();
    if (!size) {
      this.headerGot = resync(this.header);
      this.garbageBytes += Bench.HeaderSize - this.headerGot;
      return;
    }
    const own = haveSameStation(this.header, this.ownHeader);
    this.headerGot = this.got = 0;
    this.size = size;
    this.wanted = !own && size <= this.context.capacity + Trailer.Size;
    if (this.garbageBytes) this.countGarbage();
    this.headerFound(own);
  }

  private endFrame(): void {
    const size = this.size;
    this.size = 0;
    this.inbound.size = size;
    if (size > this.context.capacity + Trailer.Size) this.drop(Drop.Oversize);
    this.frameEnded(this.wanted);
  }

  private drop(reason: Drop): void {
    this.context.runtime.drop(reason, this.context.number);
  }
}
