import { Drop } from '../core/drops.js';
import type { Runtime } from '../core/runtime.js';
import { Eth } from '../wire/ethernet.js';
import type { Frame } from '../wire/frame.js';
import { Checksum, IcmpType, Ip, IpProtocol, UnreachableCode, checksumOf } from '../wire/ipv4.js';
import { UdpField } from '../wire/udp.js';
import { IcmpErrors } from './icmp-errors.js';
import { Outcome, type DatagramHandler, type Interface, type IpStack } from './interface.js';

export interface UdpListener {
  /** The frame is lent for the call. It has `length` bytes at `UdpField.Payload`, and the addresses in its headers. */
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

  /** Sends the `length` bytes at `UdpField.Payload`, through ARP and the gateway. */
  send(frame: Frame, sourcePort: number, ip: number, port: number, length: number): Outcome {
    const link = this.stack.route(ip);
    // Without a route or room there is nothing to write, and the stack says which it is.
    if (link && UdpField.Payload + length <= frame.bytes.length)
      this.writeHeader(frame, link.ip, sourcePort, ip, port, length);
    return this.stack.sendPacket(frame, 0, ip, IpProtocol.Udp, UdpField.HeaderSize + length);
  }

  /** Writes every header but the destination MAC address, for a sender that cannot use ARP. */
  wrap(frame: Frame, link: Interface, sourcePort: number, ip: number, port: number, length: number): void {
    this.writeHeader(frame, link.ip, sourcePort, ip, port, length);
    link.writeHeaders(frame, link.ip, ip, IpProtocol.Udp, UdpField.HeaderSize + length);
  }

  receiveDatagram(frame: Frame, link: Interface, available: number): void {
    const length = frame.view.getUint16(UdpField.Length);
    const port = frame.view.getUint16(UdpField.DestinationPort);
    if (length < UdpField.HeaderSize || length > available || !port) link.reject(Drop.Malformed);
    else if (frame.halves[UdpField.Checksum >> 1] && this.sum(frame, length) % Checksum.Modulus) {
      link.reject(Drop.BadChecksum);
    } else {
      const socket = this.ports.indexOf(port);
      const listener = socket < 0 ? null : this.listeners[socket];
      if (listener) listener.datagramReceived(frame, link, length - UdpField.HeaderSize);
      else this.refuse(frame, link);
    }
  }

  private refuse(frame: Frame, link: Interface): void {
    link.reject(Drop.NoListener);
    if (!link.ip || frame.bytes[0] & Eth.GroupBit || link.isBroadcast(frame.view.getInt32(Ip.Destination))) return;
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
    const view = frame.view;
    view.setInt32(Ip.Source, source);
    view.setInt32(Ip.Destination, ip);
    view.setInt32(UdpField.SourcePort, (sourcePort << 16) | port);
    view.setInt32(UdpField.Length, (UdpField.HeaderSize + length) << 16);
    // 0 would mean that there is no checksum.
    frame.halves[UdpField.Checksum >> 1] =
      checksumOf(this.sum(frame, UdpField.HeaderSize + length)) || Checksum.Modulus;
  }

  /** Over the datagram and the pseudo-header, whose two addresses stand right before it. */
  private sum(frame: Frame, length: number): number {
    const pseudo = (IpProtocol.Udp << 8) + frame.halves[UdpField.Length >> 1];
    return pseudo + this.runtime.platform.sum(frame, Ip.Source, Ip.Payload - Ip.Source + length);
  }
}
