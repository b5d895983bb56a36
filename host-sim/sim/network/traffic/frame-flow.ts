import type { Host } from '../../../../firmware/nodes/host.js';
import type { Frame } from '../../../../firmware/wire/frame.js';
import { COSTS } from '../../../models/engine/costs.js';
import type { TrafficSpec } from '../../../scenario/model.js';
import { Flow } from './flow.js';
import type { Sender } from './sender.js';

/** A flow of raw frames. It keeps at most one in the sender's queue, which leaves room for ARP and pings. */
export abstract class FrameFlow extends Flow {
  /** Null while the node is off. */
  protected host: Host | null = null;

  constructor(item: TrafficSpec, sender: Sender) {
    super(item, sender);
    this.node.startListeners.unshift((firmware) => {
      this.host = firmware.node as Host;
      this.node.onPowerOff(() => (this.host = null));
    });
  }

  protected canOffer(): boolean {
    const { host } = this;
    if (!host?.port.up) return true;
    return host.port.clear && (host.pool.used === 0 || host.pool.used < host.pool.frames.length);
  }

  /** The firmware writes padding and FCS into the frame. */
  protected send(frame: Frame): void {
    const { host } = this;
    if (!host) return;
    if (!this.node.isIdeal) this.node.processor.spendLoops(COSTS.originate);
    host.sendFrame(frame, 0);
  }
}
