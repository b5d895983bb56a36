import { crc32 } from 'node:zlib';
import { CsmaCd } from '../../../../firmware/access/csma-cd.js';
import type { PhyClient, Platform, Port, PortClient } from '../../../../firmware/core/contracts.js';
import { Runtime, RxFilter } from '../../../../firmware/core/runtime.js';
import { Frame } from '../../../../firmware/wire/frame.js';
import type { Chip, ChipSurroundings, Finding, Wire } from '../../../../host-sim/models/chips/chip.js';
import { HostBulk } from '../../../../host-sim/models/engine/bulk.js';
import { Alarm, Engine } from '../../../../host-sim/models/engine/engine.js';
import { Distributions } from '../../../../host-sim/models/engine/seeds.js';

export const US = 1000;
export const MS = 1_000_000;
export const OWN = [2, 0x11, 0x22, 0x33, 0x44, 0x55];
export const OTHER = [2, 0x66, 0x77, 0x88, 0x99, 0xaa];
export const BROADCAST = [255, 255, 255, 255, 255, 255];
export const LLDP = [0x01, 0x80, 0xc2, 0, 0, 0x0e];

/** A frame of `size` bytes without its FCS. Its payload differs with `mark`. */
export function frameOf(size: number, mark = 0, to = OWN, type = 0x88b5): Buffer {
  const frame = Buffer.alloc(size);
  for (let i = 14; i < size; i++) frame[i] = i * 7 + mark;
  frame.set([...to, ...OTHER, type >> 8, type & 255]);
  return frame;
}

export function withFcs(frame: Buffer): Buffer {
  const fcs = Buffer.alloc(4);
  fcs.writeUInt32LE(crc32(frame));
  return Buffer.concat([frame, fcs]);
}

export interface BenchOptions {
  readonly rate?: number;
  /** The real CSMA/CD machine in place of a cable. */
  readonly shared?: boolean;
  readonly seed?: number;
}

/** A chip between an SPI master and a wire whose far end the test plays. */
export class Bench {
  readonly engine = new Engine();
  readonly chip: Chip;
  readonly findings: Finding[] = [];
  /** Frames that left whole, and when each began. */
  readonly wire: Buffer[] = [];
  readonly starts: number[] = [];
  /** On a shared medium: for each coming attempt, how long after its start it meets a collision. */
  readonly collisions: number[] = [];
  hertz = 8_000_000;
  mode = 0;
  hold = 1000;
  interruptHigh = true;
  fallingEdges = 0;
  private busyUntil = 0;
  private inHandler = false;
  private client!: Pick<PortClient, 'receive' | 'linkChanged'>;
  private readonly incoming = new Frame(2048);
  private readonly rate: number;

  constructor(make: (surroundings: ChipSurroundings) => Chip, options: BenchOptions = {}) {
    this.rate = options.rate ?? 10_000_000;
    this.chip = make({
      engine: this.engine,
      now: () => this.now,
      random: new Distributions([options.seed ?? 1, 0]),
      wire: options.shared ? this.sharedMedium() : { port: this.cable(), rate: this.rate, halfDuplex: null },
      interrupt: (high) => {
        this.interruptHigh = high;
        if (!high) this.fallingEdges++;
      },
      report: (finding) => this.findings.push(finding),
    });
  }

  get now(): number {
    return Math.max(this.engine.now, this.busyUntil);
  }

  get violations(): string[] {
    return this.rules('violation');
  }

  get warnings(): string[] {
    return this.rules('warning');
  }

  wait(time: number): void {
    this.busyUntil = this.now + time;
    if (!this.inHandler) this.engine.runUntil(this.busyUntil);
  }

  /** Runs as firmware does in the simulator: the master's clock moves on, and the engine's stands still. */
  handler<Result>(run: () => Result): Result {
    this.inHandler = true;
    const result = run();
    this.inHandler = false;
    return result;
  }

  /** One period of CS low. */
  transfer(bytes: ArrayLike<number>): Buffer {
    const answer = Buffer.allocUnsafe(bytes.length);
    this.chip.select(this.hertz, this.mode);
    for (let i = 0; i < bytes.length; i++) answer[i] = this.chip.exchange(bytes[i]);
    this.chip.deselect(this.hold);
    this.wait(Math.round((bytes.length * 8e9) / this.hertz));
    return answer;
  }

  arrive(frame: Buffer): void {
    this.arriveRaw(withFcs(frame));
  }

  arriveRaw(bytes: Buffer): void {
    this.incoming.bytes.set(bytes);
    this.incoming.size = bytes.length;
    this.client.receive(this.incoming);
  }

  link(up: boolean): void {
    this.client.linkChanged(up);
  }

  private rules(severity: Finding['severity']): string[] {
    return [...new Set(this.findings.filter((found) => found.severity === severity).map((found) => found.rule))];
  }

  private record(frame: Frame): void {
    this.wire.push(Buffer.from(frame.bytes.subarray(0, frame.size)));
    this.starts.push(this.engine.now);
  }

  private timeOf(bytes: number): number {
    return (bytes * 8e9) / this.rate;
  }

  /** It says `ready` only after it has refused a frame. */
  private cable(): Port {
    let freeAt = 0;
    let client: PortClient;
    const ready = new Alarm(() => client.ready());
    return {
      hasFcs: true,
      attach: (attached) => (this.client = client = attached),
      idle: () => this.engine.now >= freeAt,
      send: (frame) => {
        if (this.engine.now < freeAt) {
          this.engine.at(ready, freeAt);
          return false;
        }
        freeAt = this.engine.now + this.timeOf(frame.size + 20);
        this.record(frame);
        return true;
      },
    };
  }

  private sharedMedium(): Wire {
    const { engine } = this;
    const platform: Platform = Object.assign(new HostBulk(), {
      seed: [1, 2],
      now: () => engine.now,
      timer: (onExpiry: () => void) => {
        const alarm = new Alarm(onExpiry);
        return { start: (delay: number) => engine.after(alarm, delay), stop: () => engine.cancel(alarm) };
      },
    });
    const runtime = new Runtime(platform, null);
    let client: PhyClient;
    const finished = new Alarm(() => client.finished());
    const collision = new Alarm(() => client.collision());
    const phy = {
      attach: (attached: PhyClient) => (this.client = client = attached),
      start: (frame: Frame) => {
        const after = this.collisions.shift();
        if (after === undefined) this.record(frame);
        engine.after(after === undefined ? finished : collision, after ?? this.timeOf(frame.size + 8));
      },
      jam: () => undefined,
      stop: () => engine.cancel(finished),
    };
    const context = { runtime, number: 1, mac: OWN, rxFilter: RxFilter.Own, capacity: 1522 };
    const settings = { slot: 51_200, gap: 9600, jam: 3200, preamble: 6400, attempts: 16, draws: [] };
    return { port: new CsmaCd(context, phy, settings), rate: this.rate, halfDuplex: runtime };
  }
}
