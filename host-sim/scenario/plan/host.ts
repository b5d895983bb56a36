import { Host } from '../../../firmware/parts.js';
import { formatIp, formatMac, isGroup } from '../../util/addresses.js';
import { isOnLink } from '../addresses.js';
import type { NetworkSpec, NodeSpec } from '../model.js';
import { part } from '../part.js';
import { sizesOf, type Role } from './common.js';
import { ipPortSettings, pingTableSize } from './ip-port.js';
import { ipServices } from './ip-services.js';

export function hostRole(network: NetworkSpec, node: NodeSpec<'host'>): Role {
  const { gateway = 0, groups = [], promiscuous = false, buffers } = node.settings;
  const [port] = node.ports;
  groups.forEach((group, index) => {
    if (isGroup(group)) return;
    const reason = `${formatMac(group)} is not a multicast address: the lowest bit of its first byte is clear`;
    network.refuse([...node.path, 'groups', index], reason);
  });
  if (gateway && port.ip && !isOnLink(gateway, port)) {
    const subnet = `${formatIp(port.ip)}/${port.prefix}`;
    network.refuse([...node.path, 'gateway'], `${formatIp(gateway)} is not in the subnet of ${subnet}`);
  }
  const settings = { ...ipPortSettings(network, node, port), promiscuous, groups };
  return {
    node: part(Host, {
      buffers: buffers ?? Math.max(sizesOf(node).hostBuffers, node.settings.queue ?? 0),
      pings: pingTableSize(network, node),
      ports: [settings],
      gateway,
    }),
    services: ipServices(network, node),
  };
}
