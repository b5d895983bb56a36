import { maskOf } from '../wire/ipv4.js';

/** A host's routes beside its gateway. When it is full, further ones are refused. */
export class RouteTable {
  private count: number;
  private readonly networks: Int32Array;
  private readonly masks: Int32Array;
  /** 0 for a subnet that is on the host's own link. */
  private readonly routers: Int32Array;

  constructor(size: number) {
    this.count = 0;
    this.networks = new Int32Array(size);
    this.masks = new Int32Array(size);
    this.routers = new Int32Array(size);
  }

  /** @inline */
  removeRoutes(): void {
    this.count = 0;
  }

  /** False if there is no room. */
  addRoute(network: number, prefix: number, router: number): boolean {
    const route = this.count;
    if (route === this.masks.length) return false;
    this.masks[route] = maskOf(prefix);
    this.networks[route] = network;
    this.routers[route] = router;
    this.count++;
    return true;
  }

  /** By the longest prefix that matches; 0 if none does. */
  nextHopFor(destination: number): number {
    let nextHop = 0;
    let longest = 0;
    for (let route = 0; route < this.count; route++) {
      const mask = this.masks[route];
      if ((destination ^ this.networks[route]) & mask || longest & ~mask) continue;
      longest = mask;
      nextHop = this.routers[route] || destination;
    }
    return nextHop;
  }
}
