import type { Frame } from '../wire/frame.js';

/** A decision that cannot be seen from outside the node, with the two numbers that go with it. */
export const enum TraceEvent {
  /** The `Drop` reason. */
  Drop,
  /** 1 if it was late. */
  Collision,
  /** The attempt, and the slots drawn. */
  Backoff,
  /** The port that it leaves by. */
  Forwarded,
  /** 1 if it was for a group, 0 if for an unknown station. */
  Flooded,
  Filtered,
  /** The address asked for, and which try this is. */
  ArpRequest,
  /** The address that another station claims. */
  AddressConflict,
  /** The port's new address and mask; 0 when it lost them. */
  AddressChanged,
  /** The new `PortState`. */
  PortState,
  /** The port that it leaves by, and the next hop. */
  Routed,
  /** The `AccessStep`, and the seat or time that goes with it. */
  Access,
}

export const enum AccessStep {
  /** It keeps quiet for this long, because others have reserved the medium. */
  Nav,
  /** After a silence it makes a new token, or starts to poll or to send beacons. */
  Lead,
  /** It gives up a token or the lead, because another station has one too. */
  Yield,
  /** This seat does not answer. */
  Skip,
  /** It has moved to this seat. */
  Seat,
}

/** Watches a node without changing it. The simulator has one; a board needs none. */
export interface Observer {
  /** A frame with a good FCS passed the port's address filter. */
  received(port: number, frame: Frame): void;
  traced(event: TraceEvent, port: number, first: number, second: number): void;
}
