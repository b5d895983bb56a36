import { Drop } from '../core/drops.js';
import type { RouteTable } from '../tables/route-table.js';
import {
  DhcpOption,
  gatheredAddress,
  routeEnd,
  routeNetwork,
  routePrefix,
  routeRouter,
  type DhcpMessage,
} from '../wire/dhcp.js';
import type { Frame } from '../wire/frame.js';
import { isUnicast } from '../wire/ipv4.js';
import type { Claimable } from './address-claim.js';
import type { IpStack } from './interface.js';
import type { Resolver } from './resolver.js';

export interface DhcpHost extends IpStack {
  readonly port: Claimable;
  gateway: number;
  readonly routeTable: RouteTable | null;
  readonly hostname: Uint8Array | null;
  readonly resolver: Resolver | null;
}

/** The options to ask for. */
const WANTED = [DhcpOption.Mask, DhcpOption.Router, DhcpOption.NameServers, DhcpOption.Renewal, DhcpOption.Rebinding];

/** 0 unless the option is there and below the limit. */
function timeWithin(message: DhcpMessage, option: DhcpOption, limit: number): number {
  const time = (message.options[option] >>> 0) * 1000;
  return time < limit ? time : 0;
}

/** What a lease tells a host beside its address. Its times are milliseconds since start-up: a lease may last 136 years. */
export class DhcpLease {
  renewAt: number;
  rebindAt: number;
  /** 0 without a lease. */
  expiresAt: number;
  /** The gateway to use when the server names none. */
  private readonly ownGateway: number;
  /** Their count, and then their codes. */
  readonly wantedOptions: Uint8Array;

  constructor(private readonly host: DhcpHost) {
    this.renewAt = this.rebindAt = this.expiresAt = 0;
    this.ownGateway = host.gateway;
    // RFC 3442 wants the routes asked for before the router.
    const wanted = host.routeTable ? [DhcpOption.ClasslessRoutes].concat(WANTED) : WANTED;
    this.wantedOptions = new Uint8Array([wanted.length].concat(wanted));
  }

  /** A lease counts from its request, so that it never ends later here than at the server. */
  takeTimes(message: DhcpMessage, askedAt: number): void {
    const length = (message.options[DhcpOption.Lease] >>> 0) * 1000;
    const rebinding = timeWithin(message, DhcpOption.Rebinding, length) || length - Math.floor(length / 8);
    const renewal = timeWithin(message, DhcpOption.Renewal, rebinding) || Math.min(Math.floor(length / 2), rebinding);
    this.renewAt = askedAt + renewal;
    this.rebindAt = askedAt + rebinding;
    this.expiresAt = askedAt + length;
  }

  takeSettings(message: DhcpMessage, frame: Frame): void {
    const host = this.host;
    const router = message.options[DhcpOption.Router];
    this.dropRoutes();
    if (host.resolver) this.takeNameServers(message, frame);
    if (host.routeTable && this.takeRoutes(message, frame)) return;
    // A router outside the subnet, as in a /32, is on the link. A host that is its own router has all on its link.
    if (router !== message.yourIp && isUnicast(router)) host.gateway = router;
    else if (host.routeTable && router === message.yourIp) host.routeTable.addRoute(0, 0, 0);
  }

  giveUpLease(): void {
    this.expiresAt = 0;
    this.dropRoutes();
    if (this.host.resolver) this.host.resolver.useServers(0, 0);
  }

  private dropRoutes(): void {
    this.host.gateway = this.ownGateway;
    if (this.host.routeTable) this.host.routeTable.removeRoutes();
  }

  /** Classless routes take the place of the router option: RFC 3442. False if there is no sound one. */
  private takeRoutes(message: DhcpMessage, frame: Frame): boolean {
    const host = this.host;
    const option = host.scratch;
    const length = message.gather(frame, DhcpOption.ClasslessRoutes, option);
    let at = 0;
    while (at < length) {
      const prefix = routePrefix(option, at);
      const end = routeEnd(option, at);
      if (prefix > 32 || end > length) break;
      const router = routeRouter(option, end);
      if (!prefix && router) host.gateway = router;
      else if (!host.routeTable!.addRoute(routeNetwork(option, at), prefix, router)) host.port.reject(Drop.NoBuffer);
      at = end;
    }
    if (at < length) host.port.reject(Drop.Malformed);
    return at > 0;
  }

  private takeNameServers(message: DhcpMessage, frame: Frame): void {
    const option = this.host.scratch;
    const count = message.gather(frame, DhcpOption.NameServers, option) >> 2;
    this.host.resolver!.useServers(count && gatheredAddress(option, 0), count > 1 ? gatheredAddress(option, 1) : 0);
  }
}
