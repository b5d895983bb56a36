import type { Platform, Timer } from '../core/contracts.js';
import { Drop } from '../core/drops.js';
import type { Runtime } from '../core/runtime.js';
import { Slot, type FramePool } from '../tables/frame-pool.js';
import { SlotQueue } from '../tables/slot-queue.js';
import type { Frame } from '../wire/frame.js';
import type { SwitchPort } from './switch-port.js';
import type { Switch } from './switch.js';

/** A switch's processing time: each frame waits in the pool for `delay` before it is relayed. */
export class DelayLine {
  private readonly platform: Platform;
  private readonly pool: FramePool;
  private readonly timer: Timer;
  private readonly waiting: SlotQueue;
  /** These three are indexed by pool slot. */
  private readonly dueAt: Float64Array;
  private readonly cameFrom: Uint16Array;
  private readonly vlanKeys: Int32Array;

  constructor(
    runtime: Runtime,
    private readonly node: Switch,
    private readonly settings: { readonly delay: number },
  ) {
    const size = node.pool.frames.length;
    this.platform = runtime.platform;
    this.pool = node.pool;
    this.timer = this.platform.timer(() => this.release());
    this.waiting = new SlotQueue(size);
    this.dueAt = new Float64Array(size);
    this.cameFrom = new Uint16Array(size);
    this.vlanKeys = new Int32Array(size);
    node.ports.forEach((port) => (port.delayLine = this));
  }

  hold(frame: Frame, port: SwitchPort, vlanKey: number, now: number): void {
    const slot = this.pool.store(frame);
    if (slot === Slot.None) return port.reject(Drop.NoBuffer);
    this.dueAt[slot] = now + this.settings.delay;
    this.cameFrom[slot] = port.index;
    this.vlanKeys[slot] = vlanKey;
    if (!this.waiting.count) this.timer.start(this.settings.delay);
    this.waiting.add(slot);
  }

  private release(): void {
    const now = this.platform.now();
    const waiting = this.waiting;
    while (waiting.count && this.dueAt[waiting.first()] <= now) {
      const slot = waiting.take();
      this.node.ports[this.cameFrom[slot]].relay(this.pool.frames[slot], this.vlanKeys[slot], now);
      this.pool.release(slot);
    }
    if (waiting.count) this.timer.start(this.dueAt[waiting.first()] - now);
  }
}
