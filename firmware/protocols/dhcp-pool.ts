import { Drop } from '../core/drops.js';
import { LeaseTable } from '../tables/lease-table.js';
import { arpClaimedIp, arpSenderHi, arpSenderLo, isArpReply } from '../wire/arp.js';
import { BootOperation, Dhcp, DhcpOption, DhcpType, type DhcpMessage } from '../wire/dhcp.js';
import { Mac, addressKey, sourceHi, sourceLo } from '../wire/ethernet.js';
import type { Frame } from '../wire/frame.js';
import { Ip, ipSource } from '../wire/ipv4.js';
import type { Claimable } from './address-claim.js';
import type { ArpWatcher } from './arp-resolver.js';
import type { IpStack } from './interface.js';
import type { Udp } from './udp.js';

export interface DhcpPoolSettings {
  /** The port that it serves, counted from 0. */
  readonly index: number;
  readonly first: number;
  readonly size: number;
  /** Seconds. */
  readonly lease: number;
  /** 0 for none. */
  readonly gateway: number;
  readonly nameServer: number;
  /** Addresses within the pool that it must not give. */
  readonly reserved: readonly number[];
}

const enum Time {
  Second = 1e9,
  /** How long an offer is kept for its client. */
  Offer = 30e9,
  /** How long an address that was found in use is passed over. Its next offer asks for it again. */
  InUse = 300e9,
}

/**
 * Gives out the addresses of one pool, the lowest free one first: RFC 2131, without relays. It asks by ARP for each
 * address that it offers, and takes the offer back if another station answers before the client's request.
 */
export class DhcpPool implements ArpWatcher {
  readonly leases: LeaseTable;
  /** Of the client that is being served: its MAC address as one number, and what the table knows it by. */
  private mac: number;
  private client: number;

  /** `clientId` has the identifier of the client that is being served, and a `size` of 0 if it sent none. */
  constructor(
    private readonly stack: IpStack,
    readonly link: Claimable,
    private readonly clientId: Frame,
    readonly settings: DhcpPoolSettings,
  ) {
    this.leases = new LeaseTable(settings.size);
    this.mac = this.client = 0;
    settings.reserved.forEach((ip) => this.leases.withhold(ip - settings.first, Infinity));
    link.arp.watcher = this;
  }

  serve(message: DhcpMessage, frame: Frame): void {
    const now = this.link.runtime.platform.now();
    const type = message.messageType();
    const server = message.options[DhcpOption.Server];
    const asked = (message.options[DhcpOption.RequestedIp] || message.clientIp) - this.settings.first;
    this.identify(message);
    const own = this.leases.leaseOf(this.client);
    const isAboutOwn = own >= 0 && asked === own;
    if (type === DhcpType.Discover) this.offer(message, own >= 0 ? own : this.choose(asked, now), now);
    else if (type === DhcpType.Inform) this.inform(message, frame);
    else if (server && server !== this.link.ip) {
      // It chose another server.
      if (own >= 0 && !this.leases.isBound(own)) this.leases.withhold(own, 0);
    } else if (type === DhcpType.Request) this.answer(message, asked, now);
    else if (type === DhcpType.Release && isAboutOwn) this.leases.endLease(own);
    else if (type === DhcpType.Decline && isAboutOwn) this.declined(own, now);
    else this.link.reject(Drop.Unsupported);
  }

  sawArp(frame: Frame): void {
    const entry = arpClaimedIp(frame) - this.settings.first;
    if (!(entry >= 0 && entry < this.settings.size)) return;
    const now = this.link.runtime.platform.now();
    const mac = addressKey(arpSenderHi(frame), arpSenderLo(frame));
    // Where one address is in use the next often is, as after a restart. This finds them before the client is back.
    if (this.leases.markInUse(entry, mac, now, now + Time.InUse) && isArpReply(frame))
      this.probe(this.leases.lowestFree(now));
  }

  /** A client identifier goes before the MAC address. Its CRC is made negative, so that it equals no address. */
  private identify(message: DhcpMessage): void {
    const id = this.clientId;
    this.mac = addressKey(message.clientHi, message.clientLo);
    this.client = id.size ? -2 - (this.link.runtime.platform.crc32(id, 0, id.size) >>> 0) : this.mac;
  }

