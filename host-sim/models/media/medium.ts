import type { LinkSpec, NodeSpec, PortSpec } from '../../scenario/model.js';
import type { Impairment } from './impairment.js';

export type LinkState = 'up' | 'down' | 'stuck-low' | 'no-pull-up';

/** What crossed a medium. Every link of it reports the same. */
export class Meter {
  /** Frames that arrived intact where they were meant to, each counted once. */
  frames = 0;
  bytes = 0;
  /** Transmissions destroyed by overlap, sensed or not. */
  collided = 0;
}

/** Moves signals between ports. It knows no protocol. */
export interface Medium {
  readonly meter: Meter;
  /** Powers a port up, and returns what its lowest layer runs on: a `Port`, a `Phy`, or a board's pins. */
  connect(port: PortSpec): unknown;
  disconnect(port: PortSpec): void;
  setState(link: LinkSpec, state: LinkState): void;
  impairment(link: LinkSpec): Impairment;
  /** Only a medium with hubs has it. */
  setHubPower?(hub: NodeSpec, on: boolean): void;
  /** Whether nothing is in flight, except periodic frames such as tokens. */
  idle(): boolean;
}
