import type { BusPin, PinListener } from '../firmware/drivers/manchester/bus-pin.js';
import type { BenchHardware, Uart, UartListener } from '../firmware/drivers/uart/uart.js';
import { Manchester } from '../firmware/line/manchester.js';
import type { Frame } from '../firmware/wire/frame.js';
import type { Edge, Watchdog } from './watchdog.js';

/** What the adapters use of Espruino's `Pin`. */
export interface WirePin {
  set(): void;
  mode(mode: string): void;
}

/** What the adapter uses of Espruino's `Serial`. */
export interface SerialPort {
  write(...data: unknown[]): void;
  on(event: 'data', listener: (chunk: string) => void): void;
  removeAllListeners(event: 'data'): void;
  /** What has come while there was no listener. */
  read(): string;
}

declare const Pin: new () => object;

class BenchBoard implements BenchHardware {
  private readonly lamps: readonly object[];

  /** Takes the names of the pins for the collision, sending and carrier lamps. The Linux build lacks them. */
  constructor(
    lamps: readonly string[],
    protected readonly watchdog: Watchdog,
  ) {
    this.lamps = lamps.map((name) => global[name]).filter((pin): pin is object => pin instanceof Pin);
  }

  light(lamps: number): void {
    digitalWrite(this.lamps, lamps);
  }

  overflowed(): boolean {
    // Espruino says FIFO_FULL of its input queue, and BUFFER_FULL of what it gathers for one UART.
    return E.getErrorFlags().join().indexOf('_FULL') >= 0;
  }
}

/**
 * A UART that the caller has set up, with the console held elsewhere. Framing errors stay off: each would split the
 * input queue's run of bytes, and 2v29 loses what follows a long run.
 */
export class EspruinoUart extends BenchBoard implements Uart {
  protected chunk: string;
  protected readonly serial: SerialPort;

  constructor(serial: SerialPort, lamps: readonly string[], watchdog: Watchdog) {
    super(lamps, watchdog);
    this.chunk = '';
    this.serial = serial;
  }

  /** @allocates at start-up */
  attach(listener: UartListener): void {
    const watchdog = this.watchdog;
    /** @allocates a listener */
    const listen = (): void => {
      this.serial.removeAllListeners('data');
      this.serial.on('data', (chunk) => {
        watchdog.enter();
        listener.arrived((this.chunk = chunk).length);
        this.chunk = '';
        watchdog.open--;
      });
    };
    listen();
    watchdog.recoveries.push(listen);
  }

  /** @allocates a view */
  write(first: number, frame: Frame, offset: number, count: number): void {
    this.serial.write(first, frame.bytes.subarray(offset, offset + count));
  }

  byteAt(from: number): number {
    return this.chunk.charCodeAt(from);
  }

  /** @allocates a string */
  find(byte: number, from: number): number {
    return this.chunk.indexOf(String.fromCharCode(byte), from);
  }

  /** @allocates a string */
  read(frame: Frame, offset: number, from: number, count: number): void {
    frame.bytes.set(this.chunk.substr(from, count) as unknown as ArrayLike<number>, offset);
  }

  /** @allocates a view and two strings */
  matches(frame: Frame, offset: number, from: number, count: number): boolean {
    return this.chunk.substr(from, count) === E.toString(frame.bytes.subarray(offset, offset + count));
  }
}

/**
 * For a board with several UARTs. While two receive at once, Espruino calls a listener for every single byte, and its
 * input queue overflows. So after one call the listener steps aside, and Espruino gathers what else is in the queue.
 */
export class EspruinoGatheringUart extends EspruinoUart {
  constructor(serial: SerialPort, lamps: readonly string[], watchdog: Watchdog) {
    super(serial, lamps, watchdog);
  }

  /** @allocates at start-up */
  override attach(listener: UartListener): void {
    const serial = this.serial;
    const watchdog = this.watchdog;
    const deliver = (chunk: string): void => {
      if (chunk) listener.arrived((this.chunk = chunk).length);
      this.chunk = '';
      watchdog.open--;
    };
    const resume = (): void => {
      watchdog.enter();
      serial.removeAllListeners('data');
      const chunk = serial.read();
      serial.on('data', stepAside);
      deliver(chunk);
    };
    const stepAside = (chunk: string): void => {
      watchdog.enter();
      serial.removeAllListeners('data');
      setTimeout(resume, 0);
      deliver(chunk);
    };
    serial.on('data', stepAside);
    watchdog.recoveries.push(resume);
  }
}

