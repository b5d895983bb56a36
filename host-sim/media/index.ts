import { createBenchWire } from '../bench-wire/index.js';
import type { World } from '../network/world.js';
import type { MediumSpec } from '../scenario/model.js';
import { Cable } from './cable.js';
import type { Medium } from './medium.js';
import { SharedMedium } from './shared-medium.js';

export function createMedium(world: World, spec: MediumSpec): Medium {
  if (spec.kind === 'duplex') return new Cable(world, spec);
  return spec.kind === 'bench' ? createBenchWire(world, spec) : new SharedMedium(world, spec);
}
