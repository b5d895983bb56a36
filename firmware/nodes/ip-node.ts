import type { Attachment } from '../core/assemble.js';
import { Drop } from '../core/drops.js';
import type { Runtime } from '../core/runtime.js';
import { Outcome, type DatagramHandler, type IpStack } from '../protocols/interface.js';
import { Pinger } from '../protocols/pinger.js';
import { FramePool } from '../tables/frame-pool.js';
import { Mac } from '../wire/ethernet.js';
import { Frame } from '../wire/frame.js';
import { Icmp, IcmpType, hasGoodIcmpChecksum, icmpType, turnIntoEchoReply } from '../wire/icmp.js';
import {
  Ip,
  IpProtocol,
  hasIpOptions,
  ipFrameSize,
  ipProtocol,
  ipSource,
  removeIpOptions,
  resetTtl,
  setIpAddresses,
} from '../wire/ipv4.js';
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
    if (ipFrameSize(length) > port.maxSize) return this.refuse(Drop.Oversize);
    port.writeHeaders(frame, source || port.ip, destination, protocol, length);
    return port.isBroadcast(destination)
      ? port.transmitTo(frame, Mac.BroadcastHi, Mac.BroadcastLo)
      : port.arp.send(frame, this.nextHop);
  }

  private refuse(reason: Drop): Outcome {
    this.runtime.drop(reason, 0);
    return Outcome.Dropped;
  }

  /** Takes a packet for this node. `local` is the address that it came to, or 0 if that was a broadcast. */
  protected deliver(frame: Frame, port: IpPort, totalLength: number, local: number): void {
    const length = hasIpOptions(frame)
      ? removeIpOptions(port.platform, frame, totalLength)
      : totalLength - Ip.HeaderSize;
    if (ipProtocol(frame) !== IpProtocol.Icmp) return this.deliverOther(frame, port, length);
    if (length < Icmp.HeaderSize) return port.reject(Drop.Malformed);
    if (!hasGoodIcmpChecksum(port.platform, frame, length)) return port.reject(Drop.BadChecksum);
    if (icmpType(frame) === IcmpType.EchoRequest) this.echo(frame, port, length, local);
    else this.deliverIcmp(frame, port, length);
  }

  /** Makes the reply in the request's own buffer. Swapping the addresses leaves the header's checksum as it is. */
  private echo(frame: Frame, port: IpPort, length: number, local: number): void {
    const asker = ipSource(frame);
    const out = this.route(asker);
    turnIntoEchoReply(frame);
    if (!out || !local || !port.isStation(asker)) return this.echoSlowPath(frame, port, length, local);
    setIpAddresses(frame, local, asker);
    resetTtl(frame);
    out.sendToNextHop(frame, this.nextHop);
  }

  private echoSlowPath(frame: Frame, port: IpPort, length: number, local: number): void {
    const asker = ipSource(frame);
    // A broadcast from another subnet is not answered, since its source could be forged.
    if (!port.isStation(asker) || !(local || port.isOnLink(asker))) return port.reject(Drop.BadSource);
    this.sendPacket(frame, local, asker, IpProtocol.Icmp, length);
  }

  private deliverIcmp(frame: Frame, port: IpPort, length: number): void {
    const type = icmpType(frame);
    if (type === IcmpType.EchoReply || type === IcmpType.Unreachable || type === IcmpType.TimeExceeded) {
      this.pinger.receive(frame, length, port.number);
    } else port.reject(Drop.Unsupported);
  }

  private deliverOther(frame: Frame, port: IpPort, length: number): void {
    if (this.udp && ipProtocol(frame) === IpProtocol.Udp) this.udp.receiveDatagram(frame, port, length);
    else port.reject(Drop.Unsupported);
  }
}
