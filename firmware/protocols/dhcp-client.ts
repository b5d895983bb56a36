import type { Timer } from '../core/contracts.js';
import { Drop } from '../core/drops.js';
import type { Runtime } from '../core/runtime.js';
import { BootOperation, Dhcp, DhcpMessage, DhcpOption, DhcpType } from '../wire/dhcp.js';
import { Mac } from '../wire/ethernet.js';
import type { Frame } from '../wire/frame.js';
import { Ip, isUnicast, maskOf } from '../wire/ipv4.js';
import type { Claimable, ClaimListener } from './address-claim.js';
import type { Interface, IpStack } from './interface.js';
import type { Udp, UdpListener } from './udp.js';

export const enum DhcpState {
  Selecting,
  Requesting,
  /** From the acknowledgement on, renewing and rebinding included. */
  Bound,
}

const enum Wait {
  Second = 1e9,
  MostDoublings = 4,
  RequestTries = 4,
  /** RFC 2131 asks for this after a declined address. */
  AfterDecline = 10e9,
  LeastRenewalRetry = 60e9,
  /** Seconds. A longer lease is renewed as if it were this long, which spares the timers. */
  LongestLease = 604800,
}

const enum Wanted {
  Options = (DhcpOption.Mask << 24) | (DhcpOption.Router << 16) | (DhcpOption.Renewal << 8) | DhcpOption.Rebinding,
}

export interface DhcpHost extends IpStack {
  readonly port: Claimable;
  gateway: number;
}

/** Gets and keeps a host's address: RFC 2131. */
export class DhcpClient implements UdpListener, ClaimListener {
  state: DhcpState;
  private readonly udp: Udp;
  private readonly message: DhcpMessage;
  private readonly timer: Timer;
  /** The gateway to use when the server names none. */
  private readonly ownGateway: number;
  private transaction: number;
  private tries: number;
  private server: number;
  private ip: number;
  private askedAt: number;
  private renewAt: number;
  private rebindAt: number;
  private expiresAt: number;

  /** `retry` is the first wait for an answer. It doubles with each try. */
  constructor(
    private readonly runtime: Runtime,
    private readonly host: DhcpHost,
    private readonly settings: { readonly retry: number },
  ) {
    this.state = DhcpState.Selecting;
    this.udp = host.udp as Udp;
    this.message = new DhcpMessage(runtime.platform);
    this.timer = runtime.platform.timer(() => this.expired());
    this.ownGateway = host.gateway;
    this.transaction = 0;
    this.tries = 0;
    this.server = 0;
    this.ip = 0;
    this.askedAt = 0;
    this.renewAt = 0;
    this.rebindAt = 0;
    this.expiresAt = 0;
    this.udp.listen(Dhcp.ClientPort, this);
    if (host.port.claim) host.port.claim.listener = this;
    this.restart(0);
  }

  datagramReceived(frame: Frame, link: Interface, length: number): void {
    const message = this.message;
    if (!message.read(frame, length, BootOperation.Reply)) link.reject(Drop.Malformed);
    else if (
      message.transaction !== this.transaction ||
      message.clientHi !== link.macHi ||
      message.clientLo !== link.macLo
    ) {
      link.reject(Drop.NotForUs);
    } else if (!this.isAwaited(message)) link.reject(Drop.Duplicate);
    else if (message.type === DhcpType.Nak) this.restart(this.state === DhcpState.Bound ? 0 : this.settings.retry);
    else if (!this.isUsable(message)) link.reject(Drop.Malformed);
    else if (message.type === DhcpType.Offer) this.takeOffer(message);
    else this.bind(message);
  }

  claimEnded(won: boolean): void {
    if (won) return;
    this.broadcast(DhcpType.Decline);
    this.restart(Wait.AfterDecline);
  }

  private isAwaited(message: DhcpMessage): boolean {
    if (!this.tries) return false;
    if (this.state === DhcpState.Selecting) return message.type === DhcpType.Offer;
    const isAnswer = message.type === DhcpType.Ack || message.type === DhcpType.Nak;
    return isAnswer && (this.state === DhcpState.Bound || message.options[DhcpOption.Server] === this.server);
  }

  private isUsable(message: DhcpMessage): boolean {
    const options = message.options;
    const hostBits = ~options[DhcpOption.Mask];
    const isMask = (hostBits & (hostBits + 1)) === 0;
    return (
      isUnicast(message.yourIp) && isUnicast(options[DhcpOption.Server]) && options[DhcpOption.Lease] !== 0 && isMask
    );
  }

