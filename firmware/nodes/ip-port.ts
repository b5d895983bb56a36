import type { Attachment } from '../core/assemble.js';
import { Drop } from '../core/drops.js';
import { TraceEvent } from '../core/observer.js';
import type { AddressClaim, Claimable } from '../protocols/address-claim.js';
import { ArpResolver, type ArpSettings } from '../protocols/arp-resolver.js';
import type { Outcome } from '../protocols/interface.js';
import type { FramePool } from '../tables/frame-pool.js';
import {
  Eth,
  EtherType,
  Format,
  formatOf,
  hasEtherType,
  isTo,
  isToStationOrBroadcast,
  macHi,
  macLo,
  setDestination,
  setSourceBytes,
  typeOffset,
} from '../wire/ethernet.js';
import type { Frame } from '../wire/frame.js';
import {
  Ip,
  hasGoodIpChecksum,
  hasValidIpLengths,
  ipHeaderSize,
  ipTemplate,
  ipTotalLength,
  isIpFragment,
  isUnicast,
  maskOf,
  setIpAddresses,
  writeIpHeader,
} from '../wire/ipv4.js';
import { NodePort } from './node-port.js';

export interface IpPortSettings {
  /** 0 for none. */
  readonly ip: number;
  readonly prefix: number;
  readonly queue: number;
  readonly promiscuous: boolean;
  readonly groups: readonly (readonly number[])[];
  readonly arp: ArpSettings;
}

/** The node that an `IpPort` works for. */
export interface PacketHandler {
  /** The packet's header is sound. `length` is its total length. */
  receivePacket(frame: Frame, port: IpPort, length: number): void;
  undeliverable(frame: Frame): void;
}

/** Sees every frame that passes the address filter, before the stack does. It must leave the frame as it is. */
export interface FrameListener {
  frameReceived(frame: Frame, port: number): void;
}

export interface RoomListener {
  /** The port's queue is empty. */
  roomToSend(): void;
}

/** A port of a host or router: the address filter, ARP, and the IPv4 header. */
export class IpPort extends NodePort implements Claimable {
  ip: number;
  readonly arp: ArpResolver;
  frameListener: FrameListener | null;
  mask: number;
  private readonly node: PacketHandler;
  private readonly headerTemplate: Uint8Array;
  private readonly macBytes: Uint8Array;
  roomListener: RoomListener | null;
  claim: AddressClaim | null;
  private readonly promiscuous: boolean;
  /** The `macHi` and `macLo` of each in turn. */
  private readonly groups: Int32Array;

  constructor(attachment: Attachment, pool: FramePool, node: PacketHandler, settings: IpPortSettings) {
    super(attachment, pool, settings.queue);
    this.ip = settings.ip;
    this.arp = new ArpResolver(this, settings.arp);
    this.frameListener = null;
    this.mask = maskOf(settings.prefix);
    this.node = node;
    this.headerTemplate = ipTemplate(attachment.context.mac);
    this.macBytes = new Uint8Array(attachment.context.mac);
    this.roomListener = null;
    this.claim = null;
    this.promiscuous = settings.promiscuous;
    this.groups = new Int32Array(2 * settings.groups.length);
    settings.groups.forEach((group, index) => this.groups.set([macHi(group, 0), macLo(group, 0)], 2 * index));
    this.arp.addressChanged();
    attachment.port.attach(this);
  }

  setAddress(ip: number, mask: number): void {
    if (ip === this.ip && mask === this.mask) return;
    this.ip = ip;
    this.mask = mask;
    this.arp.addressChanged();
    this.runtime.trace(TraceEvent.AddressChanged, this.number, ip, mask);
  }

  receive(frame: Frame): void {
    if (!this.isIntact(frame)) return;
    if (!isToStationOrBroadcast(frame, this.macHi, this.macLo) && !this.filter(frame)) return;
    this.runtime.received++;
    if (this.observer || this.frameListener) this.notifyListeners(frame);
    if (hasEtherType(frame, EtherType.Arp)) this.arp.receive(frame);
    else this.receiveIp(frame);
  }

  /** Whether the stack should see a frame that is neither ours nor a broadcast. */
  private filter(frame: Frame): boolean {
    const groups = this.groups;
    for (let i = 0; i < groups.length; i += 2) if (isTo(frame, groups[i], groups[i + 1])) return true;
    if (!this.promiscuous) return this.failCheck(Drop.NotForUs);
    this.runtime.received++;
    this.notifyListeners(frame);
    return false;
  }

  private notifyListeners(frame: Frame): void {
    if (this.observer) this.observer.received(this.number, frame);
    if (this.frameListener) this.frameListener.frameReceived(frame, this.number);
  }

  private receiveIp(frame: Frame): void {
    if (!hasEtherType(frame, EtherType.Ipv4)) return this.receiveOtherType(frame);
    const headerSize = ipHeaderSize(frame);
    const length = ipTotalLength(frame);
    if (!hasValidIpLengths(frame, headerSize, length)) return this.reject(Drop.Malformed);
    if (!hasGoodIpChecksum(this.platform, frame, headerSize)) return this.reject(Drop.BadChecksum);
    if (isIpFragment(frame)) return this.reject(Drop.IpFragment);
    this.node.receivePacket(frame, this, length);
  }

  /** The stack has no use for it, but that alone is no drop: an app may. */
  private receiveOtherType(frame: Frame): void {
    const end = frame.size - Eth.FcsSize;
    if (formatOf(frame, typeOffset(frame, end), end) === Format.Invalid) this.reject(Drop.Malformed);
  }

  /** Subnets of one or two addresses have no broadcast address. @inline */
  private isSubnetBroadcast(ip: number): boolean {
    return ip === (this.ip | ~this.mask) && (this.mask & 2) === 0;
  }

  isBroadcast(ip: number): boolean {
    return ip === Ip.Broadcast || this.isSubnetBroadcast(ip);
  }

  isStation(ip: number): boolean {
    return isUnicast(ip) && ip !== this.ip && !this.isSubnetBroadcast(ip);
  }

  isOnLink(ip: number): boolean {
    return this.ip !== 0 && !((ip ^ this.ip) & this.mask);
  }

  writeHeaders(frame: Frame, source: number, destination: number, protocol: number, length: number): void {
    setIpAddresses(frame, source, destination);
    writeIpHeader(this.platform, frame, this.headerTemplate, protocol, length);
  }

  /** Sends a packet whose IP header is complete, from this port to the station that has `nextHop`. @inline */
  sendToNextHop(frame: Frame, nextHop: number): void {
    setSourceBytes(frame, this.macBytes);
    this.arp.send(frame, nextHop);
  }

  transmitTo(frame: Frame, macHi: number, macLo: number): Outcome {
    setDestination(frame, macHi, macLo);
    return this.transmit(frame);
  }

  undeliverable(frame: Frame): void {
    this.node.undeliverable(frame);
  }

  override ready(): void {
    super.ready();
    if (this.roomListener && !this.queue.count) this.roomListener.roomToSend();
  }
}
