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
