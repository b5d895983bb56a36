import { Eth } from '../../../../firmware/wire/ethernet.js';
import { blaming } from '../../../scenario/check.js';
import type { TrafficSpec } from '../../../scenario/model.js';
import { capacityOf } from '../../../scenario/node-facts.js';
import { InputError } from '../../../util/errors.js';
import { SECOND } from '../../../util/units.js';
import type { Capture, ReplayedFrame } from '../outside.js';
import { LiteralFlow, type AwaitedFrames } from './literal-flow.js';
import type { Sender } from './sender.js';

/** Three years. A longer capture must have had its clock set midway, and such times would lose precision. */
const LONGEST_CAPTURE = 1e8 * SECOND;

const REMARKS = {
  cut: 'were cut short in the capture, and zeros stand for the rest',
  damaged: 'had a bad FCS in the capture, and were sent with a good one',
  long: 'are too long for the sender\'s "mtu", and were dropped',
  leap: 'came years after the one before, and were sent at once',
};

/** `replay`: the frames of a capture at their own spacing, read as they fall due. */
export class ReplayFlow extends LiteralFlow {
  private readonly capture: Capture;
  private frames: Generator<ReplayedFrame, void> | null = null;
  private current: ReplayedFrame | null = null;
  /** A time stamp of the capture, and the time in the run that it stands for. */
  private origin = { seconds: 0, nanoseconds: 0, at: 0 };
  private readonly remarks = new Map<keyof typeof REMARKS, number>();

  constructor(item: TrafficSpec, sender: Sender, awaited: AwaitedFrames) {
    super(item, sender, awaited);
    const { spec, captures, warnings } = this.world;
    const path = [...item.path, 'replay'];
    const capture = (this.capture = captures.get(item) ?? spec.refuse(path, 'no capture was handed in for this'));
    if (sender.node.spec === item.senders[0] && blaming(spec.refuse, path, () => capture.isEmpty())) {
      warnings.add(`${capture.file}: the capture holds no frames`);
    }
  }

  override close(): void {
    super.close();
    this.frames?.return();
    for (const [remark, count] of this.remarks) {
      this.world.warnings.add(`${this.capture.file}: frames that ${REMARKS[remark]}: ${count}`);
    }
  }

  protected first(at: number): number {
    this.frames = this.capture.frames((warning) => this.world.warnings.add(warning));
    const frame = this.read();
    if (!frame) return Infinity;
    this.origin = { seconds: frame.seconds, nanoseconds: frame.nanoseconds, at };
    return at;
  }

  protected next(): number {
    const frame = this.read();
    if (!frame) return Infinity;
    const { seconds, nanoseconds } = frame;
    const { origin } = this;
    const time = origin.at + ((seconds - origin.seconds) * SECOND + (nanoseconds - origin.nanoseconds));
    // Frames keep their order where the time stamps step back, as those of two interfaces do.
    if (time - this.time(this.item.settings.at, 0) <= LONGEST_CAPTURE) return Math.max(time, this.dueAt);
    this.remark('leap');
    this.origin = { seconds, nanoseconds, at: this.dueAt };
    return this.dueAt;
  }

  protected offer(): void {
    if (!this.current) return;
    const { bytes, lengthWithoutFcs, fcs, description } = this.current;
    // One byte more than fits is enough to have it dropped.
    const size = Math.min(lengthWithoutFcs, this.world.capacity + 1);
    const tagRoom = description.vlans.length > 0 ? 0 : Eth.TagSize;
    if (size + Eth.FcsSize + tagRoom > capacityOf(this.node.spec)) this.remark('long');
    else if (bytes.length < size) this.remark('cut');
    else if (fcs === 'bad' && size < bytes.length) this.remark('damaged');
    const whole = new Uint8Array(size);
    whole.set(bytes.subarray(0, size));
    this.sendBytes(whole);
  }

  /** A capture that breaks off ends the flow, and the report says where. */
  private read(): ReplayedFrame | null {
    try {
      this.current = this.frames?.next().value ?? null;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.world.warnings.add(error.message);
      this.current = null;
    }
    return this.current;
  }

  private remark(remark: keyof typeof REMARKS): void {
    this.remarks.set(remark, (this.remarks.get(remark) ?? 0) + 1);
  }
}
