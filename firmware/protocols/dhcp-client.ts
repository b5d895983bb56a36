import type { Timer } from '../core/contracts.js';
import { Drop } from '../core/drops.js';
import type { Runtime } from '../core/runtime.js';
import { BootOperation, Dhcp, DhcpMessage, DhcpOption, DhcpType } from '../wire/dhcp.js';
import { Mac } from '../wire/ethernet.js';
import type { Frame } from '../wire/frame.js';
import { Ip, isUnicast } from '../wire/ipv4.js';
import type { ClaimListener } from './address-claim.js';
import { DhcpLease, type DhcpHost } from './dhcp-lease.js';
import { PortChange, type Interface, type PortListener } from './interface.js';
import type { Udp, UdpListener } from './udp.js';

export const enum DhcpState {
  Selecting,
  Requesting,
  /** It asks whether its lease holds on a new link. */
  Rebooting,
  /** From the acknowledgement on, renewing and rebinding included. */
  Bound,
  /** Another station has the address, and the server is about to be told. */
  Declining,
}

export interface DhcpClientSettings {
  /** The first wait for an answer, in milliseconds. It doubles with each try. */
  readonly firstWait: number;
  /** An address from a board's stored settings, which takes the place of DHCP; or 0. */
  readonly fixedIp: number;
  readonly fixedMask: number;
}

/** Milliseconds. */
const enum Wait {
  /** RFC 2131 asks for this after a declined address. */
  AfterDecline = 10_000,
  LeastRenewalRetry = 60_000,
  /** A day. A timer is armed again rather than for longer. */
  Longest = 86_400_000,
}

const enum Limit {
  Doublings = 4,
  RequestTries = 4,
  RebootTries = 2,
}

const enum Unit {
  Millisecond = 1e6,
  /** For a lease that has no mask: /24. */
  DefaultMask = -256,
}

const maskIn = (message: DhcpMessage): number => message.options[DhcpOption.Mask] || Unit.DefaultMask;

/** An offer must name its server, and an acknowledgement its lease. */
function isUsable(message: DhcpMessage): boolean {
  const hostBits = ~maskIn(message);
  const isMask = (hostBits & (hostBits + 1)) === 0;
  const isSubnetBroadcast =
    message.hasOption(DhcpOption.Mask) && hostBits > 1 && (message.yourIp & hostBits) === hostBits;
  const isWhole =
    message.messageType() === DhcpType.Offer
      ? isUnicast(message.options[DhcpOption.Server])
      : message.options[DhcpOption.Lease] !== 0;
  return isWhole && isMask && isUnicast(message.yourIp) && !isSubnetBroadcast;
}

/** Gets and keeps a host's address: RFC 2131. It needs a `Udp`, a `Hostname` and an `AddressClaim`. */
export class DhcpClient implements UdpListener, ClaimListener, PortListener {
  state: DhcpState;
  private readonly message: DhcpMessage;
  private readonly lease: DhcpLease;
  private readonly timer: Timer;
  private transaction: number;
  private tries: number;
  /** Offers in a row that were taken back. */
  private refusals: number;
  private server: number;
  /** The address that it has, or asks for. */
  private ip: number;
  private askedAt: number;

  constructor(
    private readonly runtime: Runtime,
    private readonly host: DhcpHost,
    private readonly settings: DhcpClientSettings,
  ) {
    this.state = DhcpState.Selecting;
    this.message = new DhcpMessage(runtime.platform);
    this.lease = new DhcpLease(host);
    this.timer = runtime.platform.timer(() => this.expired());
    this.transaction = this.tries = this.refusals = this.server = this.ip = this.askedAt = 0;
    (host.udp as Udp).listen(Dhcp.ClientPort, this);
    host.port.claim!.claimListener = this;
    host.port.addPortListener(this);
    this.timer.start(0);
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
    else if (message.messageType() === DhcpType.Nak) this.restart(this.waitAfterRefusal());
    else if (!isUsable(message)) link.reject(Drop.Malformed);
    else if (message.messageType() === DhcpType.Offer) this.takeOffer(message);
    else this.bind(message, frame);
  }

  /** The new link may lead to another network, or to the first server within reach. */
  portChanged(change: PortChange): void {
    if (change === PortChange.LinkUp) this.enter(this.lease.expiresAt ? DhcpState.Rebooting : DhcpState.Selecting, 0);
  }

  addressLost(): void {
    this.enter(DhcpState.Declining, 0);
  }

  private isAwaited(message: DhcpMessage): boolean {
    const type = message.messageType();
    if (!this.tries) return false;
    if (this.state === DhcpState.Selecting) return type === DhcpType.Offer;
    const isAnswer = type === DhcpType.Ack || type === DhcpType.Nak;
    const server = message.options[DhcpOption.Server];
    return isAnswer && (this.state !== DhcpState.Requesting || !server || server === this.server);
  }

  /** A server takes an offer back when it finds the address in use, and soon has another. */
  private waitAfterRefusal(): number {
    if (this.state !== DhcpState.Requesting) return 0;
    const wait = this.settings.firstWait >> (Limit.Doublings - this.refusals);
    if (this.refusals < Limit.Doublings) this.refusals++;
    return wait;
  }

  private enter(state: DhcpState, wait: number): void {
    this.state = state;
    this.tries = 0;
    this.wait(wait);
  }

  private wait(milliseconds: number): void {
    this.timer.start(Math.max(0, Math.min(milliseconds, Wait.Longest)) * Unit.Millisecond);
  }

