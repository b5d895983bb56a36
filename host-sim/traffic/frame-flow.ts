import type { Host } from '../../firmware/nodes/host.js';
import type { Frame } from '../../firmware/wire/frame.js';
import { COSTS } from '../network/costs.js';
import { Flow } from './flow.js';

/** A flow of raw frames. It keeps at most one in the sender's queue, which leaves room for ARP and pings. */
export abstract class FrameFlow extends Flow {
  protected get host(): Host | undefined {
    return this.node.firmware?.node as Host | undefined;
  }

  protected canOffer(): boolean {
    const { host } = this;
    return !host || (host.port.queue.count === 0 && (host.pool.used < host.pool.frames.length || !host.port.up));
  }

  /** The firmware writes padding and FCS into the frame. */
  protected send(frame: Frame): void {
    const { host } = this;
    if (!host) return;
    if (this.node.processor.loopTime > 0) this.node.processor.spendLoops(COSTS.originate);
    host.sendFrame(frame, 0);
  }
}
