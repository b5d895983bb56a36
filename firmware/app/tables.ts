import type { IpNode } from '../nodes/ip-node.js';
import type { Switch } from '../nodes/switch.js';

/** A MAC address as its head and tail, the port's number, and the time that the entry has left. */
export type EntryVisitor = (head: number, tail: number, port: number, ttl: number, ipOrVlan: number) => void;

/** Visits the live entries of every port's ARP cache. */
export function eachNeighbour(node: IpNode, now: number, visit: EntryVisitor): void {
  for (let i = 0; i < node.ports.length; i++) {
    const cache = node.ports[i].arp.cache;
    for (let entry = 0; entry < cache.ips.length; entry++) {
      if (!cache.isResolved(entry, now)) continue;
      visit(
        cache.heads[entry],
        cache.tails[entry],
        node.ports[i].number,
        cache.deadlines[entry] - now,
        cache.ips[entry],
      );
    }
  }
}

/** Visits the live entries of the CAM table. */
export function eachStation(node: Switch, now: number, visit: EntryVisitor): void {
  const table = node.table;
  for (let entry = 1; entry <= table.used; entry++) {
    const ttl = table.heardAt[entry] + table.aging - now;
    const tail = table.tails[entry];
    if (ttl > 0) visit(table.heads[entry], tail & 0xffff, node.ports[table.ports[entry]].number, ttl, tail >>> 16);
  }
}
