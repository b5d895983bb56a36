import type { Plan } from '../../../firmware/core/assemble.js';
import { AddressClaim, DhcpClient, DhcpServer, Udp } from '../../../firmware/parts.js';
import type { DhcpPoolSettings } from '../../../firmware/protocols/dhcp-server.js';
import { Dhcp } from '../../../firmware/wire/dhcp.js';
import { formatIp } from '../../util/addresses.js';
import { SECOND } from '../../util/units.js';
import { isOnLink, troubleWith, writtenAddresses } from '../addresses.js';
import { DEFAULTS } from '../defaults.js';
import { isType, type NetworkSpec, type NodeSpec, type PortSpec } from '../model.js';
import { part } from '../part.js';
import { LIMITS } from '../schema/limits.js';
import { timeOf, type Role } from './common.js';

type IpNodeSpec = NodeSpec<'host' | 'router'>;

/** One for DHCP, and the rest for an app. */
const SOCKETS = 5;
/** By RFC 2131, every DHCP message fits in this many bytes. */
const LEAST_DHCP_MTU = 576;
/** A request and its answer may each wait behind several frames. */
const FRAMES_PER_DHCP_TRY = 16;

/** What a host or router runs beside IP: only what its settings call for. */
export function ipServices(network: NetworkSpec, node: IpNodeSpec): Role['services'] {
  const claims = node.settings.arp?.probe ? node.ports.map((_, port) => part(AddressClaim, { port })) : [];
  const pools = node.ports.flatMap((port) => poolOf(network, node, port) ?? []);
  const isClient = isType(node, 'host') && node.settings.ip === 'dhcp';
  if (!isClient && pools.length === 0) return claims;
  if ((node.settings.mtu ?? DEFAULTS.mtu) < LEAST_DHCP_MTU) {
    network.refuse([...node.path, 'mtu'], `DHCP needs an "mtu" of at least ${LEAST_DHCP_MTU}`);
  }
  const retry = Math.max(DEFAULTS.dhcp.retry, FRAMES_PER_DHCP_TRY * network.slowestFrameTime(Dhcp.FrameSize));
  const dhcp = isClient ? part(DhcpClient, { retry }) : part(DhcpServer, { pools });
  return [...claims, part(Udp, { sockets: SOCKETS }), dhcp];
}

/** The plan of a host or router, with UDP even if its settings do not call for it. */
export function withUdp(plan: Plan): Plan {
  if (plan.services.some(({ make }) => make === Udp)) return plan;
  return { ...plan, services: [part(Udp, { sockets: SOCKETS }), ...plan.services] };
}

function poolOf({ refuse }: NetworkSpec, node: IpNodeSpec, port: PortSpec): DhcpPoolSettings | undefined {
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
  const gateway = written.dhcp.gateway ?? (isType(node, 'host') ? (node.settings.gateway ?? 0) : port.ip);
  const reserved = [port.ip, gateway].filter((ip) => ip >= from && ip <= to);
  return { port: port.number, first: from, size, lease, gateway, reserved };
}
