import type { Attachment } from '../core/assemble.js';
import { Drop } from '../core/drops.js';
import type { Runtime } from '../core/runtime.js';
import type { Frame } from '../wire/frame.js';
import { Ip, ipDestination } from '../wire/ipv4.js';
import { IpNode, type IpNodeSettings } from './ip-node.js';
import type { IpPort } from './ip-port.js';

export interface HostSettings extends IpNodeSettings {
  /** 0 for none. */
  readonly gateway: number;
}

/** A station with one port. */
export class Host extends IpNode {
  readonly port: IpPort;
  gateway: number;

  constructor(runtime: Runtime, attachments: readonly Attachment[], settings: HostSettings) {
    super(runtime, attachments, settings);
    this.port = this.ports[0];
    this.gateway = settings.gateway;
  }

  route(destination: number): IpPort | null {
    const port = this.port;
    this.nextHop = (destination ^ port.ip) & port.mask && destination !== Ip.Broadcast ? this.gateway : destination;
    return port.ip && this.nextHop ? port : null;
  }

  receivePacket(frame: Frame, port: IpPort, length: number): void {
    const destination = ipDestination(frame);
    if (destination === port.ip) this.deliver(frame, port, length, destination);
    // A host with no address yet accepts any destination: a DHCP server may send to the address that it offers.
    else if (!port.ip || port.isBroadcast(destination)) this.deliver(frame, port, length, 0);
    else port.reject(Drop.NotForUs);
  }

  /** A host has nobody to tell. */
  undeliverable(): void {}
}
