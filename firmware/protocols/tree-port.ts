import { Vector } from '../wire/bpdu.js';
import type { Frame } from '../wire/frame.js';

export const enum PortState {
  Down,
  Blocking,
  Listening,
  Learning,
  Forwarding,
}

/** A switch's port, as spanning tree sees it. */
export interface TreeLink {
  readonly number: number;
  readonly up: boolean;
  readonly macHi: number;
  readonly macLo: number;
  readonly state: PortState;
  /** Write a BPDU into this, then call `sendControl`. */
  readonly control: Frame;
  listener: TreeListener | null;
  setState(state: PortState): void;
  /** Sends `control` ahead of the queue. */
  sendControl(): void;
}

export interface TreeListener {
  receiveBpdu(frame: Frame, index: number): void;
  portChanged(index: number): void;
}

/** Compares the places from `start` up to `end`. */
export function compare(a: Uint32Array, b: Uint32Array, start: number, end: number): number {
  for (let i = start; i < end; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return 0;
}

/** What spanning tree keeps for one port. A deadline that is not running is Infinity. */
export class TreePort {
  /** The best that has been heard on the port's link, or our own offer while `isDesignated`. */
  readonly vector: Uint32Array;
  isDesignated: boolean;
  /** When the root sent what `vector` holds. */
  originatedAt: number;
  forgetAt: number;
  advanceAt: number;
  holdUntil: number;
  owesConfiguration: boolean;
  owesAcknowledgement: boolean;

  constructor(
    readonly link: TreeLink,
    readonly cost: number,
  ) {
    this.vector = new Uint32Array(Vector.Size);
    this.isDesignated = true;
    this.originatedAt = 0;
    this.forgetAt = Infinity;
    this.advanceAt = Infinity;
    this.holdUntil = 0;
    this.owesConfiguration = false;
    this.owesAcknowledgement = false;
  }

  /** Forgets what it has heard. */
  designate(): void {
    this.isDesignated = true;
    this.forgetAt = Infinity;
  }
}
