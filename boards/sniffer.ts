import type { Attachment } from '../firmware/core/assemble.js';
import type { Runtime } from '../firmware/core/runtime.js';
import { NodePort } from '../firmware/nodes/node-port.js';
import { FramePool } from '../firmware/tables/frame-pool.js';
import { Eth } from '../firmware/wire/ethernet.js';
import type { Frame } from '../firmware/wire/frame.js';

class SnifferPort extends NodePort {
  constructor(attachment: Attachment, pool: FramePool) {
    super(attachment, pool, 1);
    attachment.port.attach(this);
  }

  receive(frame: Frame): void {
    const bytes = frame.bytes.subarray(0, this.hasFcs ? frame.size : frame.size - Eth.FcsSize);
    this.runtime.received++;
    print('frame ' + Math.floor(this.platform.now() / 1000) + (this.hasFcs ? ' fcs ' : ' plain ') + btoa(bytes));
  }
}

/**
 * A node that sends nothing, and prints all that it hears, damaged or not: `frame`, the microseconds since start-up,
 * `fcs` if the bytes end in one or else `plain`, and the bytes in base 64.
 */
export class Sniffer {
  readonly ports: SnifferPort[];

  constructor(runtime: Runtime, attachments: readonly Attachment[]) {
    const pool = new FramePool(runtime.platform, 0, 0);
    this.ports = attachments.map((attachment) => new SnifferPort(attachment, pool));
  }
}
