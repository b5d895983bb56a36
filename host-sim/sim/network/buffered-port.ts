import type { Port, PortClient } from '../../../firmware/core/contracts.js';
import { Drop } from '../../../firmware/core/drops.js';
import { TraceEvent } from '../../../firmware/core/observer.js';
import { Frame } from '../../../firmware/wire/frame.js';
import { copyFrame } from '../../models/engine/bulk.js';
import { COSTS } from '../../models/engine/costs.js';
import { Alarm } from '../../models/engine/engine.js';
import type { Input, Processor } from '../../models/engine/processor.js';
import type { PortSpec } from '../../scenario/model.js';
import type { ModelNode } from './model-node.js';

/** As much as a small Ethernet chip has. */
const RECEIVE_BYTES = 8192;

/** The plainest possible Ethernet chip, for a node with a slow processor and no `nic`: a buffer each way. */
export class BufferedPort implements Port {
  readonly hasFcs = true;
  private client!: PortClient;
  private readonly processor: Processor;
  private readonly arrived: Frame[] = [];
  private readonly spare: Frame[] = [];
  private arrivedBytes = 0;
  private overflows = 0;
  private readonly leaving: Frame;
  private isLeaving = false;
  private up = true;
  private readonly handOver = new Alarm(() => this.sendLeaving());
  private readonly inputs: Record<'frame' | 'ready' | 'link', Input>;

  constructor(
    private readonly node: ModelNode,
    private readonly spec: PortSpec,
    private readonly wire: Port,
  ) {
    const processor = (this.processor = node.processor);
    this.leaving = new Frame(node.world.capacity);
    this.inputs = {
      frame: processor.input(() => this.deliver()),
      ready: processor.input(() => this.client.ready()),
      link: processor.input(() => this.client.linkChanged(this.up)),
    };
    node.count((counters) => (counters.drops[Drop.Overflow] += this.overflows));
    node.onPowerOff(() => processor.engine.cancel(this.handOver));
  }

  attach(client: PortClient): void {
    this.client = client;
    this.wire.attach({
      receive: (frame) => this.store(frame),
      ready: () => this.wireReady(),
      linkChanged: (up) => {
        this.up = up;
        if (!up && this.isLeaving) this.dropLeaving();
        this.inputs.link.raise();
      },
    });
  }

  send(frame: Frame): boolean {
    const { processor } = this;
    if (this.isLeaving) return false;
    processor.spendLoops(COSTS.bulkCall + frame.size * COSTS.copyByte);
    // An ideal processor needs no buffer, and must behave just as it does without a stall in the scenario.
    if (processor.now() === processor.engine.now) return this.wire.send(frame);
    copyFrame(this.leaving, frame);
    this.isLeaving = true;
    processor.engine.at(this.handOver, processor.now());
    return true;
  }

  idle(): boolean {
    return !this.isLeaving && this.arrived.length === 0 && this.wire.idle();
  }

  private wireReady(): void {
    if (!this.isLeaving) this.inputs.ready.raise();
    else if (!this.handOver.armed) this.sendLeaving();
  }

  private sendLeaving(): void {
    if (!this.up) return this.dropLeaving();
    if (!this.wire.send(this.leaving)) return;
    this.isLeaving = false;
    this.inputs.ready.raise();
  }

  private dropLeaving(): void {
    this.processor.engine.cancel(this.handOver);
    this.isLeaving = false;
    this.node.firmware?.runtime.drop(Drop.LinkDown, this.spec.number);
  }

  private store(frame: Frame): void {
    const { world } = this.node;
    if (this.arrived.length > 0 && this.arrivedBytes + frame.size > RECEIVE_BYTES) {
      this.overflows++;
      world.watcher?.traced(world.engine.now, this.node.spec, this.spec.number, TraceEvent.Drop, Drop.Overflow, 0);
      return;
    }
    const copy = this.spare.pop() ?? new Frame(world.capacity);
    copyFrame(copy, frame);
    this.arrived.push(copy);
    this.arrivedBytes += copy.size;
    this.inputs.frame.raise();
  }

  private deliver(): void {
    const frame = this.arrived.shift() as Frame;
    this.arrivedBytes -= frame.size;
    this.processor.spendLoops(COSTS.dispatch + COSTS.bulkCall + frame.size * COSTS.copyByte);
    this.client.receive(frame);
    this.spare.push(frame);
    if (this.arrived.length > 0) this.inputs.frame.raise();
  }
}
