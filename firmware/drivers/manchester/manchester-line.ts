import type { Platform, Timer } from '../../core/contracts.js';
import { Manchester, decodeRises, encodeRuns } from '../../line/manchester.js';
import { Frame } from '../../wire/frame.js';
import type { Uart, UartListener } from '../uart/uart.js';
import type { BusPin, ManchesterSettings, PinListener } from './bus-pin.js';

const enum Line {
  QueueSize = 128,
  /** More than any step, and few enough for a shift. */
  ManyQuarters = 64,
  /** Stands for a character that broke the code. It fits nowhere in a header, and is no mark. */
  Garbage = 0xff,
}

/** Manchester characters on a plain pin, handed up one byte at a time as by a UART. */
export class ManchesterLine implements Uart, PinListener {
  /** A quarter of a bit by the sender's clock, from this character's preamble. 0 between characters. */
  private quarter: number;
  private position: number;
  private rises: number;
  /** Whether the last rise may have been the first of a preamble. */
  private opened: boolean;
  private byte: number;
  private readonly settings: ManchesterSettings;
  private listener!: UartListener;
  /** The bytes from `next` up to `end` wait. */
  private readonly queue: Frame;
  private next: number;
  private end: number;
  private playing: boolean;
  private readonly runs: Frame;
  private readonly timer: Timer;
  private readonly pin: BusPin;
  private readonly platform: Platform;
  /** Time spent out of step since garbage was last reported. */
  private unsyncedTime: number;

  constructor(platform: Platform, pin: BusPin, settings: ManchesterSettings) {
    this.quarter = 0;
    this.position = 0;
    this.rises = 0;
    this.opened = false;
    this.byte = 0;
    this.settings = settings;
    this.queue = new Frame(Line.QueueSize);
    this.next = 0;
    this.end = 0;
    this.playing = false;
    this.runs = new Frame(Manchester.MaxRuns);
    this.timer = platform.timer(() => this.playNext());
    this.pin = pin;
    this.platform = platform;
    this.unsyncedTime = 0;
  }

  attach(listener: UartListener): void {
    this.listener = listener;
    this.pin.attach(this, this.settings.half);
  }

  // Rises alone tell every bit, and a board has time for only so many callbacks.
  rose(interval: number): void {
    const step = this.quarter && (Math.min(interval / this.quarter, Line.ManyQuarters) + 1) >> 1;
    if (step < Manchester.MinStep || step > Manchester.MaxStep) return this.synchronise(interval);
    this.rises |= 1 << (this.position += step);
    if (this.position >= Manchester.LastRise) this.endCharacter();
  }

  write(first: number, frame: Frame, offset: number, count: number): void {
    const queue = this.queue;
    const waiting = this.end - this.next;
    // Only a sender that has collided can be this far ahead, and its frame is lost already.
    if (waiting + count >= Line.QueueSize) return;
    this.platform.copy(queue, 0, queue, this.next, waiting);
    queue.bytes[waiting] = first;
    this.platform.copy(queue, waiting + 1, frame, offset, count);
    this.end = waiting + 1 + count;
    this.next = 0;
    if (!this.playing) this.playNext();
  }

  byteAt(): number {
    return this.byte;
  }

  find(byte: number): number {
    return byte === this.byte ? 0 : -1;
  }

  read(frame: Frame, offset: number): void {
    frame.bytes[offset] = this.byte;
  }

  matches(frame: Frame, offset: number): boolean {
    return frame.bytes[offset] === this.byte;
  }

  light(lamps: number): void {
    this.pin.light(lamps);
  }

  overflowed(): boolean {
    return this.pin.overflowed();
  }

  private synchronise(interval: number): void {
    if (this.opened && interval >= this.settings.shortest && interval <= this.settings.longest) {
      this.quarter = interval / 4;
      this.position = this.rises = 0;
      this.opened = false;
    } else if (this.opened || this.quarter) this.loseSync(interval);
    else this.opened = true;
  }

  /** Reports garbage about as often as bytes come, and none for what broke off before a long silence. */
  private loseSync(interval: number): void {
    this.quarter = 0;
    this.opened = true;
    if (interval > this.settings.byteTime || (this.unsyncedTime += 2 * interval) < this.settings.byteTime) return;
    this.unsyncedTime = 0;
    this.byte = Line.Garbage;
    this.listener.arrived(1);
  }

  private endCharacter(): void {
    this.quarter = 0;
    this.byte = decodeRises(this.rises) & Line.Garbage;
    this.listener.arrived(1);
  }

  private playNext(): void {
    this.playing = this.next < this.end;
    if (!this.playing) return;
    const count = encodeRuns(this.queue.bytes[this.next++], this.runs.bytes);
    this.timer.start(this.settings.byteTime);
    this.pin.play(this.runs, count);
  }
}
