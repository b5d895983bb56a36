import type { Firmware, Plan } from '../../../firmware/core/assemble.js';
import { RxFilter } from '../../../firmware/core/runtime.js';
import { IpNode } from '../../../firmware/nodes/ip-node.js';
import type { Frame } from '../../../firmware/wire/frame.js';
import { CableEnd } from '../../models/media/cable.js';
import type { FirmwareType, NodeSpec, PortSpec } from '../../scenario/model.js';
import { Counters } from './counters.js';
import { hardwareMac, type HardwareMac } from './hardware-mac.js';
import type { Module } from './nic/module.js';
import type { TrafficSource } from './traffic/source.js';
import type { World } from './world.js';

export interface Auditor {
  /** `number` is the port's. */
  audit(node: SimNode, number: number, frame: Frame): void;
}

/** How a node with `board` fared. */
export interface BoardReport {
  emulated: boolean;
  native: boolean;
  /** The share of the run for which its processor worked. */
  busy: number;
  /** Under the emulator: the fewest bytes of stack that were left, and the blocks of memory left at the end. */
  stackFree?: number;
  blocksFree?: number;
  /** Under the emulator: the lines of every error that the board printed. */
  errors?: string[];
}

/** A host, switch or router in a run, whether its firmware runs on Node or on an emulated board. */
export abstract class SimNode {
  abstract readonly isEmulated: boolean;
  /** Sees each frame that the firmware takes. */
  auditor: Auditor | null = null;
  /** Whether it takes frames that are meant for others. */
  readonly overhears: boolean;
  /** Null while it is off. That of an emulated board can be read only once its run is over. */
  firmware: Firmware | null = null;
  /** How often it has been started. */
  boots = 0;
  /** By the number of the port that each is under. */
  readonly modules = new Map<number, Module>();
  /** By number. */
  readonly ports: PortSpec[] = [];
  protected workers: { idle(): boolean }[] = [];
  private readonly tallies: ((counters: Counters) => void)[] = [];
  private shutdowns: (() => void)[] = [];

  constructor(
    readonly world: World,
    readonly spec: NodeSpec<FirmwareType>,
    /** An app may add to it before the first start. */
    public plan: Plan,
  ) {
    this.overhears = plan.ports[0].rxFilter === RxFilter.Everything;
    for (const port of spec.ports) this.ports[port.number] = port;
  }

  abstract powerOn(): void;

  abstract powerOff(): void;

  /** Keeps its processor from all other work. */
  abstract stall(time: number): void;

  /** The simulated time that its processor has reached, which may be ahead of the engine's. */
  abstract now(): number;

  /** Whether it holds no frame. */
  abstract idle(): boolean;

  /** The address that a port has now, or 0. `index` counts ports from 0. */
  abstract ipOf(index: number): number;

  /** Called once, before the run starts, if the node sends any traffic. */
  abstract trafficSource(onRoom: () => void): TrafficSource;

  /** The run is over. */
  abstract finish(): BoardReport | undefined;

  /** For hardware that has alarms of its own. */
  onPowerOff(shutdown: () => void): void {
    this.shutdowns.push(shutdown);
  }

  /** For hardware with counters of its own. They still count after the node is switched off. */
  count(tally: (counters: Counters) => void): void {
    this.tallies.push(tally);
  }

  /** For hardware that can hold frames: a run without a duration waits for it. */
  waitFor(worker: { idle(): boolean }): void {
    this.workers.push(worker);
  }

  counters(): Counters {
    const counters = new Counters();
    for (const tally of this.tallies) tally(counters);
    return counters;
  }

  received(number: number, frame: Frame): void {
    this.world.watcher?.received(this.now(), this.ports[number], frame);
    this.auditor?.audit(this, number, frame);
  }

  protected tallyFirmware(counters: Counters, { runtime, node }: Firmware): void {
    counters.add(runtime);
    if (!(node instanceof IpNode)) return;
    counters.pingsSent += node.pinger.sent;
    counters.pingsAnswered += node.pinger.answered;
  }

  /** Powers up a port's end of its link. */
  protected plugIn(port: PortSpec): unknown {
    const below = this.world.mediumOf(port.link!).connect(port);
    if (below instanceof CableEnd && this.boots === 1) this.count((counters) => (counters.sent += below.sent));
    return below;
  }

  protected hardwareMacOn(port: PortSpec, below: unknown): HardwareMac {
    const mac = hardwareMac(this, port, below);
    const { runtime } = mac;
    if (runtime) this.count((counters) => counters.add(runtime));
    return mac;
  }

  protected cutPower(): void {
    for (const port of this.spec.ports) if (port.link) this.world.mediumOf(port.link).disconnect(port);
    for (const shutdown of this.shutdowns) shutdown();
    this.shutdowns = [];
    this.workers = [];
  }
}
