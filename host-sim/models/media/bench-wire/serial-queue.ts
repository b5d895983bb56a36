import type { BoardProfile } from '../../../../boards/profiles.js';
import { Alarm, type Engine } from '../../engine/engine.js';

const ENTRY_HEADER = 2;
const LONGEST_ENTRY = 64;
/** Espruino keeps a longer string in one piece of memory, where it cannot grow. */
const LONGEST_GROWING_STRING = 19;

/** Espruino 2v29's input queue, as far as it holds the bytes of one UART. */
export class SerialQueue {
  /** Whether it has dropped something for want of room. */
  overflowed = false;
  private entries: number[][] = [];
  private used = 0;

  constructor(private readonly capacity: number) {}

  get empty(): boolean {
    return this.used === 0;
  }

  /** Bytes join the last entry, unless that is the first and may be in use. */
  push(bytes: readonly number[]): void {
    const last = this.entries.length > 1 ? this.entries.at(-1) : undefined;
    if (last && last.length + bytes.length < LONGEST_ENTRY) {
      if (this.makeRoom(bytes.length)) last.push(...bytes);
      return;
    }
    for (let at = 0; at < bytes.length; at += LONGEST_ENTRY) {
      const entry = bytes.slice(at, at + LONGEST_ENTRY);
      if (this.makeRoom(ENTRY_HEADER + entry.length)) this.entries.push(entry);
    }
  }

  /** Empties the queue into one chunk. If the first entry is long, the rest is silently lost: a bug in Espruino. */
  take(): number[] {
    const { entries } = this;
    this.entries = [];
    this.used = 0;
    return entries.length === 1 || entries[0].length > LONGEST_GROWING_STRING ? entries[0] : entries.flat();
  }

  private makeRoom(size: number): boolean {
    const fits = this.used + size < this.capacity;
    if (fits) this.used += size;
    else this.overflowed = true;
    return fits;
  }
}

const HELD_BYTES = 120;
const IDLE_BYTES = 10;

/** How bytes reach that queue on an ESP32: the vendor's driver buffers a burst, and Espruino polls the driver. */
export class PolledDriver {
  private held: number[] = [];
  private ready: number[] = [];
  private readonly pause = new Alarm(() => this.release());
  private readonly poll = new Alarm(() => this.onBytes(this.ready.splice(0)));

  constructor(
    private readonly engine: Engine,
    private readonly board: BoardProfile,
    private readonly byteTime: number,
    /** The time of one poll. All others are a whole number of periods from it. */
    private readonly phase: number,
    private readonly onBytes: (bytes: number[]) => void,
  ) {}

  get empty(): boolean {
    return !this.pause.armed && !this.poll.armed;
  }

  push(byte: number): void {
    if (this.held.push(byte) === HELD_BYTES) this.release();
    else this.engine.after(this.pause, Math.round(IDLE_BYTES * this.byteTime));
  }

  private release(): void {
    const { engine, phase } = this;
    const period = this.board.uartLatency;
    engine.cancel(this.pause);
    this.ready.push(...this.held);
    this.held = [];
    engine.at(this.poll, phase + period * Math.ceil((engine.now - phase) / period));
  }
}
