import type { Net, NetSettings } from '../../../firmware/app/net.js';
import { isType, type NetworkSpec, type NodeSpec } from '../model.js';
import { pingSize } from '../ping-size.js';
import { pingTimeout } from './ip-port.js';

/** The type of an app's `net`. */
export type AppNet = Omit<Net, 'pingEnded' | 'guard' | 'busy' | 'names'>;

/** Datagrams and pings that may wait for the address of a name. */
export const MOST_WAITING = 8;

export function netSettings(network: NetworkSpec, node: NodeSpec): NetSettings {
  const size = pingSize();
  return { pingTimeout: isType(node, 'host', 'router') ? pingTimeout(network, node, size) : 0 };
}
