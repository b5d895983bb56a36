import { InputError } from '../errors.js';
import type { Medium } from '../media/medium.js';
import type { Timing } from '../media/timing.js';
import type { World } from '../network/world.js';
import type { Layer, LinkEnd, MediumSpec, PortSpec } from '../scenario/model.js';

function absent(): never {
  throw new InputError('this version has no bench wire');
}

export function defaultBenchRate(_phy: 'uart' | 'manchester', _ends: readonly LinkEnd[]): number {
  return absent();
}

/** The times that suit the wire's rate and its slowest board. Every access protocol starts from them. */
export function benchTiming(_medium: MediumSpec): Timing {
  return absent();
}

/** The `Phy` under a port's access protocol. */
export function benchDriver(_port: PortSpec): Layer {
  return absent();
}

export function createBenchWire(_world: World, _spec: MediumSpec): Medium {
  return absent();
}
