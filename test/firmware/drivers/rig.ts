import { DROP_NAMES } from '../../../firmware/core/drops.js';
import { Runtime, RxFilter } from '../../../firmware/core/runtime.js';
import { Enc28j60 } from '../../../firmware/drivers/enc28j60/driver.js';
import { W5500 } from '../../../firmware/drivers/w5500/driver.js';
import { Frame } from '../../../firmware/wire/frame.js';
import { createChip } from '../../../host-sim/models/chips/create.js';
import { seal } from '../../../host-sim/models/chips/frames.js';
import { HostBulk } from '../../../host-sim/models/engine/bulk.js';
import { Alarm, Engine } from '../../../host-sim/models/engine/engine.js';
import { Processor } from '../../../host-sim/models/engine/processor.js';
import { Distributions } from '../../../host-sim/models/engine/seeds.js';
import { SpiMaster } from '../../../host-sim/sim/network/nic/spi-master.js';

export const US = 1000;
export const MS = 1000 * US;
export const SECOND = 1000 * MS;
export const OWN = [2, 0x11, 0x22, 0x33, 0x44, 0x55];
const DRIVERS = { enc28j60: Enc28j60, w5500: W5500 };

/** A frame without its FCS, whose every byte depends on its number. */
export function frameOf(number, size = 64, to = OWN) {
  const bytes = Buffer.alloc(size - 4);
  for (let i = 0; i < bytes.length; i++) bytes[i] = number * 7 + i * (1 + (number & 6));
  bytes.set([...to, 2, 0, 0, 0, 0, 9, 0x88, 0xb5]);
  bytes.writeUInt32BE(number, 14);
  return bytes;
}

function load(frame, bytes) {
  frame.bytes.set(bytes);
  frame.size = bytes.length;
  seal(frame, 60);
  return frame;
}

const withoutFcs = (frame) => Buffer.from(frame.bytes.subarray(0, frame.size - 4));

/** A chip's model on the SPI bus of a processor, with the test at the far end of its cable. */
export class Socket {
  engine = new Engine();
  /** Frames that left, without their FCS. */
  onWire = [];
  violations = [];
  /** The rules that brought only a warning. */
  warnings = new Set();
  scratch = new Frame(2000);

  constructor(chip, { hasInterrupt = true, loopTime = 0, seed = 1, hertz = 10e6, make = createChip } = {}) {
    const { engine } = this;
    const processor = (this.processor = new Processor(engine, loopTime));
    const port = {
      attach: (client) => (this.socket = client),
      send: (frame) => this.onWire.push(withoutFcs(frame)) > 0,
    };
    this.spi = new SpiMaster(processor, { hertz, hasInterrupt, lines: null }, (interrupt) =>
      make(chip, {
        engine,
        now: () => processor.now(),
        random: new Distributions([seed, 0]),
        wire: { port, rate: 10e6, halfDuplex: null },
        interrupt: (high) => this.losesEdges || interrupt(high),
        report: ({ severity, rule, message }) =>
          severity === 'violation' ? this.violations.push(message) : this.warnings.add(rule),
      }),
    );
    this.chip = this.spi.chip;
    this.platform = Object.assign(new HostBulk(), {
      seed: [seed, 1],
      now: () => processor.now(),
      timer(onExpiry) {
        const input = processor.input(onExpiry, true);
        const alarm = new Alarm(() => input.raise());
        const stop = () => (engine.cancel(alarm), processor.withdraw(input));
        return { start: (delay) => (stop(), engine.at(alarm, processor.now() + delay)), stop };
      },
    });
  }

  run(time) {
    this.engine.runUntil(this.engine.now + time);
  }

  /** A frame arrives from the wire. */
  arrive(bytes) {
    this.socket.receive(load(this.scratch, bytes));
  }

  plug(up) {
    this.socket.linkChanged(up);
  }
}

/** The same with the real driver on it, and the test as the driver's client too. */
export class Rig extends Socket {
  received = [];
  links = [];
  waiting = [];
  outgoing = new Frame(2000);

  constructor(chip, options = {}) {
    super(chip, options);
    const { rxFilter = RxFilter.Own, fullDuplex = false, capacity = 1522, before } = options;
    before?.(this);
    this.runtime = new Runtime(this.platform, null);
    const context = { runtime: this.runtime, number: 1, mac: OWN, rxFilter, capacity };
    this.driver = new DRIVERS[chip](context, this.spi, { fullDuplex });
    this.flush = this.processor.input(() => this.ready());
    this.driver.attach(this);
  }

  static started(chip, options) {
    const rig = new Rig(chip, options);
    rig.run(options?.loopTime ? SECOND : 50 * MS);
    return rig;
  }

  receive(frame) {
    this.received.push(withoutFcs(frame));
    this.onReceive?.(frame);
  }

  ready() {
    while (this.waiting.length > 0 && this.driver.send(load(this.outgoing, this.waiting[0]))) this.waiting.shift();
  }

  linkChanged(up) {
    this.links.push(up);
    this.ready();
  }

  send(...frames) {
    this.waiting.push(...frames);
    this.flush.raise();
  }

  /** Those that are not zero. */
  get drops() {
    const counts = DROP_NAMES.split(' ').map((name, index) => [name, this.runtime.drops[index]]);
    return Object.fromEntries(counts.filter(([, count]) => count > 0));
  }

  /** Whether a new frame gets through each way, with no rule of the chip's broken so far. */
  works(within = 50 * MS) {
    const frame = frameOf(0xabcdef + this.onWire.length, 333);
    this.arrive(frame);
    this.send(frame);
    this.run(within);
    const passed = [this.received, this.onWire].every((list) => list.at(-1)?.equals(frame));
    return this.violations[0] ?? passed;
  }
}
