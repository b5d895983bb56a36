import { Alarm, type Engine } from '../../engine/engine.js';
import type { ConsoleLink } from '../microcontroller.js';

const FRAME_TIME = 1e6;
const PACKET_SIZE = 64;
const QUIET_FRAMES = 100;
const SET_ADDRESS = [0, 5, 1, 0, 0, 0, 0, 0];
const SET_CONFIGURATION = [0, 9, 1, 0, 0, 0, 0, 0];

/** A microcontroller's USB peripheral, as the bus sees it. */
export interface UsbDevice {
  /** The endpoints of Espruino's serial port, each way. */
  readonly serialIn: number;
  readonly serialOut: number;
  /** Whether the firmware has turned it on. */
  isOn(): boolean;
  busReset(): void;
  startOfFrame(): void;
  setup(request: readonly number[]): void;
  /** False is a NAK: the endpoint has no room. */
  out(endpoint: number, bytes: Uint8Array): boolean;
  /** Undefined is a NAK: the endpoint has nothing. */
  in(endpoint: number): Uint8Array | undefined;
}

/** A computer that configures the board as a serial port, and moves one packet each way in each frame. */
export class UsbHost implements ConsoleLink {
  onData: (text: string) => void = () => {};
  private unsent = '';
  private frames: Iterator<void> | undefined;
  private readonly frame = new Alarm(() => {
    this.events.after(this.frame, FRAME_TIME);
    this.frames!.next();
  });

  constructor(
    private readonly events: Engine,
    private readonly device: UsbDevice,
  ) {}

  connect(): void {
    this.frames = this.session();
    this.events.after(this.frame, FRAME_TIME);
  }

  /** A reset leaves the device without a configuration, as pulling the plug does. */
  disconnect(): void {
    this.events.cancel(this.frame);
    this.unsent = '';
    if (this.device.isOn()) this.device.busReset();
  }

  write(text: string): void {
    this.unsent += text;
  }

  /** Each `yield` waits for the next frame. */
  private *session(): Generator<void> {
    const { device } = this;
    while (!device.isOn()) yield;
    device.busReset();
    // The standard gives a device 10 ms to recover.
    for (let frame = 0; frame < 10; frame++) yield;
    for (const request of [SET_ADDRESS, SET_CONFIGURATION]) {
      device.setup(request);
      while (!device.in(0)) yield;
      yield;
    }
    // Espruino moves its console here once it has been asked for output, and ignores what is typed before.
    for (let frame = 0; ; frame++) {
      device.startOfFrame();
      const packet = device.in(device.serialIn);
      if (packet?.length) this.onData(Buffer.from(packet).toString('latin1'));
      const next = Buffer.from(this.unsent.slice(0, PACKET_SIZE), 'latin1');
      if (frame >= QUIET_FRAMES && next.length > 0 && device.out(device.serialOut, next)) {
        this.unsent = this.unsent.slice(next.length);
      }
      yield;
    }
  }
}
