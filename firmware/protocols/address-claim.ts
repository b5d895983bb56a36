import type { Timer } from '../core/contracts.js';
import { TraceEvent } from '../core/observer.js';
import type { Runtime } from '../core/runtime.js';
import type { ArpResolver, ArpWatcher } from './arp-resolver.js';
import type { Interface } from './interface.js';

const enum Rfc5227 {
  ProbeWait = 1e9,
  Probes = 3,
  ProbeMin = 1e9,
  ProbeSpread = 1e9,
  AnnounceWait = 2e9,
  Announcements = 2,
  AnnounceInterval = 2e9,
}

/** Hears how a claim ended. */
export interface ClaimListener {
  claimEnded(won: boolean): void;
}

export interface Claimable extends Interface {
  readonly arp: ArpResolver;
  claim: AddressClaim | null;
}

/** Makes sure that nobody else has an address before the port uses it: RFC 5227. */
export class AddressClaim implements ArpWatcher {
  listener: ClaimListener | null;
  private readonly link: Claimable;
  private readonly timer: Timer;
  /** 0 when no claim is under way. */
  private ip: number;
  private mask: number;
  private step: number;

  constructor(
    private readonly runtime: Runtime,
    node: { readonly ports: readonly Claimable[] },
    settings: { readonly port: number },
  ) {
    const link = node.ports[settings.port];
    this.listener = null;
    this.link = link;
    this.timer = runtime.platform.timer(() => this.advance());
    this.ip = 0;
    this.mask = 0;
    this.step = 0;
    link.claim = this;
    link.arp.watcher = this;
    if (link.ip) this.start(link.ip, link.mask);
  }

  /** The port has no address until this one proves to be free. */
  start(ip: number, mask: number): void {
    this.link.setAddress(0, 0);
    this.ip = ip;
    this.mask = mask;
    this.step = 0;
    this.timer.start(this.runtime.random.below(Rfc5227.ProbeWait));
  }

  stop(): void {
    this.ip = 0;
    this.timer.stop();
  }

  sawArp(senderIp: number, targetIp: number): void {
    if (!this.ip || (senderIp || targetIp) !== this.ip) return;
    this.runtime.addressConflicts++;
    this.runtime.trace(TraceEvent.AddressConflict, this.link.number, this.ip, 0);
    this.timer.stop();
    this.end(false);
  }

  private advance(): void {
    const step = ++this.step;
    if (step <= Rfc5227.Probes) {
      this.link.arp.ask(0, this.ip);
      this.timer.start(
        step < Rfc5227.Probes
          ? Rfc5227.ProbeMin + this.runtime.random.below(Rfc5227.ProbeSpread)
          : Rfc5227.AnnounceWait,
      );
      return;
    }
    if (this.ip) {
      this.link.setAddress(this.ip, this.mask);
      this.end(true);
    }
    this.link.arp.announce();
    if (step < Rfc5227.Probes + Rfc5227.Announcements) this.timer.start(Rfc5227.AnnounceInterval);
  }

  private end(won: boolean): void {
    this.ip = 0;
    if (this.listener) this.listener.claimEnded(won);
  }
}
