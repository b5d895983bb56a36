import type { IpNode } from '../../../../firmware/nodes/ip-node.js';
import { PingResult } from '../../../../firmware/protocols/pinger.js';
import { COSTS } from '../../../models/engine/costs.js';
import { currentIp } from '../inspect.js';
import { pingTimeout } from '../../../scenario/plan/ip-port.js';
import { DEFAULTS } from '../../../scenario/defaults.js';
import type { NodeSpec, TrafficSpec } from '../../../scenario/model.js';
import { pingSize } from '../../../scenario/ping-size.js';
import { Flow } from './flow.js';
import type { Sender } from './sender.js';

/** `ping`. A ping counts as delivered when its answer is back. */
export class PingFlow extends Flow {
  /** By `PingResult`. */
  readonly results = [0, 0, 0, 0, 0];
  /** When each ping that has not ended was sent, by sequence number. */
  readonly open = new Map<number, number>();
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
    const usual = pingTimeout(spec, this.node.spec as NodeSpec<'host' | 'router'>, this.size);
    this.timeout = this.time(item.settings.timeout, usual);
    const listener = { pingEnded: (sequence: number, result: PingResult): void => this.ended(sequence, result) };
    this.node.startListeners.push((firmware) => {
      (firmware.node as IpNode).pinger.listeners.push(listener);
      this.node.onPowerOff(() => this.open.forEach((_, sequence) => this.ended(sequence, PingResult.TimedOut)));
    });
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
    const pinger = this.stack?.pinger;
    return !pinger || (pinger.open < pinger.size && (this.every > 0 || this.open.size === 0));
  }

  protected offer(): void {
    const { stack, world } = this;
    if (!stack) {
      this.results[PingResult.NotSent]++;
      return;
    }
    const sentAt = this.node.processor.now();
    this.node.processor.spendLoops(COSTS.ping);
    this.open.set(stack.pinger.ping(this.target(), this.data, this.timeout), sentAt);
    world.begin(sentAt + this.timeout);
  }

  private get stack(): IpNode | undefined {
    return this.node.firmware?.node as IpNode | undefined;
  }

  /** An address that DHCP gives is known only now. */
  private target(): number {
    const { ip, port } = this.item.to ?? {};
    if (!port) return ip ?? 0;
    return port.ip || currentIp(this.world.nodeOf(port.node).firmware, port.node.ports.indexOf(port));
  }

  private ended(sequence: number, result: PingResult): void {
    const sentAt = this.open.get(sequence);
    if (sentAt !== undefined) {
      this.open.delete(sequence);
      this.results[result]++;
      if (result === PingResult.Answered) this.record(this.size, sentAt, this.node.processor.now());
      this.world.finish();
    }
    this.sender.retry();
  }
}
