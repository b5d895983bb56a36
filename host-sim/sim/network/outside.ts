// What a run takes from outside the simulator. `sim/run/` hands it in, so that a network needs no files or sockets.
import type { CaptureRecord } from '../../capture/container.js';
import type { FcsVerdict } from '../../capture/fcs.js';
import type { NodeSpec } from '../../scenario/model.js';

/** What a replay needs of a captured frame. The dissector's types stay out, as users' compilers would read them. */
export interface ReplayedFrame extends Pick<CaptureRecord, 'seconds' | 'nanoseconds' | 'bytes'> {
  readonly fcs: FcsVerdict;
  readonly lengthWithoutFcs: number;
  readonly description: { readonly vlans: readonly unknown[] };
}

/** The capture of a `replay` item. */
export interface Capture {
  /** For messages. */
  readonly file: string;
  /** Throws an `InputError` if it is no Ethernet capture at all. */
  isEmpty(): boolean;
  /** Throws an `InputError` where the capture breaks off. At the end, `warn` hears of packets that are not Ethernet. */
  frames(warn: (warning: string) => void): Generator<ReplayedFrame, void>;
}

/** `sent` and `received` are on the simulated side, as for any node. */
export interface UdpReport {
  listen: string;
  /** Null if none was stated and nobody has sent. */
  peer: string | null;
  sent: number;
  received: number;
  collisions: number;
  drops: Record<string, number>;
}

/** A `udp` node, which stands for a real program. */
export interface OutsideNode {
  readonly spec: NodeSpec;
  report(): UdpReport;
}
