import type { Attachment } from '../core/assemble.js';
import { Drop } from '../core/drops.js';
import type { Runtime } from '../core/runtime.js';
import { Outcome, type DatagramHandler, type IpStack } from '../protocols/interface.js';
import { Pinger } from '../protocols/pinger.js';
import { FramePool } from '../tables/frame-pool.js';
import { Eth, Mac } from '../wire/ethernet.js';
import { Frame } from '../wire/frame.js';
import { Checksum, Icmp, IcmpType, Ip, IpProtocol, checksumOf } from '../wire/ipv4.js';
import { IpPort, type IpPortSettings, type PacketHandler } from './ip-port.js';

export interface IpNodeSettings {
  readonly buffers: number;
  /** How many pings may be under way. */
  readonly pings: number;
  /** In the order of the plan's ports. */
  readonly ports: readonly IpPortSettings[];
}

/** What hosts and routers share: sending packets, and answering those that are meant for them. */
export abstract class IpNode implements IpStack, PacketHandler {
  /** Set by `route`. */
  protected nextHop: number;
  readonly runtime: Runtime;
  readonly ports: IpPort[];
  readonly scratch: Frame;
  readonly pool: FramePool;
  readonly pinger: Pinger;
  udp: DatagramHandler | null;

  constructor(runtime: Runtime, attachments: readonly Attachment[], settings: IpNodeSettings) {
    const capacity = attachments[0].context.capacity;
    const pool = new FramePool(runtime.platform, settings.buffers, capacity);
    this.nextHop = 0;
    this.runtime = runtime;
    this.ports = attachments.map((attachment, index) => new IpPort(attachment, pool, this, settings.ports[index]));
    this.scratch = new Frame(capacity);
    this.pool = pool;
    this.pinger = new Pinger(this, settings.pings);
    this.udp = null;
  }

  /** The port that leads to an address, with `nextHop` set; or null. */
  abstract route(destination: number): IpPort | null;

  abstract receivePacket(frame: Frame, port: IpPort, length: number): void;

  abstract undeliverable(frame: Frame): void;

  /** Sends a frame as it is, but for padding and the FCS, which are written into it. `index` counts ports from 0. */
  sendFrame(frame: Frame, index: number): Outcome {
    const port = this.ports[index];
    return frame.size <= port.maxSize || port.fits(frame) ? port.transmit(frame) : this.refuse(Drop.Oversize);
  }

  sendPacket(frame: Frame, source: number, destination: number, protocol: number, length: number): Outcome {
    const port = this.route(destination);
    if (!port) return this.refuse(this.ports[0].ip ? Drop.NoRoute : Drop.NoAddress);
    if (length + (Ip.HeaderSize + Eth.Overhead) > port.maxSize) return this.refuse(Drop.Oversize);
    port.writeHeaders(frame, source || port.ip, destination, protocol, length);
    return port.isBroadcast(destination)
      ? port.transmitTo(frame, Mac.BroadcastHead, Mac.BroadcastTail)
      : port.arp.send(frame, this.nextHop);
  }

  private refuse(reason: Drop): Outcome {
    this.runtime.drop(reason, 0);
    return Outcome.Dropped;
  }

  /** Takes a packet for this node. `local` is the address that it came to, or 0 if that was a broadcast. */
  protected deliver(frame: Frame, port: IpPort, totalLength: number, local: number): void {
    const bytes = frame.bytes;
    const length = bytes[Ip.Header] === Ip.Plain ? totalLength - Ip.HeaderSize : this.cutOptions(frame, totalLength);
    if (bytes[Ip.Protocol] !== IpProtocol.Icmp) this.deliverOther(frame, port, length);
    else if (length < Icmp.HeaderSize) port.reject(Drop.Malformed);
    else if (port.platform.sum(frame, Icmp.Type, length) % Checksum.Modulus) port.reject(Drop.BadChecksum);
    else if (bytes[Icmp.Type] === IcmpType.EchoRequest) this.echo(frame, port, length, local);
    else this.deliverIcmp(frame, port, length);
  }

  /** Turns the request round in its own buffer. Swapping the addresses leaves the header's checksum as it is. */
  private echo(frame: Frame, port: IpPort, length: number, local: number): void {
    const halves = frame.halves;
    const asker = frame.view.getInt32(Ip.Source);
    const out = this.route(asker);
    const checksum = halves[Icmp.Checksum >> 1] + IcmpType.EchoRequest;
    halves[Icmp.Checksum >> 1] = checksum + (checksum >> 16);
    frame.bytes[Icmp.Type] = IcmpType.EchoReply;
    if (!out || !local || !port.isStation(asker)) return this.echoUnusual(frame, port, length, local);
    frame.view.setInt32(Ip.Source, local);
    frame.view.setInt32(Ip.Destination, asker);
    halves[Ip.Checksum >> 1] =
      (halves[Ip.Checksum >> 1] + frame.bytes[Ip.Ttl] + (Checksum.Modulus - Ip.DefaultTtl)) % Checksum.Modulus;
    frame.bytes[Ip.Ttl] = Ip.DefaultTtl;
    out.relay(frame, this.nextHop);
  }

  private echoUnusual(frame: Frame, port: IpPort, length: number, local: number): void {
    const asker = frame.view.getInt32(Ip.Source);
    // A broadcast from afar is not answered: its source could be anyone's.
    if (port.isStation(asker) && (local || port.isOnLink(asker)))
      this.sendPacket(frame, local, asker, IpProtocol.Icmp, length);
    else port.reject(Drop.BadSource);
  }

  private deliverIcmp(frame: Frame, port: IpPort, length: number): void {
    const type = frame.bytes[Icmp.Type];
    if (type === IcmpType.EchoReply || type === IcmpType.Unreachable || type === IcmpType.TimeExceeded) {
      this.pinger.receive(frame, length, port.number);
    } else port.reject(Drop.Unsupported);
  }

  private deliverOther(frame: Frame, port: IpPort, length: number): void {
    if (this.udp && frame.bytes[Ip.Protocol] === IpProtocol.Udp) this.udp.receiveDatagram(frame, port, length);
    else port.reject(Drop.Unsupported);
  }

  /** Makes the packet one without options, and gives the length of its payload. */
  private cutOptions(frame: Frame, totalLength: number): number {
    const platform = this.runtime.platform;
    const length = totalLength - ((frame.bytes[Ip.Header] & 15) << 2);
    platform.copy(frame, Ip.Payload, frame, Ip.Header + totalLength - length, length);
    frame.size = length + (Ip.HeaderSize + Eth.Overhead);
    frame.bytes[Ip.Header] = Ip.Plain;
    frame.view.setUint16(Ip.Length, Ip.HeaderSize + length);
    frame.halves[Ip.Checksum >> 1] = 0;
    frame.halves[Ip.Checksum >> 1] = checksumOf(platform.sum(frame, Ip.Header, Ip.HeaderSize));
    return length;
  }
}
