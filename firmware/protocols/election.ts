import { Vector, bridgeIdHi, bridgeIdLo } from '../wire/bpdu.js';
import { PortState, compare, type TreePort } from './tree-port.js';

const enum Limit {
  Cost = 0x7fffffff,
  /** The usual port priority, above the port's number. */
  PortId = 0x8000,
}

/** Works out the root, the root port and the designated ports from what each port has heard. It has no timers. */
export class Election {
  /** Null while this bridge is the root. */
  rootPort: TreePort | null;
  /** What this bridge offers: the root, its cost to there, and its own id. */
  readonly offer: Uint32Array;
  /** For the caller to fill before `takeHeard`. */
  readonly heard: Uint32Array;

  constructor(
    private readonly ports: readonly TreePort[],
    priority: number,
  ) {
    const link = ports[0].link;
    this.rootPort = null;
    this.offer = new Uint32Array(Vector.Size);
    this.heard = new Uint32Array(Vector.Size);
    this.offer[Vector.Bridge] = bridgeIdHi(priority, link.macHi);
    this.offer[Vector.Bridge + 1] = bridgeIdLo(link.macHi, link.macLo);
  }

  /** Stores `heard` at the port, if it is better than what is there or comes from the same bridge and is as good. */
  takeHeard(port: TreePort): boolean {
    const order = compare(this.heard, port.vector, Vector.Root, Vector.Port);
    const isOwn = !compare(this.heard, this.offer, Vector.Bridge, Vector.Port);
    if (order > 0 || (!order && isOwn && this.heard[Vector.Port] > port.vector[Vector.Port])) return false;
    port.vector.set(this.heard);
    port.isDesignated = false;
    return true;
  }

  run(): void {
    const offer = this.offer;
    const rootPort = (this.rootPort = this.findRootPort());
    offer[Vector.Root] = rootPort ? rootPort.vector[Vector.Root] : offer[Vector.Bridge];
    offer[Vector.Root + 1] = rootPort ? rootPort.vector[Vector.Root + 1] : offer[Vector.Bridge + 1];
    offer[Vector.Cost] = rootPort ? Math.min(Limit.Cost, rootPort.vector[Vector.Cost] + rootPort.cost) : 0;
    for (let i = 0; i < this.ports.length; i++) {
      const port = this.ports[i];
      offer[Vector.Port] = Limit.PortId | port.link.number;
      if (port !== rootPort && (port.isDesignated || compare(offer, port.vector, Vector.Root, Vector.Size) <= 0)) {
        port.designate();
        port.vector.set(offer);
      }
    }
  }

  isDesignatedAnywhere(): boolean {
    for (let i = 0; i < this.ports.length; i++) {
      if (this.ports[i].isDesignated && this.ports[i].link.state !== PortState.Down) return true;
    }
    return false;
  }

  private findRootPort(): TreePort | null {
    let best: TreePort | null = null;
    for (let i = 0; i < this.ports.length; i++) {
      const port = this.ports[i];
      if (this.leadsToRoot(port) && (!best || this.rank(port, best) < 0)) best = port;
    }
    return best;
  }

  /** Not if what it heard came from another port of this bridge, or names no better root than this bridge. */
  private leadsToRoot(port: TreePort): boolean {
    const vector = port.vector;
    const offer = this.offer;
    if (port.isDesignated || !compare(vector, offer, Vector.Bridge, Vector.Port)) return false;
    return (vector[Vector.Root] - offer[Vector.Bridge] || vector[Vector.Root + 1] - offer[Vector.Bridge + 1]) < 0;
  }

  /** Negative if `a` is the better root port. On a tie the caller keeps the port with the lower number. */
  private rank(a: TreePort, b: TreePort): number {
    return (
      compare(a.vector, b.vector, Vector.Root, Vector.Cost) ||
      a.vector[Vector.Cost] + a.cost - (b.vector[Vector.Cost] + b.cost) ||
      compare(a.vector, b.vector, Vector.Bridge, Vector.Size)
    );
  }
}
