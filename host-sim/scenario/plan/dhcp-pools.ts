import type { DhcpPoolSettings } from '../../../firmware/protocols/dhcp-pool.js';
import { formatIp } from '../../util/addresses.js';
import { SECOND } from '../../util/units.js';
import { isOnLink, troubleWith, writtenAddresses } from '../addresses.js';
import { DEFAULTS } from '../defaults.js';
import { interfacesOf, isType, type NetworkSpec, type NodeSpec, type PortSpec } from '../model.js';
import { LIMITS } from '../schema/limits.js';
import { timeOf } from './common.js';

type IpNodeSpec = NodeSpec<'host' | 'router'>;

export function poolsOf(network: NetworkSpec, node: IpNodeSpec): DhcpPoolSettings[] {
  return interfacesOf(node).flatMap((port, index) => poolOf(network, node, port, index) ?? []);
}

function poolOf(
  { refuse }: NetworkSpec,
  node: IpNodeSpec,
  port: PortSpec,
  index: number,
): DhcpPoolSettings | undefined {
  const written = writtenAddresses(port);
  if (!written.dhcp) return undefined;
  const path = [...written.path, 'dhcp'];
  const { from, to } = written.dhcp;
  if (!port.ip) refuse(path, 'a DHCP server needs a fixed "ip" of its own');
  for (const key of ['from', 'to', 'gateway'] as const) {
    const ip = written.dhcp[key];
    if (ip === undefined) continue;
    const subnet = `${formatIp(port.ip)}/${port.prefix}`;
    const trouble = isOnLink(ip, port) ? troubleWith(ip, port.prefix) : `is not in the subnet of ${subnet}`;
    if (trouble) refuse([...path, key], `${formatIp(ip)} ${trouble}`);
  }
  const size = to - from + 1;
  if (size < 1) refuse([...path, 'to'], '"to" is below "from"');
  if (size > LIMITS.pool) refuse([...path, 'to'], `${size} addresses are more than the limit of ${LIMITS.pool}`);
  const lease = timeOf(node, written.dhcp.lease, DEFAULTS.dhcp.lease) / SECOND;
  if (!Number.isInteger(lease)) refuse([...path, 'lease'], 'DHCP counts a lease in whole seconds');
  const own = isType(node, 'host') ? node.settings : { gateway: port.ip, dns: undefined };
  const gateway = written.dhcp.gateway ?? own.gateway ?? 0;
  const nameServer = written.dhcp.dns ?? own.dns ?? 0;
  const reserved = [port.ip, gateway, nameServer].filter((ip) => ip >= from && ip <= to);
  return { index, first: from, size, lease, gateway, nameServer, reserved };
}
