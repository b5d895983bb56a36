import { BOARDS, type BoardProfile } from '../../boards/profiles.js';
import { ManchesterBus, UartBus } from '../../firmware/parts.js';
import type { Medium } from '../media/medium.js';
import type { World } from '../network/world.js';
import { part } from '../plan/common.js';
import { hasFirmware, type Layer, type MediumSpec, type PortSpec } from '../scenario/model.js';
import { BenchWire } from './bench-wire.js';
import { DEFAULT_RATES, WireTiming, defaultSlot, type BenchPhy } from './timing.js';

/** One rate suits every board, so that images which were built apart can share a wire. */
export function defaultBenchRate(phy: BenchPhy): number {
  return DEFAULT_RATES[phy];
}

export function boardsOn({ stations }: MediumSpec): BoardProfile[] {
  return stations.flatMap(({ node }) =>
    hasFirmware(node) && node.settings.board ? [BOARDS[node.settings.board]] : [],
  );
}

/** The times that suit the wire's rate, and its slowest board unless a slot is given. Every protocol starts from them. */
export function benchTiming(medium: MediumSpec, slot?: number): WireTiming {
  const phy = medium.links[0].settings.phy!;
  return new WireTiming(phy, medium.rate, slot ?? defaultSlot(phy, medium.rate, boardsOn(medium)));
}

export function driverFor(timing: WireTiming): Layer {
  return timing.phy === 'uart' ? part(UartBus, timing.bus) : part(ManchesterBus, timing.manchester);
}

/** The `Phy` under a port's access protocol. */
export function benchDriver(port: PortSpec): Layer {
  const { medium } = port.link!;
  return driverFor(benchTiming(medium, medium.access?.slot));
}

export function createBenchWire(world: World, spec: MediumSpec): Medium {
  return new BenchWire(world, spec);
}
