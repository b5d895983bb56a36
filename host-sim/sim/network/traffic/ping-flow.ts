import { PingResult } from '../../../../firmware/protocols/pinger.js';
import { DEFAULTS } from '../../../scenario/defaults.js';
import type { NodeSpec, TrafficSpec } from '../../../scenario/model.js';
import { pingSize } from '../../../scenario/ping-size.js';
import { pingTimeout } from '../../../scenario/plan/ip-port.js';
import { Flow } from './flow.js';
import type { Sender } from './sender.js';

/** `ping`. A ping counts as delivered when its answer is back. */
export class PingFlow extends Flow {
  /** By `PingResult`. */
  readonly results = [0, 0, 0, 0, 0];
  /** The sequence numbers of the pings that have not ended. */
  readonly open = new Set<number>();
  /** Pings that wait for the address of a name. */
  private resolving = 0;
  private readonly every: number;
  private readonly data: number;
  private readonly size: number;
  private readonly timeout: number;

  constructor(item: TrafficSpec, sender: Sender) {
    super(item, sender);
    const { spec } = this.world;
    this.every = this.time(item.settings.every, DEFAULTS.ping.every);
    this.data = item.settings.data ?? DEFAULTS.ping.data;
    this.size = pingSize(this.data);
    const defaultTimeout = pingTimeout(spec, this.node.spec as NodeSpec<'host' | 'router'>, this.size);
    this.timeout = this.time(item.settings.timeout, defaultTimeout);
    sender.source.pingListeners.push((...ping) => this.ended(...ping));
  }

  protected isGreedy(): boolean {
    return this.every === 0;
  }

  protected first(at: number): number {
    return this.item.settings.ping ? at : Infinity;
  }

  protected next(): number {
    return this.offered < (this.item.settings.ping ?? 0) ? this.dueAt + this.every : Infinity;
  }

  /** With `every: 0`, each ping waits for the one before it. */
  protected canOffer(): boolean {
    return this.sender.source.canPing() && (this.every > 0 || this.open.size + this.resolving === 0);
  }

  protected offer(): void {
    const name = this.item.to?.name;
    if (name === undefined) return this.ping(this.target());
    let isAtOnce = true;
    this.resolving++;
    this.world.begin(this.node.now() + this.timeout);
    this.sender.source.resolve(name, (ip) => {
      this.resolving--;
      if (ip && this.sender.source.canPing()) this.ping(ip);
      else this.results[PingResult.NotSent]++;
      this.world.finish();
      if (!isAtOnce) this.sender.retry();
    });
    isAtOnce = false;
  }

  private ping(ip: number): void {
    const sentAt = this.node.now();
    const sequence = this.sender.source.ping(ip, this.data, this.timeout);
    if (sequence === undefined) {
      this.results[PingResult.NotSent]++;
      return;
    }
    this.open.add(sequence);
    this.world.begin(sentAt + this.timeout);
  }

  /** An address that DHCP gives is known only now. */
  private target(): number {
    const { ip, port } = this.item.to ?? {};
    if (!port) return ip ?? 0;
    return port.ip || this.world.nodeOf(port.node).ipOf(port.node.ports.indexOf(port));
  }

  private ended(sequence: number, result: PingResult, sentAt: number): void {
    if (!this.open.delete(sequence)) return;
    this.results[result]++;
    if (result === PingResult.Answered) this.record(this.size, sentAt, this.node.now());
    this.world.finish();
  }
}