  private restart(delay: number): void {
    const port = this.host.port;
    if (port.claim) port.claim.stop();
    port.setAddress(0, 0);
    this.host.gateway = this.ownGateway;
    this.state = DhcpState.Selecting;
    this.tries = this.server = this.ip = 0;
    this.timer.start(delay);
  }

  private takeOffer(message: DhcpMessage): void {
    this.state = DhcpState.Requesting;
    this.server = message.options[DhcpOption.Server];
    this.ip = message.yourIp;
    this.tries = 0;
    this.askedAt = this.runtime.platform.now();
    this.ask(DhcpType.Request);
  }

  private bind(message: DhcpMessage): void {
    const port = this.host.port;
    const ip = message.yourIp;
    const mask = message.options[DhcpOption.Mask] || maskOf(24);
    const router = message.options[DhcpOption.Router];
    // The lease counts from the request, so that it never ends later here than at the server.
    const lease = Math.min(message.options[DhcpOption.Lease] >>> 0, Wait.LongestLease) * Wait.Second;
    const rebinding = this.timeWithin(DhcpOption.Rebinding, lease, lease - lease / 8);
    this.expiresAt = this.askedAt + lease;
    this.rebindAt = this.askedAt + rebinding;
    this.renewAt = this.askedAt + this.timeWithin(DhcpOption.Renewal, rebinding, Math.min(lease / 2, rebinding));
    this.state = DhcpState.Bound;
    this.server = message.options[DhcpOption.Server];
    this.ip = ip;
    this.tries = 0;
    this.host.gateway = router && !((router ^ ip) & mask) ? router : this.ownGateway;
    this.timer.start(Math.max(0, this.renewAt - this.runtime.platform.now()));
    if (ip === port.ip || !port.claim) port.setAddress(ip, mask);
    else port.claim.start(ip, mask);
  }

  private timeWithin(option: DhcpOption, limit: number, fallback: number): number {
    const time = (this.message.options[option] >>> 0) * Wait.Second;
    return time > 0 && time < limit ? time : fallback;
  }

  private expired(): void {
    if (this.state === DhcpState.Bound) this.keepLease(this.runtime.platform.now());
    else if (this.state === DhcpState.Selecting) {
      if (!this.tries) this.transaction = this.runtime.random.next();
      this.ask(DhcpType.Discover);
    } else if (this.tries < Wait.RequestTries) this.ask(DhcpType.Request);
    else this.restart(0);
  }

  /** Hosts that started together drift apart, by up to a quarter of the first wait each way. */
  private ask(type: DhcpType): void {
    const retry = this.settings.retry;
    const jitter = this.runtime.random.below(retry / 2) - Math.floor(retry / 4);
    this.timer.start(retry * (1 << Math.min(this.tries++, Wait.MostDoublings)) + jitter);
    this.broadcast(type);
  }

  private keepLease(now: number): void {
    if (now >= this.expiresAt) return this.restart(0);
    if (now < this.renewAt) return this.timer.start(this.renewAt - now);
    const isRenewing = now < this.rebindAt;
    const left = (isRenewing ? this.rebindAt : this.expiresAt) - now;
    this.timer.start(Math.min(left, Math.max(Wait.LeastRenewalRetry, Math.floor(left / 2))));
    this.transaction = this.runtime.random.next();
    this.askedAt = now;
    this.tries++;
    if (isRenewing)
      this.udp.send(this.compose(DhcpType.Request), Dhcp.ClientPort, this.server, Dhcp.ServerPort, Dhcp.Size);
    else this.broadcast(DhcpType.Request);
  }

  private broadcast(type: DhcpType): void {
    const frame = this.compose(type);
    this.udp.wrap(frame, this.host.port, Dhcp.ClientPort, Ip.Broadcast, Dhcp.ServerPort, Dhcp.Size);
    this.host.port.transmitTo(frame, Mac.BroadcastHi, Mac.BroadcastLo);
  }

  private compose(type: DhcpType): Frame {
    const message = this.message;
    const port = this.host.port;
    message.begin(type);
    message.transaction = this.transaction;
    message.flags = message.yourIp = 0;
    message.clientIp = port.ip;
    message.clientHi = port.macHi;
    message.clientLo = port.macLo;
    if (type !== DhcpType.Decline) message.options[DhcpOption.Wanted] = Wanted.Options;
    if (!port.ip) {
      message.options[DhcpOption.Server] = this.server;
      message.options[DhcpOption.RequestedIp] = this.ip;
    }
    message.write(this.host.scratch, BootOperation.Request);
    return this.host.scratch;
  }
}
