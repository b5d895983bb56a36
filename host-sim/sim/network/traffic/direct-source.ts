import type { Host } from '../../../../firmware/nodes/host.js';
import { PingResult } from '../../../../firmware/protocols/pinger.js';
import type { Frame } from '../../../../firmware/wire/frame.js';
import { COSTS } from '../../../models/engine/costs.js';
import type { Input } from '../../../models/engine/processor.js';
import type { ModelNode } from '../model-node.js';
import type { PingListener, TrafficSource } from './source.js';

/** Calls a firmware that runs on Node. */
export class DirectSource implements TrafficSource {
  readonly isInstant: boolean;
  readonly pingListeners: PingListener[] = [];
  /** Null while the node is off. A router is asked only for pings. */
  private host: Host | null = null;
  private input!: Input;
  private serve: (() => void) | undefined;
  /** When each ping that has not ended was sent, by sequence number. */
  private readonly open = new Map<number, number>();

  constructor(
    private readonly node: ModelNode,
    private readonly onRoom: () => void,
  ) {
    this.isInstant = node.isIdeal;
    const roomListener = { roomToSend: onRoom };
    const pingListener = { pingEnded: (sequence: number, result: PingResult): void => this.ended(sequence, result) };
    node.startListeners.push((firmware) => {
      const host = (this.host = firmware.node as Host);
      host.ports[0].roomListener = roomListener;
      host.pinger.listeners.push(pingListener);
      this.input = node.processor.input(() => this.serve?.());
      node.onPowerOff(() => {
        this.host = null;
        onRoom();
        for (const sequence of this.open.keys()) this.ended(sequence, PingResult.TimedOut);
      });
      if (this.serve) node.atStartUp(() => this.serve?.());
    });
  }

  request(serve: () => void): void {
    this.serve = serve;
    if (this.host && !this.isInstant) this.input.raise();
    else serve();
  }

  isLinkUp(): boolean {
    return this.host?.port.up ?? false;
  }

  hasRoom(): boolean {
    const { host } = this;
    if (!host?.port.up) return true;
    return host.port.clear && (host.pool.used === 0 || host.pool.used < host.pool.frames.length);
  }

  send(frame: Frame): boolean {
    const { host } = this;
    if (!host) return false;
    if (!this.isInstant) this.node.processor.spendLoops(COSTS.originate);
    host.sendFrame(frame, 0);
    return true;
  }

  canPing(): boolean {
    return !this.host || this.host.pinger.open < this.host.pinger.size;
  }

  ping(ip: number, dataSize: number, timeout: number): number | undefined {
    const { host, node } = this;
    if (!host) return undefined;
    const sentAt = node.now();
    node.processor.spendLoops(COSTS.ping);
    const sequence = host.pinger.ping(ip, dataSize, timeout);
    this.open.set(sequence, sentAt);
    return sequence;
  }

  /** Also called for an app's pings: those are not reported, but they free an entry in the ping table. */
  private ended(sequence: number, result: PingResult): void {
    const sentAt = this.open.get(sequence);
    this.open.delete(sequence);
    if (sentAt !== undefined) for (const listener of this.pingListeners) listener(sequence, result, sentAt);
    this.onRoom();
  }
}
