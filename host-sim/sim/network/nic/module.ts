import { BOARDS } from '../../../../boards/profiles.js';
import type { Port, PortClient } from '../../../../firmware/core/contracts.js';
import { Drop } from '../../../../firmware/core/drops.js';
import { TraceEvent } from '../../../../firmware/core/observer.js';
import type { Frame } from '../../../../firmware/wire/frame.js';
import type { Chip, ChipCounters, Finding } from '../../../models/chips/chip.js';
import { createChip } from '../../../models/chips/create.js';
import { Distributions, seedFor } from '../../../models/engine/seeds.js';
import type { PortSpec } from '../../../scenario/model.js';
import { SPI_CLOCK, type ChipFault, type ChipName } from '../../../scenario/schema/chips.js';
import { formatTime } from '../../../util/units.js';
import type { HardwareMac } from '../hardware-mac.js';
import type { SimNode } from '../sim-node.js';
import { SpiLines } from './spi-lines.js';

const UNPLUGGED_RATE = 10_000_000;

/** The frames that a chip loses on their way in. */
const LOSSES: readonly (readonly [keyof ChipCounters, Drop])[] = [
  ['overflow', Drop.Overflow],
  ['badFcs', Drop.BadFcs],
  ['filtered', Drop.NotForUs],
  ['fragment', Drop.Fragment],
  ['oversize', Drop.Oversize],
  ['notListening', Drop.LinkDown],
];

/** A driver sees only some of these drops, or none, so the report uses the hardware's count instead. */
export const RECOUNTED: readonly Drop[] = [Drop.Overflow, Drop.ExcessiveCollisions];

/** The Ethernet module under one port, for a whole run. It gets a new chip each time that its node starts. */
export class Module {
  private chip: Chip | null = null;
  readonly hertz: number;
  readonly lines: SpiLines | null;
  /** Sees each frame that the chip puts into its buffer. */
  onStored: ((frame: Frame) => void) | undefined;
  private readonly brokenRules = new Set<string>();
  private readonly recounted: number[] = [];

  constructor(
    private readonly node: SimNode,
    private readonly port: PortSpec,
    private readonly name: ChipName,
  ) {
    const { board } = node.spec.settings;
    const { vcd } = node.world;
    this.hertz = Math.min(SPI_CLOCK, board ? BOARDS[board].spiClock : Infinity);
    this.lines = vcd && new SpiLines(vcd, port.name, this.hertz);
    node.count(({ drops }) => this.recounted.forEach((count, reason) => (drops[reason] -= count)));
  }

  powerOn(wire: HardwareMac, interrupt: (high: boolean) => void): Chip {
    const { node, port, lines } = this;
    const { world } = node;
    const chip = (this.chip = createChip(this.name, {
      engine: world.engine,
      now: () => node.now(),
      random: new Distributions(seedFor(world.spec.seed, 'chip', port.name, node.boots)),
      wire: {
        port: world.watcher || this.onStored ? this.watched(wire.port) : wire.port,
        rate: port.link?.rate ?? UNPLUGGED_RATE,
        halfDuplex: wire.runtime,
        capacity: world.capacity,
      },
      interrupt(high) {
        lines?.setInterrupt(node.now(), high ? 1 : 0);
        interrupt(high);
      },
      report: (finding) => this.report(finding),
    }));
    node.waitFor(chip);
    node.count(({ drops }) => LOSSES.forEach(([loss, reason]) => (drops[reason] += chip.counters[loss])));
    node.onPowerOff(() => {
      chip.powerDown();
      lines?.setInterrupt(node.now(), 1);
    });
    return chip;
  }

  inject(fault: ChipFault): void {
    this.chip?.inject(fault);
  }

  /** Told of each drop by the firmware at this port. True if the hardware has counted it already. */
  hasCounted(reason: Drop): boolean {
    if (!RECOUNTED.includes(reason)) return false;
    this.recounted[reason] = (this.recounted[reason] ?? 0) + 1;
    return true;
  }

  /** Reports only violations. A chip's warnings are about harmless things, or the results of an injected fault. */
  private report({ severity, rule, message, time }: Finding): void {
    if (severity !== 'violation' || this.brokenRules.has(rule)) return;
    this.brokenRules.add(rule);
    this.node.world.warnings.add(
      `the driver of ${this.port.name} broke a rule of its ${this.name}, first at ${formatTime(time)}: ${message}`,
    );
  }

  /** The same port, with an event for each frame that the chip loses as it arrives. */
  private watched(port: Port): Port {
    const { world, spec } = this.node;
    const watch = (client: PortClient): PortClient => ({
      ready: () => client.ready(),
      linkChanged: (up) => client.linkChanged(up),
      receive: (frame) => {
        const { counters, stored } = this.chip!;
        const before = { ...counters };
        client.receive(frame);
        const lost = LOSSES.find(([loss]) => counters[loss] > before[loss]);
        if (lost) world.watcher?.traced(world.engine.now, spec, this.port.number, TraceEvent.Drop, lost[1], 0);
        if (this.chip!.stored > stored) this.onStored?.(frame);
      },
    });
    return {
      hasFcs: port.hasFcs,
      attach: (client) => port.attach(watch(client)),
      send: (frame) => port.send(frame),
      idle: () => port.idle(),
    };
  }
}
