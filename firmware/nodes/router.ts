import type { Attachment } from '../core/assemble.js';
import { Drop } from '../core/drops.js';
import { TraceEvent } from '../core/observer.js';
import type { Runtime } from '../core/runtime.js';
import { Eth, isToGroup } from '../wire/ethernet.js';
import type { Frame } from '../wire/frame.js';
import { IcmpType, UnreachableCode } from '../wire/icmp.js';
import {
  Ip,
  decrementTtl,
  ipDestination,
  ipSource,
  ipTtl,
  isLaterFragment,
  isLinkLocal,
  isMulticast,
  isUnicast,
  maskOf,
} from '../wire/ipv4.js';
import { IpNode, type IpNodeSettings } from './ip-node.js';
import type { IpPort } from './ip-port.js';

export interface Route {
  readonly network: number;
  readonly prefix: number;
  /** 0 for a subnet that the router is on. */
  readonly via: number;
  /** Counts ports from 0. */
  readonly index: number;
}

export interface RouterSettings extends IpNodeSettings {
  /** The ports' own subnets too, the longest prefix first. */
  readonly routes: readonly Route[];
}

/** Whether an address is a port's subnet's broadcast address, or its own, which once meant the same: RFC 1812. */
function isSubnetWide(ip: number, port: IpPort): boolean {
  return port.isBroadcast(ip) || (ip === (port.ip & port.mask) && !(port.mask & 2));
}

/** Forwards IPv4 between subnets by static routes. A route counts only while its port's link is up. */
export class Router extends IpNode {
  private readonly routes: readonly Route[];
  private readonly masks: Int32Array;

  constructor(runtime: Runtime, attachments: readonly Attachment[], settings: RouterSettings) {
    super(runtime, attachments, settings);
    this.routes = settings.routes;
    this.masks = new Int32Array(settings.routes.map((route) => maskOf(route.prefix)));
  }

  route(destination: number): IpPort | null {
    const routes = this.routes;
    if (!isUnicast(destination)) return destination === Ip.Broadcast || isMulticast(destination) ? this.ports[0] : null;
    for (let i = 0; i < routes.length; i++) {
      const route = routes[i];
      if ((destination & this.masks[i]) !== route.network) continue;
      const port = this.ports[route.index];
      this.nextHop = route.via || destination;
      if (port.up && port.ip) return port;
    }
    return null;
  }

  receivePacket(frame: Frame, port: IpPort, length: number): void {
    const destination = ipDestination(frame);
    const source = ipSource(frame);
    if (this.owns(destination)) this.deliver(frame, port, length, destination);
    else if (port.isBroadcast(destination)) this.deliver(frame, port, length, 0);
    else if (isToGroup(frame) || !isUnicast(destination) || isLinkLocal(destination)) port.reject(Drop.NotForUs);
    else if (!port.isStation(source) || isLinkLocal(source) || this.isOwnOrSubnetWide(source))
      port.reject(Drop.BadSource);
    else this.forward(frame, port, destination, length);
  }

  undeliverable(frame: Frame): void {
    if (!this.owns(ipSource(frame))) this.sendIcmpError(frame, IcmpType.Unreachable, UnreachableCode.Host);
  }

  private isOwnOrSubnetWide(ip: number): boolean {
    const ports = this.ports;
    for (let i = 0; i < ports.length; i++) if (ports[i].ip === ip || isSubnetWide(ip, ports[i])) return true;
    return false;
  }

  private owns(ip: number): boolean {
    const ports = this.ports;
    for (let i = 0; i < ports.length; i++) if (ports[i].ip === ip) return ip !== 0;
    return false;
  }

  private forward(frame: Frame, port: IpPort, destination: number, length: number): void {
    const out = this.route(destination);
    if (!out) return this.refusePacket(frame, port, Drop.NoRoute, IcmpType.Unreachable);
    if (isSubnetWide(destination, out)) return port.reject(Drop.NotForUs);
    if (ipTtl(frame) <= 1) return this.refusePacket(frame, port, Drop.TtlExpired, IcmpType.TimeExceeded);
    decrementTtl(frame);
    frame.size = length + Eth.Overhead;
    this.runtime.forwarded++;
    this.runtime.trace(TraceEvent.Routed, port.number, out.number, this.nextHop);
    out.sendToNextHop(frame, this.nextHop);
  }

  /** Code 0 is "network unreachable", and "time exceeded in transit". */
  private refusePacket(frame: Frame, port: IpPort, reason: Drop, type: IcmpType): void {
    port.reject(reason);
    this.sendIcmpError(frame, type, 0);
  }

  /** Only a packet's first fragment tells its source which packet it was. */
  private sendIcmpError(frame: Frame, type: IcmpType, code: number): void {
    if (!isLaterFragment(frame)) this.icmpErrors!.report(frame, type, code, 0);
  }
}
