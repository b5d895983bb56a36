import { BOARDS } from '../../../../boards/profiles.js';
import { ManchesterBus, RollCall, UartBus } from '../../../../firmware/parts.js';
import type { Medium } from '../medium.js';
import type { World } from '../../../sim/network/world.js';
import { part } from '../../../scenario/plan/common.js';
import type { Access, Layer, MediumSpec, PortSpec } from '../../../scenario/model.js';
import { BenchWire } from './bench-wire.js';
import { boardNamesOn } from '../../../scenario/bench-wire/limits.js';
import { DEFAULT_RATES, WireTiming, defaultSlot, type BenchPhy } from '../../../scenario/bench-wire/timing.js';

/** One rate suits every board, so that images which were built apart can share a wire. */
export function defaultBenchRate(phy: BenchPhy): number {
  return DEFAULT_RATES[phy];
}

/** The times that suit the wire's rate, and its slowest board unless a slot is given. Every protocol starts from them. */
export function benchTiming(medium: MediumSpec, slot?: number): WireTiming {
  const phy = medium.links[0].settings.phy!;
  return new WireTiming(
    phy,
    medium.rate,
    slot ??
      defaultSlot(
        phy,
        medium.rate,
        boardNamesOn(medium).map((name) => BOARDS[name]),
      ),
  );
}

export function driverFor(timing: WireTiming): Layer {
  return timing.phy === 'uart' ? part(UartBus, timing.bus) : part(ManchesterBus, timing.manchester);
}

/** A port's firmware from the pins up: the driver, the access protocol, and under CSMA/CD the answerer of roll calls. */
export function benchLayers(port: PortSpec, access: Access): Layer[] {
  const layers = [driverFor(benchTiming(port.link!.medium, access.slot)), access.layer(port)];
  return access.protocol === 'csma-cd' ? [...layers, part(RollCall, 0)] : layers;
}

export function createBenchWire(world: World, spec: MediumSpec): Medium {
  return new BenchWire(world, spec);
}
