import type { Attachment } from '../core/assemble.js';
import { Drop } from '../core/drops.js';
import { Note } from '../core/observer.js';
import type { AddressClaim, Claimable } from '../protocols/address-claim.js';
import { ArpResolver, type ArpSettings } from '../protocols/arp-resolver.js';
import type { Outcome } from '../protocols/interface.js';
import type { FramePool } from '../tables/frame-pool.js';
import { Eth, EthHalf, Format, Mac, SwappedType, formatOf, macHead, macTail, typeOffset } from '../wire/ethernet.js';
import type { Frame } from '../wire/frame.js';
import { Checksum, Ip, SwappedFragment, checksumOf, isUnicast, maskOf } from '../wire/ipv4.js';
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
  /** The bytes from the source address to the IP header's type of service, which never vary. */
  private readonly headerMiddle: Uint8Array;
  private readonly macBytes: Uint8Array;
  roomListener: RoomListener | null;
  claim: AddressClaim | null;
  private readonly promiscuous: boolean;
  /** Heads and tails in turn. */
  private readonly groups: Int32Array;

  constructor(attachment: Attachment, pool: FramePool, node: PacketHandler, settings: IpPortSettings) {
    super(attachment, pool, settings.queue);
    this.ip = settings.ip;
    this.arp = new ArpResolver(this, settings.arp);
    this.frameListener = null;
    this.mask = maskOf(settings.prefix);
    this.node = node;
    this.headerMiddle = new Uint8Array(attachment.context.mac.concat([0x08, 0x00, Ip.Plain, 0]));
    this.macBytes = new Uint8Array(attachment.context.mac);
    this.roomListener = null;
    this.claim = null;
    this.promiscuous = settings.promiscuous;
    this.groups = new Int32Array(2 * settings.groups.length);
    settings.groups.forEach((group, index) => this.groups.set([macHead(group, 0), macTail(group, 0)], 2 * index));
    this.arp.addressChanged();
    attachment.port.attach(this);
  }

  setAddress(ip: number, mask: number): void {
    if (ip === this.ip && mask === this.mask) return;
    this.ip = ip;
    this.mask = mask;
    this.arp.addressChanged();
    this.runtime.note(Note.AddressChanged, this.number, ip, mask);
  }

  receive(frame: Frame): void {
    const halves = frame.halves;
    if (
      !this.isIntact(frame) ||
      ((frame.words[0] === Mac.BroadcastHead
        ? halves[EthHalf.DestinationTail] !== Mac.BroadcastTail
        : frame.words[0] !== this.macHead || halves[EthHalf.DestinationTail] !== this.macTail) &&
        !this.filter(frame))
    ) {
      return;
    }
    this.runtime.received++;
    if (this.observer || this.frameListener) this.show(frame);
    if (halves[EthHalf.Type] === SwappedType.Arp) this.arp.receive(frame);
    else this.receiveIp(frame);
  }

  /** Whether the stack should see a frame that is neither ours nor a broadcast. */
  private filter(frame: Frame): boolean {
    const head = frame.words[0];
    const tail = frame.halves[EthHalf.DestinationTail];
    const groups = this.groups;
    for (let i = 0; i < groups.length; i += 2) if (groups[i] === head && groups[i + 1] === tail) return true;
    if (!this.promiscuous) return this.reject(Drop.NotForUs);
    this.runtime.received++;
    this.show(frame);
    return false;
  }

  private show(frame: Frame): void {
    if (this.observer) this.observer.received(this.number, frame);
    if (this.frameListener) this.frameListener.frameReceived(frame, this.number);
  }

  /** The usual case is a whole IPv4 packet without options. */
  private receiveIp(frame: Frame): void {
    const length = frame.view.getUint16(Ip.Length);
    if (
      frame.halves[EthHalf.Type] !== SwappedType.Ipv4 ||
      frame.bytes[Ip.Header] !== Ip.Plain ||
      length < Ip.HeaderSize ||
      length + Eth.Overhead > frame.size ||
      frame.halves[Ip.Fragment >> 1] & SwappedFragment.MoreOrOffset ||
      this.platform.sum(frame, Ip.Header, Ip.HeaderSize) % Checksum.Modulus
    ) {
      if (!this.isSoundPacket(frame, length)) return;
    }
    this.node.receivePacket(frame, this, length);
  }

  /** Counts what is wrong with a frame. One of another type is no packet, but not wrong for that. */
  private isSoundPacket(frame: Frame, length: number): boolean {
    const end = frame.size - Eth.FcsSize;
    // Any version but 4 gives a header size outside the legal range.
    const headerSize = (frame.bytes[Ip.Header] ^ 0x40) << 2;
    if (frame.halves[EthHalf.Type] !== SwappedType.Ipv4) {
      return formatOf(frame, typeOffset(frame, end), end) === Format.Invalid && this.reject(Drop.Malformed);
    }
    if (headerSize < Ip.HeaderSize || headerSize > 60 || length < headerSize || Ip.Header + length > end) {
      return this.reject(Drop.Malformed);
    }
    if (this.platform.sum(frame, Ip.Header, headerSize) % Checksum.Modulus) return this.reject(Drop.BadChecksum);
    return !(frame.halves[Ip.Fragment >> 1] & SwappedFragment.MoreOrOffset) || this.reject(Drop.IpFragment);
  }

  isBroadcast(ip: number): boolean {
    // Subnets of one or two addresses have none.
    return ip === Ip.Broadcast || (ip === (this.ip | ~this.mask) && (this.mask & 2) === 0);
  }

  isStation(ip: number): boolean {
    return isUnicast(ip) && ip !== this.ip && !this.isBroadcast(ip);
  }

  isOnLink(ip: number): boolean {
    return this.ip !== 0 && !((ip ^ this.ip) & this.mask);
  }

  writeHeaders(frame: Frame, source: number, destination: number, protocol: number, length: number): void {
    const view = frame.view;
    frame.size = length + (Ip.HeaderSize + Eth.Overhead);
    frame.bytes.set(this.headerMiddle, Eth.Source);
    // The id is 0, which RFC 6864 allows in a packet that may not be fragmented. So is the checksum, for now.
    view.setInt32(Ip.Length, (length + Ip.HeaderSize) << 16);
    frame.words[Ip.Fragment >> 2] = SwappedFragment.DontFragment | (Ip.DefaultTtl << 16) | (protocol << 24);
    frame.halves[Ip.Checksum >> 1] = 0;
    view.setInt32(Ip.Source, source);
    view.setInt32(Ip.Destination, destination);
    frame.halves[Ip.Checksum >> 1] = checksumOf(this.platform.sum(frame, Ip.Header, Ip.HeaderSize));
  }

  /** Sends on a packet whose IP header is complete, from this port to the station that has `nextHop`. */
  relay(frame: Frame, nextHop: number): void {
    frame.bytes.set(this.macBytes, Eth.Source);
    this.arp.send(frame, nextHop);
  }

  transmitTo(frame: Frame, head: number, tail: number): Outcome {
    frame.words[0] = head;
    frame.halves[EthHalf.DestinationTail] = tail;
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
