import type { Firmware } from '../../../firmware/core/assemble.js';
import { BridgePort } from '../../../firmware/nodes/bridge.js';
import { IpNode } from '../../../firmware/nodes/ip-node.js';
import type { Switch } from '../../../firmware/nodes/switch.js';
import { VlanKey } from '../../../firmware/nodes/switch-port.js';
import { DhcpServer } from '../../../firmware/protocols/dhcp-server.js';
import { SpanningTree } from '../../../firmware/protocols/spanning-tree.js';
import { Vector } from '../../../firmware/protocols/tree-port.js';
import { formatIp, formatMac, formatSplitMac } from '../../util/addresses.js';
import { SECOND } from '../../util/units.js';

// Reads a running firmware's state without changing it.

export interface ArpEntry {
  ip: string;
  mac: string;
  /** Seconds. */
  ttl: number;
}

export interface CamEntry {
  mac: string;
  port: number;
  vlan: number;
  /** Seconds. */
  ttl: number;
}

export interface TreeStatus {
  /** Bridge ids, as priority/address. */
  id: string;
  root: string;
  /** Null at the root. */
  rootPort: number | null;
  cost: number;
  topologyChange: boolean;
}

export interface Lease {
  ip: string;
  mac: string;
  /** Seconds. */
  ttl: number;
}

/** By `PortState`. */
export const PORT_STATES = ['down', 'blocking', 'listening', 'learning', 'forwarding'] as const;
export type PortStateName = (typeof PORT_STATES)[number];

export function isHolding({ node, attachments }: Firmware): boolean {
  return (node as IpNode | Switch).pool.used > 0 || attachments.some(({ port }) => !port.idle());
}

/** The live entries of every port, by address. */
export function arpEntries({ node, runtime }: Firmware): ArpEntry[] {
  if (!(node instanceof IpNode)) return [];
  const now = runtime.platform.now();
  return node.ports
    .flatMap(({ arp: { cache } }) =>
      Array.from(cache.ips, (ip, entry) => ({ ip, entry, cache })).filter(({ entry }) => cache.isResolved(entry, now)),
    )
    .sort((a, b) => (a.ip >>> 0) - (b.ip >>> 0))
    .map(({ ip, entry, cache }) => ({
      ip: formatIp(ip),
      mac: formatSplitMac(cache.heads[entry], cache.tails[entry]),
      ttl: (cache.deadlines[entry] - now) / SECOND,
    }));
}

/** The live entries, by address. */
export function camEntries({ node, runtime }: Firmware): CamEntry[] {
  if (node instanceof IpNode) return [];
  const { table, ports } = node as Switch;
  const now = runtime.platform.now();
  const entries: CamEntry[] = [];
  for (let entry = 1; entry <= table.used; entry++) {
    const left = table.heardAt[entry] + table.aging - now;
    if (left <= 0) continue;
    entries.push({
      mac: formatSplitMac(table.heads[entry], table.tails[entry]),
      port: ports[table.ports[entry]].number,
      vlan: table.tails[entry] >> VlanKey.Shift,
      ttl: left / SECOND,
    });
  }
  return entries.sort((a, b) => (a.mac === b.mac ? a.vlan - b.vlan : a.mac < b.mac ? -1 : 1));
}

/** `index` counts ports from 0. */
export function portState(firmware: Firmware | null, index: number): PortStateName {
  const port = (firmware?.node as IpNode | Switch | undefined)?.ports[index];
  if (!port?.up) return 'down';
  return port instanceof BridgePort ? PORT_STATES[port.state] : 'forwarding';
}

export function treeStatus({ services }: Firmware): TreeStatus | undefined {
  const tree = services.find((service) => service instanceof SpanningTree);
  if (!tree) return undefined;
  const { offer, rootPort } = tree.election;
  const idAt = (place: Vector): string => {
    const bytes = Buffer.alloc(8);
    bytes.writeUInt32BE(offer[place]);
    bytes.writeUInt32BE(offer[place + 1], 4);
    return `${bytes.readUInt16BE()}/${formatMac(bytes, 2)}`;
  };
  return {
    id: idAt(Vector.Bridge),
    root: idAt(Vector.Root),
    rootPort: rootPort?.link.number ?? null,
    cost: offer[Vector.Cost],
    topologyChange: tree.isChanging,
  };
}

/** What a DHCP server has given out, by address. */
export function leases({ services, runtime }: Firmware): Lease[] | undefined {
  const now = runtime.platform.now();
  return services
    .find((service) => service instanceof DhcpServer)
    ?.pools.toSorted((a, b) => (a.settings.first >>> 0) - (b.settings.first >>> 0))
    .flatMap(({ leases: { holders, until, bound }, settings }) =>
      Array.from(holders).flatMap((holder, entry) => {
        if (!bound[entry] || until[entry] <= now) return [];
        const mac = formatSplitMac(Math.floor(holder / 0x10000), holder % 0x10000);
        return { ip: formatIp(settings.first + entry), mac, ttl: (until[entry] - now) / SECOND };
      }),
    );
}

/** The address that a port has now; 0 for none. */
export function currentIp(firmware: Firmware | null, index: number): number {
  return firmware?.node instanceof IpNode ? firmware.node.ports[index].ip : 0;
}