  private endOfLease(now: number): number {
    return now + this.settings.lease * Time.Second;
  }

  /** For a client without a lease: the address that it asks for, the one that it was found using, or the lowest free one. */
  private choose(asked: number, now: number): number {
    const leases = this.leases;
    if (leases.isOpenTo(asked, this.client, this.mac, now)) return asked;
    const used = leases.entryOfMac(this.mac);
    return leases.isOpenTo(used, this.client, this.mac, now) ? used : leases.lowestFree(now);
  }

  /** The station that has the address may hold a lease from before a restart, and must be able to renew it. */
  private declined(entry: number, now: number): void {
    this.leases.withhold(entry, this.endOfLease(now));
    this.probe(entry);
  }

  private probe(entry: number): void {
    if (entry >= 0 && this.link.ip) this.link.arp.ask(this.link.ip, this.settings.first + entry);
  }

  private offer(message: DhcpMessage, entry: number, now: number): void {
    if (entry < 0) return this.link.reject(Drop.PoolExhausted);
    this.leases.offer(entry, this.client, this.mac, now, now + Time.Offer);
    if (!this.leases.isBound(entry)) this.probe(entry);
    message.clientIp = 0;
    this.reply(message, DhcpType.Offer, this.settings.first + entry);
  }

  private answer(message: DhcpMessage, entry: number, now: number): void {
    const ip = this.settings.first + entry;
    const isInPool = entry >= 0 && entry < this.settings.size;
    // A free address is granted too, so that leases outlive a restart of the server.
    if (this.leases.isOpenTo(entry, this.client, this.mac, now)) {
      this.leases.acknowledge(entry, this.client, this.mac, this.endOfLease(now));
      this.reply(message, DhcpType.Ack, ip);
    } else if (isInPool || !this.link.isOnLink(ip) || message.options[DhcpOption.Server]) {
      message.clientIp = 0;
      this.reply(message, DhcpType.Nak, 0);
    } else this.link.reject(Drop.NotForUs);
  }

  /** A station with an address of its own gets the other settings, and no lease. Some leave their addresses out. */
  private inform(message: DhcpMessage, frame: Frame): void {
    const link = this.link;
    message.clientIp = message.clientIp || ipSource(frame);
    if (!link.isStation(message.clientIp) || !link.isOnLink(message.clientIp)) return link.reject(Drop.BadSource);
    const hi = sourceHi(frame);
    const lo = sourceLo(frame);
    this.send(this.compose(message, DhcpType.Ack, 0), message.clientIp, hi, lo);
  }

  /** `ip` is the address that it gives, or 0 in a refusal. */
  private reply(message: DhcpMessage, type: DhcpType, ip: number): void {
    const length = this.compose(message, type, ip);
    if (!ip || (!message.clientIp && message.flags & Dhcp.BroadcastFlag))
      this.send(length, Ip.Broadcast, Mac.BroadcastHi, Mac.BroadcastLo);
    else this.send(length, ip, message.clientHi, message.clientLo);
  }

  /** Gives the length. The client's identifier goes back as it came: RFC 6842. */
  private compose(message: DhcpMessage, type: DhcpType, ip: number): number {
    const frame = this.stack.scratch;
    message.yourIp = ip;
    message.begin(frame, BootOperation.Reply, type);
    message.addNumber(frame, DhcpOption.Server, this.link.ip);
    if (ip) message.addNumber(frame, DhcpOption.Lease, this.settings.lease);
    if (type !== DhcpType.Nak) {
      message.addNumber(frame, DhcpOption.Mask, this.link.mask);
      message.addNumber(frame, DhcpOption.Router, this.settings.gateway);
      message.addNumber(frame, DhcpOption.NameServers, this.settings.nameServer);
    }
    message.addGathered(frame, DhcpOption.ClientId, this.clientId, this.clientId.size);
    return message.finish(frame);
  }

  private send(length: number, ip: number, macHi: number, macLo: number): void {
    const frame = this.stack.scratch;
    const link = this.link;
    (this.stack.udp as Udp).wrap(frame, link, link.ip, Dhcp.ServerPort, ip, Dhcp.ClientPort, length);
    link.transmitTo(frame, macHi, macLo);
  }
}
