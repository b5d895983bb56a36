import { Drop } from '../core/drops.js';
import type { Runtime } from '../core/runtime.js';
import { isToGroup } from '../wire/ethernet.js';
import type { Frame } from '../wire/frame.js';
import { IcmpType, UnreachableCode } from '../wire/icmp.js';
import { IpProtocol, ipDestination, setIpAddresses } from '../wire/ipv4.js';
import {
  UdpSize,
  hasGoodUdpChecksum,
  hasRoomForUdpPayload,
  udpDestinationPort,
  udpLength,
  writeUdpHeader,
} from '../wire/udp.js';
import { IcmpErrors } from './icmp-errors.js';
import { Outcome, type DatagramHandler, type Interface, type IpStack } from './interface.js';

export interface UdpListener {
  /** The frame is lent for the call. It has `length` bytes of UDP payload, and the addresses in its headers. */
  datagramReceived(frame: Frame, link: Interface, length: number): void;
}

/** UDP for one node, with a fixed number of ports to listen on. */
export class Udp implements DatagramHandler {
  /** 0 in a free socket. */
  private readonly ports: Uint16Array;
  private readonly listeners: (UdpListener | null)[];
  private readonly errors: IcmpErrors;

  constructor(
    private readonly runtime: Runtime,
    private readonly stack: IpStack,
    settings: { readonly sockets: number },
  ) {
    this.ports = new Uint16Array(settings.sockets);
    this.listeners = [];
    for (let i = 0; i < settings.sockets; i++) this.listeners.push(null);
    this.errors = new IcmpErrors(stack);
    stack.udp = this;
  }

  /** False if the port is taken or there is no free socket. */
  listen(port: number, listener: UdpListener): boolean {
    const socket = this.ports.indexOf(0);
    if (socket < 0 || this.ports.indexOf(port) >= 0) return false;
    this.ports[socket] = port;
    this.listeners[socket] = listener;
    return true;
  }

  /** Sends the `length` bytes of UDP payload, through ARP and the gateway. */
  send(frame: Frame, sourcePort: number, ip: number, port: number, length: number): Outcome {
    const link = this.stack.route(ip);
    // Without a route or room there is nothing to write, and the stack says which it is.
    if (link && hasRoomForUdpPayload(frame, length)) this.writeHeader(frame, link.ip, sourcePort, ip, port, length);
    return this.stack.sendPacket(frame, 0, ip, IpProtocol.Udp, UdpSize.Header + length);
  }

  /** Writes every header but the destination MAC address, for a sender that cannot use ARP. */
  wrap(frame: Frame, link: Interface, sourcePort: number, ip: number, port: number, length: number): void {
    this.writeHeader(frame, link.ip, sourcePort, ip, port, length);
    link.writeHeaders(frame, link.ip, ip, IpProtocol.Udp, UdpSize.Header + length);
  }

  receiveDatagram(frame: Frame, link: Interface, available: number): void {
    const length = udpLength(frame);
    const port = udpDestinationPort(frame);
    if (length < UdpSize.Header || length > available || !port) return link.reject(Drop.Malformed);
    if (!hasGoodUdpChecksum(this.runtime.platform, frame, length)) return link.reject(Drop.BadChecksum);
    const socket = this.ports.indexOf(port);
    if (socket < 0) return this.refuse(frame, link);
    this.listeners[socket]!.datagramReceived(frame, link, length - UdpSize.Header);
  }

  private refuse(frame: Frame, link: Interface): void {
    link.reject(Drop.NoListener);
    if (!link.ip || isToGroup(frame) || link.isBroadcast(ipDestination(frame))) return;
    this.errors.report(frame, IcmpType.Unreachable, UnreachableCode.Port);
  }

  private writeHeader(
    frame: Frame,
    source: number,
    sourcePort: number,
    ip: number,
    port: number,
    length: number,
  ): void {
    setIpAddresses(frame, source, ip);
    writeUdpHeader(this.runtime.platform, frame, sourcePort, port, UdpSize.Header + length);
  }
}
