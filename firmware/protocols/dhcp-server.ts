import { Drop } from '../core/drops.js';
import type { Runtime } from '../core/runtime.js';
import { LeaseTable } from '../tables/lease-table.js';
import { BootOperation, Dhcp, DhcpMessage, DhcpOption, DhcpType } from '../wire/dhcp.js';
import { Mac, addressKey } from '../wire/ethernet.js';
import type { Frame } from '../wire/frame.js';
import { Ip } from '../wire/ipv4.js';
import type { Interface, IpStack } from './interface.js';
import type { Udp, UdpListener } from './udp.js';

export interface DhcpPoolSettings {
  /** The number of the port that it serves. */
  readonly port: number;
  readonly first: number;
  readonly size: number;
  /** Seconds. */
  readonly lease: number;
  /** 0 for none. */
  readonly gateway: number;
  /** Addresses within the pool that it must not give. */
  readonly reserved: readonly number[];
}

const enum Time {
  Second = 1e9,
  /** How long an offer is kept for its client. */
  Offer = 30e9,
}

/** Gives out the addresses of one pool, the lowest free one first: RFC 2131, without relays. */
export class DhcpPool {
  readonly leases: LeaseTable;

  constructor(
    private readonly stack: IpStack,
    readonly settings: DhcpPoolSettings,
  ) {
    this.leases = new LeaseTable(settings.size);
    settings.reserved.forEach((ip) => this.leases.withhold(ip - settings.first, Infinity));
  }

  serve(message: DhcpMessage, link: Interface): void {
    const now = link.runtime.platform.now();
    const client = addressKey(message.clientHi, message.clientLo);
    const own = this.leases.leaseOf(client);
    const server = message.options[DhcpOption.Server];
    const ip = message.options[DhcpOption.RequestedIp] || message.clientIp;
    const isAboutOwn = own >= 0 && ip - this.settings.first === own;
    if (message.type === DhcpType.Discover) this.offer(message, link, client, own, now);
    else if (server && server !== link.ip) {
      // It chose another server.
      if (own >= 0 && !this.leases.isBound(own)) this.leases.withhold(own, 0);
    } else if (message.type === DhcpType.Request) this.answer(message, link, client, ip, now);
    else if (message.type === DhcpType.Release && isAboutOwn) this.leases.endLease(own);
    else if (message.type === DhcpType.Decline && isAboutOwn) {
      this.leases.withhold(own, now + this.settings.lease * Time.Second);
    } else link.reject(Drop.Unsupported);
  }

  private offer(message: DhcpMessage, link: Interface, client: number, own: number, now: number): void {
    const leases = this.leases;
    const entry = own >= 0 ? own : leases.lowestFree(now);
    if (entry < 0) return link.reject(Drop.PoolExhausted);
    leases.offer(entry, client, now, now + Time.Offer);
    this.reply(message, link, DhcpType.Offer, this.settings.first + entry);
  }

  private answer(message: DhcpMessage, link: Interface, client: number, ip: number, now: number): void {
    const leases = this.leases;
    const entry = ip - this.settings.first;
    const isInPool = entry >= 0 && entry < this.settings.size;
    // A free address is granted too, so that leases outlive a restart of the server.
    if (isInPool && (leases.holderOf(entry) === client || leases.isFree(entry, now))) {
      leases.acknowledge(entry, client, now + this.settings.lease * Time.Second);
      this.reply(message, link, DhcpType.Ack, ip);
    } else if (isInPool || !link.isOnLink(ip) || message.options[DhcpOption.Server]) {
      this.reply(message, link, DhcpType.Nak, 0);
    } else link.reject(Drop.NotForUs);
  }

  private reply(message: DhcpMessage, link: Interface, type: DhcpType, ip: number): void {
    const frame = this.stack.scratch;
    const isBroadcast = !ip || (!message.clientIp && message.flags & Dhcp.BroadcastFlag);
    message.begin(type);
    message.yourIp = ip;
    if (type !== DhcpType.Ack) message.clientIp = 0;
    message.options[DhcpOption.Server] = link.ip;
    if (ip) {
      message.options[DhcpOption.Lease] = this.settings.lease;
      message.options[DhcpOption.Mask] = link.mask;
      message.options[DhcpOption.Router] = this.settings.gateway;
    }
    message.write(frame, BootOperation.Reply);
    (this.stack.udp as Udp).wrap(
      frame,
      link,
      Dhcp.ServerPort,
      isBroadcast ? Ip.Broadcast : ip,
      Dhcp.ClientPort,
      Dhcp.Size,
    );
    if (isBroadcast) link.transmitTo(frame, Mac.BroadcastHi, Mac.BroadcastLo);
    else link.transmitTo(frame, message.clientHi, message.clientLo);
  }
}

/** Hands each DHCP request to the pool of the port that it came in by. */
export class DhcpServer implements UdpListener {
  readonly pools: DhcpPool[];
  private readonly message: DhcpMessage;

  constructor(runtime: Runtime, stack: IpStack, settings: { readonly pools: readonly DhcpPoolSettings[] }) {
    this.pools = settings.pools.map((pool) => new DhcpPool(stack, pool));
    this.message = new DhcpMessage(runtime.platform);
    (stack.udp as Udp).listen(Dhcp.ServerPort, this);
  }

  datagramReceived(frame: Frame, link: Interface, length: number): void {
    let index = 0;
    while (index < this.pools.length && this.pools[index].settings.port !== link.number) index++;
    if (index === this.pools.length || !link.ip) link.reject(Drop.NoListener);
    else if (!this.message.read(frame, length, BootOperation.Request)) link.reject(Drop.Malformed);
    else if (this.message.relayIp) link.reject(Drop.Unsupported);
    else this.pools[index].serve(this.message, link);
  }
}