/** The two pins may be one, on a board where a watched pin can drive. */
class OpenDrainPin extends BenchBoard {
  protected readonly output: WirePin;
  protected readonly input: WirePin;

  constructor(output: WirePin, input: WirePin, lamps: readonly string[], watchdog: Watchdog) {
    super(lamps, watchdog);
    this.output = output;
    this.input = input;
    input.mode('input');
    // Open drain first, so that the pin never drives the wire high.
    output.mode('opendrain');
    output.set();
  }
}

/** Plays a character as one train of pulses. */
export class EspruinoBusPin extends OpenDrainPin implements BusPin {
  /** Milliseconds: of each run, and of no, one and two half bits. */
  private readonly times: Float32Array;
  private readonly halves: Float32Array;

  constructor(output: WirePin, input: WirePin, lamps: readonly string[], watchdog: Watchdog) {
    super(output, input, lamps, watchdog);
    this.times = new Float32Array(Manchester.MaxRuns);
    this.halves = new Float32Array(3);
  }

  /** @allocates at start-up */
  attach(listener: PinListener, half: number): void {
    let last = 0;
    this.halves.set([0, half / 1e6, half / 5e5]);
    // The event's own `lastTime` is that of the falling edge.
    const rose = (event: Edge): void => listener.rose(Math.floor((-last + (last = event.time)) * 1e9));
    this.watchdog.watch(this.input, 'rising', rose);
  }

  /** @allocates a view */
  play(runs: Frame, count: number): void {
    E.mapInPlace(runs.bytes, this.times, this.halves);
    digitalPulse(this.output, 0, this.times.subarray(0, count));
  }
}

/** Espruino's module for changing a pin at a later time, from 2v29 on. */
declare function require(name: 'timer'): {
  add(task: { type: 'SET'; pin: WirePin; value: number; time: number }): void;
};

const enum Timed {
  /** Of Espruino's 16 places for timed edges. The number is even, so a character that stops here leaves the wire high. */
  FirstEdges = 14,
  /** By its third rise a character has freed the places for the rest. */
  Rises = 3,
  /** Milliseconds from the call to the first edge. */
  Lead = 4,
}

/** Plays a character in two parts, edge by edge at set times, on a board that cannot play it as one train. */
export class EspruinoTimedPin extends OpenDrainPin implements BusPin {
  /** Seconds: the time of the next edge to be set, and half a bit. */
  private time: number;
  private half: number;
  private runs!: Uint8Array;
  private count: number;
  /** Rises until the second part is due. */
  private awaited: number;

  constructor(output: WirePin, input: WirePin, lamps: readonly string[], watchdog: Watchdog) {
    super(output, input, lamps, watchdog);
    this.time = this.half = this.count = this.awaited = 0;
  }

  /** @allocates at start-up */
  attach(listener: PinListener, half: number): void {
    let last = 0;
    this.half = half / 1e9;
    this.watchdog.watch(this.input, 'rising', (event) => {
      if (this.awaited && !--this.awaited) this.setEdges(Timed.FirstEdges, this.count + 1);
      listener.rose(Math.floor((-last + (last = event.time)) * 1e9));
    });
  }

  play(runs: Frame, count: number): void {
    this.runs = runs.bytes;
    this.count = count;
    this.awaited = Timed.Rises;
    this.time = getTime() + Timed.Lead / 1e3;
    this.setEdges(0, Math.min(Timed.FirstEdges, count + 1));
  }

  /** @allocates a task for each edge */
  private setEdges(first: number, end: number): void {
    const add = require('timer').add;
    let time = this.time;
    for (let edge = first; edge < end; time += this.half * this.runs[edge++]) {
      add({ type: 'SET', pin: this.output, value: edge & 1, time: 1e3 * (time - getTime()) });
    }
    this.time = time;
  }
}
