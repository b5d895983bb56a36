import { interfacesOf, isType, type LinkSpec, type PortSpec } from '../../scenario/model.js';
import { formatIp } from '../../util/addresses.js';
import { currentIp, portState } from './inspect.js';
import type { SimNode } from './sim-node.js';
import type { World } from './world.js';

/** Whether a broadcast from one port can reach the other, through any switches and hubs. */
function shareLan(from: PortSpec, to: PortSpec): boolean {
  const reached = new Set<LinkSpec | null>([from.link]);
  // A set's iterator also visits what is added meanwhile.
  for (const link of reached) {
    const relays = (link?.ends ?? []).filter(({ port }) => isType(port.node, 'switch', 'hub'));
    for (const { port } of relays) for (const other of port.node.ports) reached.add(other.link);
  }
  return to.link !== null && reached.has(to.link);
}

/** Warns when two stations of one LAN have an IP address at the same time, which neither of them need notice. */
export class Duplicates {
  /** Every port that has had an address. */
  private readonly holders = new Map<number, Set<PortSpec>>();
  /** Without DHCP, the scenario's text shows every duplicate. */
  private readonly isWanted: boolean;

  constructor(private readonly world: World) {
    this.isWanted = world.spec.nodes.some((node) => isType(node, 'host') && node.settings.ip === 'dhcp');
  }

  /** Call this when a node may have taken an address. */
  check(node: SimNode): void {
    if (!this.isWanted) return;
    interfacesOf(node.spec).forEach((port, index) => {
      const ip = currentIp(node.firmware, index);
      if (!ip) return;
      const holders = this.holders.get(ip) ?? new Set();
      this.holders.set(ip, holders.add(port));
      const rival = [...holders].find(
        (other) => other !== port && !(other.ip && port.ip) && this.stillHas(other, ip) && shareLan(port, other),
      );
      if (!rival || !this.stillHas(port, ip)) return;
      const names = [rival.name, port.name].sort();
      this.world.warnings.add(`the IP address ${formatIp(ip)} is used twice: by ${names.join(', ')}`);
    });
  }

  private stillHas(port: PortSpec, ip: number): boolean {
    const { firmware } = this.world.nodeOf(port.node);
    const index = interfacesOf(port.node).indexOf(port);
    return currentIp(firmware, index) === ip && portState(firmware, index) !== 'down';
  }
}
