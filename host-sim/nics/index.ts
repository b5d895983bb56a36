import { InputError } from '../errors.js';
import type { SimNode } from '../network/sim-node.js';
import type { Refuse } from '../scenario/check.js';
import { hasFirmware, type Layer, type MediumSpec, type PortSpec } from '../scenario/model.js';
import type { NicName } from '../scenario/schema/nodes.js';
import type { SiliconPort } from '../network/silicon.js';

/** The module under a port. A port on the bench wire has none. */
export function nicOf({ node, link }: PortSpec): NicName | undefined {
  return hasFirmware(node) && !link?.settings.phy ? node.settings.nic : undefined;
}

export function wantsHalfDuplex(port: PortSpec): boolean {
  return nicOf(port) === 'enc28j60';
}

export function checkNics(medium: MediumSpec, refuse: Refuse): void {
  const port = medium.stations.find(nicOf);
  if (port) refuse([...port.node.path, 'nic'], 'this version has no chip models');
}

export function nicDriver(port: PortSpec): Layer {
  throw new InputError(`this version has no driver for ${nicOf(port)}`);
}

/** Puts a chip on its wire, and gives what its driver stands on. */
export function connectNic(_node: SimNode, port: PortSpec, _wire: SiliconPort): unknown {
  throw new InputError(`this version has no model of ${nicOf(port)}`);
}
