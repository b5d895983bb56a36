// The walks over a node's tables, for apps, the console and the simulator's reports.
import type { IpNode } from '../nodes/ip-node.js';
import type { Switch } from '../nodes/switch.js';

/** `port` is the port's number, `ttl` the time that the entry has left, and `entry` its place in that port's table. */
export type EntryVisitor = (
  macHi: number,
  macLo: number,
  port: number,
  ttl: number,
  ipOrVlan: number,
  entry: number,
) => void;

/** Visits the live entries of every port's ARP cache. */
export function eachNeighbour(node: IpNode, now: number, visit: EntryVisitor): void {
  for (let i = 0; i < node.ports.length; i++) {
    const port = node.ports[i];
    const cache = port.arp.cache;
    for (let entry = 0; entry < cache.entryCount(); entry++) {
      if (!cache.isResolved(entry, now)) continue;
      visit(
        cache.macHiAt(entry),
        cache.macLoAt(entry),
        port.number,
        cache.deadlineAt(entry) - now,
        cache.ipAt(entry),
        entry,
      );
    }
  }
}

/** Visits the live entries of the CAM table. */
export function eachStation(node: Switch, now: number, visit: EntryVisitor): void {
  const table = node.table;
  for (let entry = 1; entry <= table.lastEntry(); entry++) {
    const ttl = table.expiryAt(entry) - now;
    const port = node.ports[table.portAt(entry)].number;
    if (ttl > 0) visit(table.stationHiAt(entry), table.stationLoAt(entry), port, ttl, table.vlanAt(entry), entry);
  }
}
