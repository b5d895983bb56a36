import type { Plan } from '../../../firmware/core/assemble.js';
import * as parts from '../../../firmware/parts.js';
import { Dhcp } from '../../../firmware/wire/dhcp.js';
import { labelBytes } from '../../util/names.js';
import { MILLISECOND } from '../../util/units.js';
import { hostnameOf } from '../addresses.js';
import { DEFAULTS } from '../defaults.js';
import { interfacesOf, isType, type NetworkSpec, type NodeSpec } from '../model.js';
import { part } from '../part.js';
import { sizesOf, type Role } from './common.js';
import { poolsOf } from './dhcp-pools.js';
import type { Needs } from './host-needs.js';
import { arpRetry } from './ip-port.js';

type IpNodeSpec = NodeSpec<'host' | 'router'>;
type Services = Role['services'];

/** One for DHCP, and the rest for an app. Names have sockets of their own. */
const SOCKETS = 5;
/** Every DHCP or DNS message fits in this many bytes: RFC 2131 and RFC 1035. */
export const LEAST_SERVICE_MTU = 576;
/** A request and its answer may each wait behind several frames. */
const FRAMES_PER_DHCP_TRY = 16;
/** Milliseconds. Sixteen times as long still fits 31 bits. */
const LONGEST_FIRST_WAIT = 86_400_000;

/** What a host or router runs beside IP, each after those that it needs: only what its settings call for. */
export function ipServices(network: NetworkSpec, node: IpNodeSpec, needs: Needs): Services {
  const pools = poolsOf(network, node);
  const isClient = isType(node, 'host') && node.settings.ip === 'dhcp';
  const hasDhcp = isClient || pools.length > 0;
  if ((hasDhcp || needs.resolver || needs.mdns) && (node.settings.mtu ?? DEFAULTS.mtu) < LEAST_SERVICE_MTU) {
    const what = hasDhcp ? 'DHCP needs' : 'names need';
    network.refuse([...node.path, 'mtu'], `${what} an "mtu" of at least ${LEAST_SERVICE_MTU}`);
  }
  const sockets = SOCKETS + Number(needs.resolver) + Number(needs.mdns);
  return [
    ...claims(network, node, isClient),
    ...(hasDhcp || needs.udp ? [part(parts.Udp, { sockets })] : []),
    ...(isType(node, 'host') ? hostServices(network, node, needs) : []),
    ...(pools.length > 0 ? [part(parts.DhcpServer, { pools })] : []),
  ];
}

/** The plan of a host or router, with UDP even if its settings do not call for it. */
export function withUdp(plan: Plan): Plan {
  if (plan.services.some(({ make }) => make === parts.Udp)) return plan;
  return { ...plan, services: [part(parts.Udp, { sockets: SOCKETS }), ...plan.services] };
}

function claims(network: NetworkSpec, node: IpNodeSpec, isClient: boolean): Services {
  if (node.settings.arp?.probe) return interfacesOf(node).map((_, port) => part(parts.AddressClaim, { port }));
  return isClient ? [part(parts.AddressClaim, { port: 0, shortWait: network.answerTime(node) })] : [];
}

function hostServices(network: NetworkSpec, node: NodeSpec<'host'>, needs: Needs): Services {
  const { ip, gateway, dns: nameServer = 0 } = node.settings;
  const isClient = ip === 'dhcp';
  const retry = Math.max(DEFAULTS.dhcp.retry, FRAMES_PER_DHCP_TRY * network.slowestFrameTime(Dhcp.FrameSize));
  const firstWait = Math.min(Math.ceil(retry / MILLISECOND), LONGEST_FIRST_WAIT);
  const resolving = { size: sizesOf(node).names, nameServer, retry: arpRetry(network, node), hearsGroup: needs.mdns };
  return [
    (isClient || gateway !== undefined) && part(parts.GatewayCheck, 0),
    (isClient || needs.mdns) && part(parts.Hostname, labelBytes(hostnameOf(network, node) ?? '')),
    needs.groups.length > 0 && part(parts.Igmp, needs.groups),
    needs.mdns && part(parts.MdnsResponder, 0),
    needs.resolver && part(parts.Resolver, resolving),
    isClient && part(parts.DhcpClient, { firstWait, fixedIp: 0, fixedMask: 0 }),
  ].filter((service) => service !== false);
}
