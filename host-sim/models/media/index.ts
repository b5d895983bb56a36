import { createBenchWire } from './bench-wire/index.js';
import type { World } from '../../sim/network/world.js';
import type { MediumSpec } from '../../scenario/model.js';
import { Cable } from './cable.js';
import { ControlledMedium } from './controlled-medium.js';
import { DividedMedium } from './divided-medium.js';
import type { Medium } from './medium.js';
import { SharedMedium } from './shared-medium.js';

export function createMedium(world: World, spec: MediumSpec): Medium {
  if (spec.kind === 'duplex') return new Cable(world, spec);
  if (spec.kind === 'bench') return createBenchWire(world, spec);
  if (spec.access?.division) return new DividedMedium(world, spec, spec.access.division);
  return spec.access?.protocol === 'csma-cd' ? new SharedMedium(world, spec) : new ControlledMedium(world, spec);
}
