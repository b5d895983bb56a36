import type { Firmware } from '../../firmware/core/assemble.js';
import { IpNode } from '../../firmware/nodes/ip-node.js';
import type { Switch } from '../../firmware/nodes/switch.js';
import { VlanKey } from '../../firmware/nodes/switch-port.js';
import { formatIp, formatSplitMac } from '../addresses.js';
import { SECOND } from '../units.js';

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

export type PortStateName = 'down' | 'blocking' | 'listening' | 'learning' | 'forwarding';

export function isHolding({ node, attachments }: Firmware): boolean {
  return (node as IpNode | Switch).pool.used > 0 || attachments.some(({ port }) => !port.idle());
}

/** The live entries of every port, by address. */
export function arpEntries({ node, runtime }: Firmware): ArpEntry[] {
  if (!(node instanceof IpNode)) return [];
  const now = runtime.platform.now();
  return node.ports
    .flatMap(({ arp: { cache } }) =>
      Array.from(cache.ips, (ip, entry) => ({ ip, entry, cache })).filter(
        ({ entry }) => !cache.tries[entry] && now < cache.deadlines[entry],
      ),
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
  return (firmware?.node as IpNode | Switch | undefined)?.ports[index].up ? 'forwarding' : 'down';
}

/** The address that a port has now; 0 for none. */
export function currentIp(firmware: Firmware | null, index: number): number {
  return firmware?.node instanceof IpNode ? firmware.node.ports[index].ip : 0;
}
