import type { IpPort } from '../firmware/nodes/ip-port.js';

/** What the monitor reads of a node. A switch's port has no address, and only a bridge's has a state. */
export interface MonitoredNode {
  readonly ports: readonly (Pick<IpPort, 'number' | 'up' | 'macHi' | 'macLo' | 'ip' | 'mask'> & { state?: number })[];
}

/** The first number of each row that the monitor reports, and what follows it. Times are nanoseconds. */
export const enum Row {
  /** The time since start-up, sent, received, forwarded, flooded, filtered, collisions, late collisions. */
  Counters,
  /** The `Drop` reason and its count. */
  Drops,
  /** Its number, 1 if the link is up, the two parts of its MAC address, then any IP address, mask and `PortState`. */
  Port,
  /** The two parts of a MAC address, port, time left, and the IP address of an ARP entry or the VLAN of a CAM entry. */
  Entry,
}
