import type { Attachment } from '../core/assemble.js';
import { Drop } from '../core/drops.js';
import type { Runtime } from '../core/runtime.js';
import type { Resolver } from '../protocols/resolver.js';
import { RouteTable } from '../tables/route-table.js';
import type { Frame } from '../wire/frame.js';
import { Ip, ipDestination, isLinkLocal, isMulticast, isUnicast } from '../wire/ipv4.js';
import { IpNode, type IpNodeSettings } from './ip-node.js';
import type { IpPort } from './ip-port.js';

export interface HostSettings extends IpNodeSettings {
  /** 0 for none. */
  readonly gateway: number;
  /** How many routes beside that DHCP may give. */
  readonly routeCount?: number;
}

/** A station with one port. */
export class Host extends IpNode {
  readonly port: IpPort;
  gateway: number;
  /** Beside the gateway, if DHCP gives any. */
  readonly routeTable: RouteTable | null;
  /** A DNS label: a byte with the length, then the name. The length is 0 if it has none. */
  hostname: Uint8Array | null;
  resolver: Resolver | null;

  constructor(runtime: Runtime, attachments: readonly Attachment[], settings: HostSettings) {
    super(runtime, attachments, settings);
    this.port = this.ports[0];
    this.gateway = settings.gateway;
    this.routeTable = settings.routeCount ? new RouteTable(settings.routeCount) : null;
    this.hostname = null;
    this.resolver = null;
  }

  route(destination: number): IpPort | null {
    const port = this.port;
    this.nextHop = (destination ^ port.ip) & port.mask ? this.nextHopOffSubnet(destination) : destination;
    return port.ip && this.nextHop ? port : null;
  }

  /** 0 if there is none. Loopback and reserved addresses never appear on a wire: RFC 1122. */
  private nextHopOffSubnet(destination: number): number {
    if (destination === Ip.Broadcast || isMulticast(destination) || isLinkLocal(destination)) return destination;
    if (!isUnicast(destination)) return 0;
    return (this.routeTable && this.routeTable.nextHopFor(destination)) || this.gateway;
  }

  receivePacket(frame: Frame, port: IpPort, length: number): void {
    const destination = ipDestination(frame);
    if (destination === port.ip) this.deliver(frame, port, length, destination);
    // A host with no address yet accepts any destination: a DHCP server may send to the address that it offers.
    else if (!port.ip || port.isBroadcast(destination) || (this.igmp && this.igmp.hasJoined(destination)))
      this.deliver(frame, port, length, 0);
    else port.reject(Drop.NotForUs);
  }

  /** A host has nobody to tell. */
  undeliverable(): void {}
}
