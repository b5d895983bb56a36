/** The first number of each row that the monitor reports, and what follows it. Times are nanoseconds. */
export const enum Row {
  /** The time since start-up, sent, received, forwarded, flooded, filtered, collisions, late collisions. */
  Counters,
  /** The `Drop` reason and its count. */
  Drops,
  /** Its number, 1 if the link is up, the MAC address's macHi and macLo, then any IP address, mask and `PortState`. */
  Port,
  /** Head, macLo, port, time left, and the IP address of an ARP entry or the VLAN of a CAM entry. */
  Entry,
}
