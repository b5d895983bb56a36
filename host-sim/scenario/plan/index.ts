import type { Plan, PortPlan } from '../../../firmware/core/assemble.js';
import { RxFilter } from '../../../firmware/core/runtime.js';
import { isType, type FirmwareType, type Layer, type NetworkSpec, type NodeSpec, type PortSpec } from '../model.js';
import { nicOf } from '../nics.js';
import { capacityOf } from '../node-facts.js';
import type { Role } from './common.js';
import { benchLayers, nicDriver } from './drivers.js';
import { hostRole } from './host.js';
import { routerRole } from './router.js';
import { switchRole } from './switch.js';

/** Turns a node of a scenario into the firmware that it runs, in the simulator and on a board alike. */
export function planFor(network: NetworkSpec, node: NodeSpec<FirmwareType>): Plan {
  const slow = hasSlowProcessor(network, node);
  const ports = node.ports.map((port): PortPlan => ({
    number: port.number,
    mac: port.mac,
    rxFilter: rxFilterOf(node),
    layers: layersOf(port, slow),
  }));
  return { capacity: capacityOf(node), ports, ...roleOf(network, node) };
}

function roleOf(network: NetworkSpec, node: NodeSpec): Role {
  if (isType(node, 'switch')) return switchRole(network, node);
  return isType(node, 'router') ? routerRole(network, node) : hostRole(network, node as NodeSpec<'host'>);
}

/** Whether inputs may have to wait for the node. Its Ethernet ports then have their MAC in silicon, and a buffer. */
export function hasSlowProcessor({ faults }: NetworkSpec, node: NodeSpec<FirmwareType>): boolean {
  return (
    node.settings.board !== undefined || faults.some((fault) => fault.settings.stall && fault.nodes.includes(node))
  );
}

function rxFilterOf(node: NodeSpec<FirmwareType>): RxFilter {
  if (isType(node, 'switch')) return RxFilter.Everything;
  if (!isType(node, 'host')) return RxFilter.Own;
  if (node.settings.promiscuous) return RxFilter.Everything;
  return node.settings.groups?.length ? RxFilter.Multicast : RxFilter.Own;
}

function layersOf(port: PortSpec, slow: boolean): Layer[] {
  const medium = port.link?.medium;
  if (medium?.kind === 'bench' && medium.access) return benchLayers(port, medium.access);
  if (nicOf(port)) return [nicDriver(port)];
  return medium?.access && !slow ? [medium.access.layer(port)] : [];
}
