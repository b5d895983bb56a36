import { TrailerField, isControl } from '../../../firmware/wire/control.js';
import { Eth, addressKey } from '../../../firmware/wire/ethernet.js';
import type { Frame } from '../../../firmware/wire/frame.js';
import type { MediumSpec, NetworkSpec, PortSpec } from '../../scenario/model.js';
import type { Meter } from './medium.js';
import type { Watcher } from './watcher.js';

// Reports and captures show plain Ethernet frames, so what an access protocol adds is removed here.

/** Counts what arrives, but not control frames, trailers or duplicates. */
export class Payloads {
  private readonly trailer: number;
  private readonly hasControl: boolean;
  /** The number of each sender's latest frame to arrive. */
  private readonly latest = new Map<number, number>();

  constructor(
    { access }: MediumSpec,
    private readonly meter: Meter,
  ) {
    this.trailer = access?.trailer ?? 0;
    this.hasControl = access?.protocol !== 'csma-cd';
  }

  count(frame: Frame): void {
    if (this.hasControl && isControl(frame)) return;
    const size = frame.size - this.trailer;
    if (this.trailer > 0) {
      const { view } = frame;
      const sender = addressKey(
        view.getInt32(size + TrailerField.Sender),
        view.getUint16(size + TrailerField.SenderLo),
      );
      const sequence = view.getInt32(size + TrailerField.Sequence);
      if (this.latest.get(sender) === sequence) return;
      this.latest.set(sender, sequence);
    }
    this.meter.frames++;
    this.meter.bytes += size;
  }
}

/** A watcher that is shown each frame as its node sent it. */
export function withoutTrailers({ media }: NetworkSpec, watcher: Watcher | null): Watcher | null {
  if (!watcher || !media.some(({ access }) => access?.trailer)) return watcher;
  const bare = (port: PortSpec, frame: Frame): Frame => {
    const size = frame.size - (port.link?.medium.access?.trailer ?? 0);
    return size < Eth.MinSize ? frame : { ...frame, size };
  };
  return {
    ...watcher,
    transmissionStarted: (time, port, frame) => watcher.transmissionStarted(time, port, bare(port, frame)),
    transmissionEnded: (time, port, frame, whole) => watcher.transmissionEnded(time, port, bare(port, frame), whole),
    heard: (time, port, frame) => watcher.heard(time, port, bare(port, frame)),
  };
}
