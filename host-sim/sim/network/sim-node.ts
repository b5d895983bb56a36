import { BOARDS } from '../../../boards/profiles.js';
import type { Firmware, Plan } from '../../../firmware/core/assemble.js';
import { Note, type Observer } from '../../../firmware/core/observer.js';
import { Wants } from '../../../firmware/core/runtime.js';
import { IpNode } from '../../../firmware/nodes/ip-node.js';
import type { Frame } from '../../../firmware/wire/frame.js';
import { Alarm, Phase } from '../../models/engine/engine.js';
import { Processor } from '../../models/engine/processor.js';
import { seedFor } from '../../models/engine/seeds.js';
import { CableEnd } from '../../models/media/cable.js';
import { connectNic, nicOf } from './nic/index.js';
import type { Module } from './nic/module.js';
import { hasSlowProcessor, planFor } from '../../scenario/plan/index.js';
import { type FirmwareType, type NodeSpec, type PortSpec } from '../../scenario/model.js';
import { BufferedPort } from './buffered-port.js';
import { COSTS, extraFrameCost, usualFrameCost } from '../../models/engine/costs.js';
import { Counters } from './counters.js';
import { isHolding } from './inspect.js';
import { IdealPlatform, RealPlatform } from '../../models/engine/platform.js';
import { siliconPort, unplugged } from './silicon.js';
import type { World } from './world.js';

export interface Auditor {
  /** `number` is the port's. */
  audit(node: SimNode, number: number, frame: Frame): void;
}

/** A host, switch or router in a run: its firmware, the hardware under that, and its power. */
export class SimNode implements Observer {
  /** Nothing ever waits for its processor, and its clock is the engine's. */
  readonly isIdeal: boolean;
  /** Sees each frame that the firmware takes. */
  auditor: Auditor | null = null;
  /** Whether it takes frames that are meant for others. */
  readonly overhears: boolean;
  /** Null while it is off. */
  firmware: Firmware | null = null;
  /** A new one for each start. */
  processor!: Processor;
  /** How often it has been started. */
  boots = 0;
  /** An app may add to it before the first start. */
  plan: Plan;
  /** Each is called after every start, as part of it. */
  readonly startListeners: ((firmware: Firmware) => void)[] = [];
  /** By the number of the port that each is under. */
  readonly modules = new Map<number, Module>();
  private readonly isSlow: boolean;
  private readonly frameCost: number;
  /** By number. */
  readonly ports: PortSpec[] = [];
  private readonly tallies: ((counters: Counters) => void)[] = [];
  private shutdowns: (() => void)[] = [];
  private workers: { idle(): boolean }[] = [];

  constructor(
    readonly world: World,
    readonly spec: NodeSpec<FirmwareType>,
  ) {
    this.plan = planFor(world.spec, spec);
    this.isSlow = hasSlowProcessor(world.spec, spec);
    const { clock = 1, nic } = spec.settings;
    this.isIdeal = !this.isSlow && clock === 1 && !nic && spec.ports.every((port) => !port.link?.settings.phy);
    this.overhears = this.plan.ports[0].wants === Wants.Everything;
    this.frameCost = spec.settings.board ? usualFrameCost(spec) : 0;
    for (const port of spec.ports) this.ports[port.number] = port;
  }

  powerOn(): void {
    if (this.firmware) return;
    const { world, spec } = this;
    const { board, clock = 1 } = spec.settings;
    const seed = seedFor(world.spec.seed, 'node', spec.name, this.boots++);
    const processor = (this.processor = new Processor(world.engine, board ? BOARDS[board].loopTime : 0));
    const platform = this.isIdeal ? new IdealPlatform(world.engine, seed) : new RealPlatform(processor, seed, clock);
    const hardware = spec.ports.map((port) => this.connect(port));
    const firmware = (this.firmware = world.assemble(this, platform, hardware));
    this.onPowerOff(() => platform.powerOff());
    this.count((counters) => {
      counters.add(firmware.runtime);
      if (!(firmware.node instanceof IpNode)) return;
      counters.pingsSent += firmware.node.pinger.sent;
      counters.pingsAnswered += firmware.node.pinger.answered;
    });
    for (const listener of this.startListeners) listener(firmware);
  }

  powerOff(): void {
    if (!this.firmware) return;
    this.firmware = null;
    this.processor.halt();
    for (const port of this.spec.ports) if (port.link) this.world.mediumOf(port.link).disconnect(port);
    for (const shutdown of this.shutdowns) shutdown();
    this.shutdowns = [];
    this.workers = [];
  }

  /** For hardware that has alarms of its own. */
  onPowerOff(shutdown: () => void): void {
    this.shutdowns.push(shutdown);
  }

  /** For hardware with counters of its own. They outlast the power. */
  count(tally: (counters: Counters) => void): void {
    this.tallies.push(tally);
  }

  /** For hardware that can hold frames: a run without a duration waits for it. */
  waitFor(worker: { idle(): boolean }): void {
    this.workers.push(worker);
  }

  /** Runs `action` as the first input after this start. */
  atStartUp(action: () => void): void {
    const input = this.processor.input(action);
    this.world.engine.after(new Alarm(() => input.raise(), Phase.SignalEnd), 0);
  }

  /** The true time as far as its processor has got. */
  now(): number {
    return this.isIdeal ? this.world.engine.now : this.processor.now();
  }

  counters(): Counters {
    const counters = new Counters();
    for (const tally of this.tallies) tally(counters);
    return counters;
  }

  /** Whether it holds no frame. */
  idle(): boolean {
    return this.firmware === null || (!isHolding(this.firmware) && this.workers.every((worker) => worker.idle()));
  }

  received(number: number, frame: Frame): void {
    this.world.watcher?.received(this.now(), this.ports[number], frame);
    this.auditor?.audit(this, number, frame);
    if (this.frameCost > 0) this.processor.spendLoops(this.frameCost + extraFrameCost(this.spec, frame));
  }

  note(note: Note, port: number, first: number, second: number): void {
    if (!this.isIdeal && note === Note.Drop && this.modules.get(port)?.hasCounted(first)) return;
    this.world.watcher?.noted(this.now(), this.spec, port, note, first, second);
    if (this.frameCost > 0 && note === Note.Drop) this.processor.spendLoops(COSTS.drop);
  }

  /** Makes what stands under the port's layers in the plan. */
  private connect(port: PortSpec): unknown {
    const below = port.link ? this.world.mediumOf(port.link).connect(port, this) : unplugged(this);
    if (port.link?.medium.kind === 'bench') return below;
    if (below instanceof CableEnd && this.boots === 1) this.count((counters) => (counters.sent += below.sent));
    if (!this.isSlow && !nicOf(port)) return below;
    const silicon = siliconPort(this, port, below);
    const { port: wire, runtime } = silicon;
    if (runtime) this.count((counters) => counters.add(runtime));
    return nicOf(port) ? connectNic(this, port, silicon) : new BufferedPort(this, port, wire);
  }
}
