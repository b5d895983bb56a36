import type { Timer } from '../core/contracts.js';
import { TraceEvent } from '../core/observer.js';
import type { Runtime } from '../core/runtime.js';
import { arpClaimedIp } from '../wire/arp.js';
import type { Frame } from '../wire/frame.js';
import type { ArpResolver, ConflictJudge } from './arp-resolver.js';
import { PortChange, type Interface, type PortListener } from './interface.js';

const enum Rfc5227 {
  ProbeWait = 1e9,
  Probes = 3,
  ProbeMin = 1e9,
  ProbeSpread = 1e9,
  AnnounceWait = 2e9,
  AnnounceInterval = 2e9,
}

/** Whoever gave the port its address, and can get another. */
export interface ClaimListener {
  addressLost(): void;
}

export interface Claimable extends Interface {
  readonly arp: ArpResolver;
  claim: AddressClaim | null;
}

export interface ClaimSettings {
  /** Counts ports from 0. */
  readonly port: number;
  /**
   * For the short check of RFC 2131: one probe, and this long a wait. An answer that comes later, up to one to
   * the announcement, still counts. Without it, the 4 to 7 seconds of RFC 5227.
   */
  readonly shortWait?: number;
}

/** Makes sure that nobody else has an address before the port uses it, and again on each new link. */
export class AddressClaim implements ConflictJudge, PortListener {
  claimListener: ClaimListener | null;
  private readonly link: Claimable;
  private readonly timer: Timer;
  private readonly shortWait: number | undefined;
  /** The address that the port should have, or 0. */
  private ip: number;
  private mask: number;
  /** How often its timer has expired; -1 after a conflict. */
  private step: number;

  constructor(
    private readonly runtime: Runtime,
    node: { readonly ports: readonly Claimable[] },
    settings: ClaimSettings,
  ) {
    const link = node.ports[settings.port];
    this.claimListener = null;
    this.link = link;
    this.timer = runtime.platform.timer(() => this.advance());
    this.shortWait = settings.shortWait;
    this.ip = this.mask = this.step = 0;
    link.claim = this;
    link.arp.judge = this;
    link.addPortListener(this);
    if (link.ip) this.claimAddress(link.ip, link.mask);
  }

  /** The port has no address until this one proves to be free. With 0 it stays without. */
  claimAddress(ip: number, mask: number): void {
    this.link.setAddress(0, 0);
    this.ip = ip;
    this.mask = mask;
    this.beginProbing();
  }

  /** Whether it has claimed this address, or is at it. @inline */
  isFor(ip: number, mask: number): boolean {
    return this.ip === ip && this.mask === mask;
  }

  portChanged(change: PortChange): void {
    if (change === PortChange.Address) return;
    // The short check leaves an address in use meanwhile: most links come back to the network that they left.
    if (change === PortChange.LinkUp && !this.shortWait) this.link.setAddress(0, 0);
    this.beginProbing();
  }

  yieldsTo(frame: Frame, isRepeated: boolean): boolean {
    if (this.link.ip) {
      // A fixed address is defended for ever. A leased one is given up while it is new, or at a second conflict.
      if (!this.claimListener || !(isRepeated || this.step <= this.firstAnnouncement())) return false;
    } else if (!this.ip || this.step < 0 || arpClaimedIp(frame) !== this.ip) return false;
    else if (!this.shortWait) {
      this.runtime.addressConflicts++;
      this.runtime.trace(TraceEvent.AddressConflict, this.link.number, this.ip, 0);
    }
    this.step = -1;
    this.timer.stop();
    if (this.claimListener) this.claimListener.addressLost();
    return true;
  }

  /** @inline */
  private probeCount(): number {
    return this.shortWait ? 1 : Rfc5227.Probes;
  }

  /** @inline */
  private firstAnnouncement(): number {
    return this.shortWait ? 3 : Rfc5227.Probes + 1;
  }

  private beginProbing(): void {
    this.step = 0;
    if (!this.ip || !this.link.up) this.timer.stop();
    else this.timer.start(this.shortWait ? 0 : this.runtime.random.below(Rfc5227.ProbeWait));
  }

  private advance(): void {
    const link = this.link;
    if (!this.shortWait && !link.ip && link.isBackedUp()) return this.timer.start(Rfc5227.ProbeMin);
    const step = ++this.step;
    if (step <= this.probeCount()) {
      this.timer.start(this.shortWait ? this.shortWait : this.waitAfterProbe(step));
      link.arp.ask(0, this.ip);
      return;
    }
    if (step <= this.firstAnnouncement()) this.timer.start(Rfc5227.AnnounceInterval);
    link.setAddress(this.ip, this.mask);
    if (step === this.firstAnnouncement() || !this.shortWait) link.arp.announce();
  }

  private waitAfterProbe(probe: number): number {
    if (probe === Rfc5227.Probes) return Rfc5227.AnnounceWait;
    return Rfc5227.ProbeMin + this.runtime.random.below(Rfc5227.ProbeSpread);
  }
}
