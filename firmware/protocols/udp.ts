import { Drop } from '../core/drops.js';
import type { Runtime } from '../core/runtime.js';
import type { Frame } from '../wire/frame.js';
import { UnreachableCode } from '../wire/icmp.js';
import { IpProtocol, ipSource, setIpAddresses } from '../wire/ipv4.js';
import {
  UdpSize,
  hasGoodUdpChecksum,
  hasRoomForUdpPayload,
  hasValidUdpHeader,
  udpDestinationPort,
  udpLength,
  writeUdpHeader,
} from '../wire/udp.js';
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

  constructor(
    private readonly runtime: Runtime,
    private readonly stack: IpStack,
    settings: { readonly sockets: number },
  ) {
    this.ports = new Uint16Array(settings.sockets);
    this.listeners = [];
    for (let i = 0; i < settings.sockets; i++) this.listeners.push(null);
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

  /** The same at start-up, for a port that follows from the board's serial number and that nothing else has. */
  reservePort(port: number, listener: UdpListener): void {
    const socket = this.ports.length - 1;
    this.ports[socket] = port;
    this.listeners[socket] = listener;
  }

  /** Sends the `length` bytes of UDP payload, through ARP and the gateway. */
  send(frame: Frame, sourcePort: number, ip: number, port: number, length: number): Outcome {
    const link = this.stack.route(ip);
    // Without a route or room there is nothing to write, and the stack says which it is.
    if (link && hasRoomForUdpPayload(frame, length)) this.writeHeader(frame, link.ip, sourcePort, ip, port, length);
    return this.stack.sendPacket(frame, 0, ip, IpProtocol.Udp, UdpSize.Header + length);
  }

  /** Writes every header but the destination MAC address, for a sender that cannot use ARP. */
  wrap(
    frame: Frame,
    link: Interface,
    source: number,
    sourcePort: number,
    ip: number,
    port: number,
    length: number,
  ): void {
    this.writeHeader(frame, source, sourcePort, ip, port, length);
    link.writeHeaders(frame, source, ip, IpProtocol.Udp, UdpSize.Header + length);
  }

  receiveDatagram(frame: Frame, link: Interface, available: number): void {
    const length = udpLength(frame);
    const source = ipSource(frame);
    if (!hasValidUdpHeader(frame, length, available)) return link.reject(Drop.Malformed);
    if (!hasGoodUdpChecksum(this.runtime.platform, frame, length)) return link.reject(Drop.BadChecksum);
    // A DHCP client has no address yet, and sends from 0.0.0.0.
    if (source && !link.isStation(source)) return link.reject(Drop.BadSource);
    const socket = this.ports.indexOf(udpDestinationPort(frame));
    if (socket >= 0) return this.listeners[socket]!.datagramReceived(frame, link, length - UdpSize.Header);
    link.reject(Drop.NoListener);
    if (this.stack.icmpErrors) this.stack.icmpErrors.reportUnreachable(frame, link, UnreachableCode.Port);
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
