import type { SimNode } from '../sim-node.js';
import type { Flow } from './flow.js';
import type { TrafficSource } from './source.js';

/** Feeds one node's flows to its firmware, in turn, as room allows. */
export class Sender {
  /** The flows that have something due. */
  private readonly line: Flow[] = [];
  private lineLength = 0;
  private isServing = false;
  private readonly serveLine = (): void => this.serve();
  readonly source: TrafficSource;

  constructor(readonly node: SimNode) {
    this.source = node.trafficSource(() => this.retry());
  }

  wake(flow: Flow): void {
    // If no other flow is waiting and the node takes frames at once, the flow skips the queue.
    if (this.lineLength === 0 && this.source.isInstant && flow.step() === 'asleep') return;
    if (!flow.isInLine) this.line[this.lineLength++] = flow;
    flow.isInLine = true;
    this.retry();
  }

  /** Something has changed that may let a waiting flow go on. */
  retry(): void {
    if (this.lineLength > 0) this.source.request(this.serveLine);
  }

  /** One offer from each flow in a round. A flow that has had its turn goes to the back. */
  private serve(): void {
    if (this.isServing) return;
    this.isServing = true;
    const { line } = this;
    for (let index = 0; index < this.lineLength;) {
      const flow = line[index];
      const state = flow.step();
      if (state === 'waiting') {
        index++;
        continue;
      }
      for (let later = index + 1; later < this.lineLength; later++) line[later - 1] = line[later];
      if (state === 'more') line[this.lineLength - 1] = flow;
      else this.lineLength--;
      flow.isInLine = state === 'more';
    }
    this.isServing = false;
  }
}
