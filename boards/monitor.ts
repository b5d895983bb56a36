import type { EntryVisitor } from '../firmware/app/tables.js';
import type { Runtime } from '../firmware/core/runtime.js';
import type { IpNode } from '../firmware/nodes/ip-node.js';
import type { PingResult } from '../firmware/protocols/pinger.js';
import { Row, type MonitoredNode } from './monitor-rows.js';

/**
 * Tells `console` how the node stands, one short row at a time: a board has no room for the whole, nor for its wording.
 * @allocates when the console asks
 */
export function report<Role extends MonitoredNode>(
  runtime: Runtime,
  node: Role,
  eachEntry: ((node: Role, now: number, visit: EntryVisitor) => void) | null,
  row: (numbers: number[]) => void,
): void {
  const now = runtime.platform.now();
  row([
    Row.Counters,
    now,
    runtime.sent,
    runtime.received,
    runtime.forwarded,
    runtime.flooded,
    runtime.filtered,
    runtime.collisions,
    runtime.lateCollisions,
  ]);
  runtime.drops.forEach((count, reason) => count && row([Row.Drops, reason, count]));
  node.ports.forEach((port) =>
    row([Row.Port, port.number, +port.up, port.macHi, port.macLo, port.ip, port.mask, port.state!]),
  );
  if (!eachEntry) return;
  eachEntry(
    node,
    now,
    /** @allocates a row */ (macHi, macLo, port, ttl, key) => row([Row.Entry, macHi, macLo, port, ttl, key]),
  );
}

type PingCallback = (result: PingResult, time: number) => void;

/**
 * Gives the function that `console` pings with. It says false if too many pings are under way.
 * @allocates at start-up
 */
export function pingFor(
  node: IpNode,
  defaultTimeout: number,
): (ip: number, size: number, done: PingCallback, timeout?: number) => boolean {
  const callbacks: Record<number, PingCallback | undefined> = {};
  node.pinger.listeners.push({
    pingEnded(sequence, result, time) {
      const done = callbacks[sequence];
      delete callbacks[sequence];
      if (done) done(result, time);
    },
  });
  return (ip, size, done, timeout) => {
    const sequence = node.pinger.ping(ip, size, timeout || defaultTimeout);
    return sequence >= 0 && !!(callbacks[sequence] = done);
  };
}
