import type { Timer } from '../core/contracts.js';
import type { Runtime } from '../core/runtime.js';
import type { Claimable } from './address-claim.js';

const enum Silence {
  Packets = 3,
  Time = 30e9,
}

/**
 * Asks for a gateway's MAC address again when packets go out through it and none comes back: RFC 1122's dead gateway
 * detection. Its ARP entry stays in use meanwhile, and the answer of a replacement updates it.
 */
export class GatewayCheck {
  private unanswered: number;
  private suspect: number;
  private readonly link: Claimable;
  private readonly timer: Timer;

  constructor(runtime: Runtime, host: { readonly port: Claimable; gatewayCheck: GatewayCheck | null }) {
    this.unanswered = this.suspect = 0;
    this.link = host.port;
    this.timer = runtime.platform.timer(() => this.askAgain());
    host.gatewayCheck = this;
  }

  sentThrough(gateway: number): void {
    this.suspect = gateway;
    if (this.unanswered < Silence.Packets && ++this.unanswered === Silence.Packets) this.timer.start(Silence.Time);
  }

  heardFrom(source: number): void {
    if (this.unanswered && !this.link.isOnLink(source)) this.unanswered = 0;
  }

  private askAgain(): void {
    if (this.unanswered < Silence.Packets) return;
    this.unanswered = 0;
    if (this.link.ip && this.link.up) this.link.arp.ask(this.link.ip, this.suspect);
  }
}
