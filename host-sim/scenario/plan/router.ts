import type { Route } from '../../../firmware/nodes/router.js';
import { Router } from '../../../firmware/parts.js';
import { maskOf } from '../../../firmware/wire/ipv4.js';
import { formatIp } from '../../util/addresses.js';
import { isOnLink } from '../addresses.js';
import type { NetworkSpec, NodeSpec } from '../model.js';
import { part } from '../part.js';
import { sizesOf, type Role } from './common.js';
import { ipPortSettings, pingTableSize } from './ip-port.js';
import { ipServices } from './ip-services.js';

export function routerRole(network: NetworkSpec, node: NodeSpec<'router'>): Role {
  const ports = node.ports.map((port) => ipPortSettings(network, node, port));
  const wanted = ports.reduce((sum, { queue, arp }) => sum + queue + arp.held, 0);
  return {
    node: part(Router, {
      buffers: node.settings.buffers ?? Math.min(wanted, Math.max(sizesOf(node).relayBuffers, ports[0].queue)),
      pings: pingTableSize(network, node),
      ports,
      routes: [...ownRoutes(network, node), ...staticRoutes(network, node)].sort((a, b) => b.prefix - a.prefix),
    }),
    services: ipServices(network, node),
  };
}

function ownRoutes({ refuse }: NetworkSpec, node: NodeSpec<'router'>): Route[] {
  return node.ports.map((port, index) => {
    const twin = node.ports.slice(0, index).find((other) => other.prefix === port.prefix && isOnLink(port.ip, other));
    if (twin) refuse([...node.path, 'ports', port.number, 'ip'], `${port.name} is in the same subnet as ${twin.name}`);
    return { network: port.ip & maskOf(port.prefix), prefix: port.prefix, via: 0, index };
  });
}

function staticRoutes({ refuse }: NetworkSpec, node: NodeSpec<'router'>): Route[] {
  const narrowestFirst = node.ports.toSorted((a, b) => b.prefix - a.prefix);
  return (node.settings.routes ?? []).map(({ to, via }, position) => {
    const path = [...node.path, 'routes', position, 'via'];
    const port =
      narrowestFirst.find((own) => isOnLink(via, own)) ??
      refuse(path, `${formatIp(via)} is in none of the subnets of ${node.name}`);
    if (port.ip === via) refuse(path, `${formatIp(via)} is the router's own address: name the next router's`);
    return { network: to.ip & maskOf(to.prefix), prefix: to.prefix, via, index: node.ports.indexOf(port) };
  });
}
