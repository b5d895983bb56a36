import { Host } from '../../../firmware/parts.js';
import { macHi, macLo } from '../../../firmware/wire/ethernet.js';
import { formatIp, formatMac, isGroup } from '../../util/addresses.js';
import { isOnLink } from '../addresses.js';
import { DEFAULTS } from '../defaults.js';
import type { NetworkSpec, NodeSpec } from '../model.js';
import { part } from '../part.js';
import { sizesOf, type Role } from './common.js';
import type { Needs } from './host-needs.js';
import { ipPortSettings, pingTableSize } from './ip-port.js';
import { ipServices } from './ip-services.js';

export function hostRole(network: NetworkSpec, node: NodeSpec<'host'>, needs: Needs): Role {
  const { gateway = 0, groups = [], promiscuous, buffers } = node.settings;
  const [port] = node.ports;
  groups.forEach((group, index) => {
    if (typeof group === 'number' || isGroup(group)) return;
    const reason = `${formatMac(group)} is not a multicast address: the lowest bit of its first byte is clear`;
    network.refuse([...node.path, 'groups', index], reason);
  });
  if (gateway && port.ip && !isOnLink(gateway, port)) {
    const subnet = `${formatIp(port.ip)}/${port.prefix}`;
    network.refuse([...node.path, 'gateway'], `${formatIp(gateway)} is not in the subnet of ${subnet}`);
  }
  const groupMacs = needs.groupMacs.flatMap((mac) => [macHi(mac, 0), macLo(mac, 0)]);
  // A setting that is left out costs an image nothing.
  const settings = {
    ...ipPortSettings(network, node, port),
    promiscuous: promiscuous || undefined,
    groupMacs: groupMacs.length > 0 ? groupMacs : undefined,
  };
  return {
    node: part(Host, {
      buffers: buffers ?? Math.max(sizesOf(node).hostBuffers, node.settings.queue ?? 0),
      pings: pingTableSize(network, node),
      ports: [settings],
      sendsIcmpErrors: true,
      gateway,
      routeCount: node.settings.ip === 'dhcp' ? DEFAULTS.dhcp.routes : undefined,
    }),
    services: ipServices(network, node, needs),
  };
}