  private time(): number {
    return Math.floor(this.runtime.platform.now() / Unit.Millisecond);
  }

  private restart(wait: number): void {
    this.changeAddress(0, 0);
    this.lease.giveUpLease();
    this.ip = 0;
    this.enter(DhcpState.Selecting, wait);
  }

  /** The neighbours of one address need not be those of the next. */
  private changeAddress(ip: number, mask: number): void {
    const port = this.host.port;
    if (port.ip) port.arp.cache.expireAll();
    port.claim!.claimAddress(ip, mask);
  }

  private takeOffer(message: DhcpMessage): void {
    this.state = DhcpState.Requesting;
    this.server = message.options[DhcpOption.Server];
    this.ip = message.yourIp;
    this.tries = 0;
    this.askedAt = this.time();
    this.ask();
  }

  private bind(message: DhcpMessage, frame: Frame): void {
    const mask = maskIn(message);
    // Some servers renew a lease without repeating its settings.
    const isOnlyTime =
      message.yourIp === this.host.port.ip && !message.options[DhcpOption.Mask] && !message.options[DhcpOption.Router];
    this.server = message.options[DhcpOption.Server] || this.server;
    this.ip = message.yourIp;
    this.refusals = 0;
    this.lease.takeTimes(message, this.askedAt);
    this.enter(DhcpState.Bound, this.lease.renewAt - this.time());
    if (isOnlyTime) return;
    this.lease.takeSettings(message, frame);
    if (!this.host.port.claim!.isFor(this.ip, mask)) this.changeAddress(this.ip, mask);
  }

  private expired(): void {
    const now = this.time();
    const settings = this.settings;
    if (settings.fixedIp) return this.host.port.setAddress(settings.fixedIp, settings.fixedMask);
    if (this.lease.expiresAt && now >= this.lease.expiresAt) return this.restart(0);
    if (this.state === DhcpState.Bound) return this.keepLease(now);
    if (this.state === DhcpState.Declining) {
      this.broadcast(DhcpType.Decline);
      return this.restart(Wait.AfterDecline);
    }
    // Where no server answers for a lease, it stays in use while the client looks for another: RFC 2131.
    const mostTries = this.state === DhcpState.Rebooting ? Limit.RebootTries : Limit.RequestTries;
    if (this.state !== DhcpState.Selecting && this.tries >= mostTries) return this.enter(DhcpState.Selecting, 0);
    if (!this.tries) this.beginExchange(now);
    this.ask();
  }

  private beginExchange(now: number): void {
    this.transaction = this.runtime.random.next();
    this.askedAt = now;
  }

  /** Hosts that started together drift apart, by up to a quarter of the first wait each way. */
  private ask(): void {
    const first = this.settings.firstWait;
    const jitter = this.runtime.random.below(first >> 1) - (first >> 2);
    const wait = first * (1 << Math.min(this.tries++, Limit.Doublings)) + jitter;
    this.wait(this.lease.expiresAt ? Math.min(wait, this.lease.expiresAt - this.time()) : wait);
    this.broadcast(this.state === DhcpState.Selecting ? DhcpType.Discover : DhcpType.Request);
  }

  private keepLease(now: number): void {
    const lease = this.lease;
    if (now < lease.renewAt) return this.wait(lease.renewAt - now);
    const isRenewing = now < lease.rebindAt;
    const left = (isRenewing ? lease.rebindAt : lease.expiresAt) - now;
    this.wait(Math.min(left, Math.max(Wait.LeastRenewalRetry, Math.floor(left / 2))));
    this.beginExchange(now);
    this.tries++;
    if (!isRenewing) return this.broadcast(DhcpType.Request);
    const length = this.compose(DhcpType.Request);
    (this.host.udp as Udp).send(this.host.scratch, Dhcp.ClientPort, this.server, Dhcp.ServerPort, length);
  }

  private broadcast(type: DhcpType): void {
    const host = this.host;
    const length = this.compose(type);
    const source = this.message.clientIp;
    (host.udp as Udp).wrap(host.scratch, host.port, source, Dhcp.ClientPort, Ip.Broadcast, Dhcp.ServerPort, length);
    host.port.transmitTo(host.scratch, Mac.BroadcastHi, Mac.BroadcastLo);
  }

  /** Gives the length. Which message has which field is in table 5 of RFC 2131. */
  private compose(type: DhcpType): number {
    const frame = this.host.scratch;
    const message = this.message;
    const port = this.host.port;
    const own = this.state === DhcpState.Bound ? port.ip : 0;
    message.transaction = this.transaction;
    // While it has an address, it would not take an answer to another.
    message.flags = port.ip && !own && type !== DhcpType.Decline ? Dhcp.BroadcastFlag : 0;
    message.clientIp = own;
    message.yourIp = 0;
    message.clientHi = port.macHi;
    message.clientLo = port.macLo;
    message.begin(frame, BootOperation.Request, type);
    if (this.state === DhcpState.Requesting || type === DhcpType.Decline)
      message.addNumber(frame, DhcpOption.Server, this.server);
    if (!own) message.addNumber(frame, DhcpOption.RequestedIp, this.ip);
    if (type !== DhcpType.Decline) {
      message.addBytes(frame, DhcpOption.Wanted, this.lease.wantedOptions);
      message.addBytes(frame, DhcpOption.Hostname, this.host.hostname!);
    }
    return message.finish(frame);
  }
}
