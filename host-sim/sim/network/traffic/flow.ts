import { Alarm } from '../../../models/engine/engine.js';
import type { TrafficSpec } from '../../../scenario/model.js';
import { rateOf } from '../../../scenario/node-facts.js';
import { nanoseconds, type Span } from '../../../util/units.js';
import type { SimNode } from '../sim-node.js';
import type { World } from '../world.js';
import { Delays } from './delays.js';
import type { Sender } from './sender.js';

/** One traffic item at one of its senders. It offers one frame or ping after another, each when it is due. */
export abstract class Flow {
  /** Whether it is in its sender's queue. */
  isInLine = false;
  offered = 0;
  delivered = 0;
  deliveredBytes = 0;
  /** -1 until something is delivered. */
  lastAt = -1;
  readonly delays = new Delays();
  /** When the next one is due; Infinity after the last. */
  protected dueAt = Infinity;
  protected readonly until: number;
  protected readonly world: World;
  readonly node: SimNode;
  private readonly alarm = new Alarm(() => this.sender.wake(this));

  constructor(
    readonly item: TrafficSpec,
    protected readonly sender: Sender,
  ) {
    this.node = sender.node;
    this.world = sender.node.world;
    this.until = this.time(item.settings.until, Infinity);
  }

  start(): void {
    this.world.begin(0);
    this.dueAt = 0;
    this.schedule(this.first(this.time(this.item.settings.at, 0)));
    if (this.dueAt <= this.world.engine.now) this.world.engine.at(this.alarm, this.dueAt);
  }

  /** Offers the next one if it is due and can go. Says whether more are due now, and whether they must wait. */
  step(): 'more' | 'waiting' | 'asleep' {
    const { now } = this.world.engine;
    if (this.dueAt > now) return 'asleep';
    if (this.isGreedy() && now >= this.until) this.schedule(Infinity);
    else if (!this.canOffer()) {
      // Room may never come, and the flow must end on time all the same.
      if (this.isGreedy() && this.until < Infinity && !this.alarm.armed) this.world.engine.at(this.alarm, this.until);
      return 'waiting';
    } else {
      this.offer();
      this.offered++;
      this.schedule(this.next());
    }
    return this.dueAt <= now ? 'more' : 'asleep';
  }

  /** At the end of the run, frames that were due but still waiting for room count as offered. */
  close(): void {
    if (this.isGreedy()) return;
    while (this.dueAt <= this.world.engine.now && this.dueAt < this.until) {
      this.offered++;
      this.dueAt = this.next();
    }
  }

  /** Whether the next one is due whenever there is room, and not at a time of its own. */
  protected abstract isGreedy(): boolean;
  /** When the first is due, or Infinity. */
  protected abstract first(at: number): number;
  /** When the one after `dueAt` is due, or Infinity. `offered` counts those up to `dueAt`. */
  protected abstract next(): number;
  protected abstract canOffer(): boolean;
  /** If the node is off, it is offered and lost. */
  protected abstract offer(): void;

  protected time(span: Span | undefined, fallback: number): number {
    return span ? nanoseconds(span, rateOf(this.node.spec)) : fallback;
  }

  /** `bytes` of frame were delivered at `now`, having been offered at `offeredAt`. */
  protected record(bytes: number, offeredAt: number, now: number): void {
    this.delivered++;
    this.deliveredBytes += bytes;
    this.delays.add(now - offeredAt);
    this.lastAt = now;
  }

  private schedule(time: number): void {
    const { world } = this;
    this.dueAt = time < this.until ? time : Infinity;
    if (this.dueAt === Infinity) {
      world.engine.cancel(this.alarm);
      return world.finish();
    }
    world.keepActive(Math.max(time, world.engine.now));
    if (time > world.engine.now) world.engine.at(this.alarm, time);
  }
}
