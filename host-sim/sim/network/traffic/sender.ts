import type { IpNode } from '../../../../firmware/nodes/ip-node.js';
import type { RoomListener } from '../../../../firmware/nodes/ip-port.js';
import type { Input } from '../../../models/engine/processor.js';
import type { SimNode } from '../sim-node.js';
import type { Flow } from './flow.js';

/** Feeds one node's flows to its firmware, in turn, as room allows. */
export class Sender {
  /** The flows that have something due. */
  private readonly line: Flow[] = [];
  private lineLength = 0;
  private input!: Input;
  private isServing = false;

  constructor(readonly node: SimNode) {
    const listener: RoomListener = { roomToSend: () => this.retry() };
    node.startListeners.push((firmware) => {
      (firmware.node as IpNode).ports[0].roomListener = listener;
      this.input = node.processor.input(() => this.serve());
      node.onPowerOff(() => this.serve());
      if (this.lineLength > 0) node.atStartUp(() => this.serve());
    });
  }

  wake(flow: Flow): void {
    // With nobody ahead of it and nothing to wait for, a flow need not stand in line.
    if (this.lineLength === 0 && this.node.isIdeal && flow.step() === 'asleep') return;
    if (!flow.isInLine) this.line[this.lineLength++] = flow;
    flow.isInLine = true;
    this.retry();
  }

  /** Something has changed that may let a waiting flow go on. */
  retry(): void {
    if (this.lineLength === 0) return;
    if (this.node.firmware && !this.node.isIdeal) this.input.raise();
    else this.serve();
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
