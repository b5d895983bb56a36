import { statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { Eth } from '../../../../firmware/wire/ethernet.js';
import { BrokenCapture } from '../../../capture/container.js';
import { readCapture, type CapturedFrame } from '../../../capture/reader.js';
import { InputError, withFile } from '../../../util/errors.js';
import { capacityOf } from '../../../scenario/plan/common.js';
import type { NetworkSpec, TrafficSpec } from '../../../scenario/model.js';
import { SECOND } from '../../../util/units.js';
import { LiteralFlow, type AwaitedFrames } from './literal-flow.js';
import type { Sender } from './sender.js';

/** Three years. A capture that seems longer had its clock set on the way, and the engine's times would grow coarse. */
const LONGEST_CAPTURE = 1e8 * SECOND;

const REMARKS = {
  cut: 'were cut short in the capture, and zeros stand for the rest',
  damaged: 'had a bad FCS in the capture, and were sent with a good one',
  long: 'are too long for the sender\'s "mtu", and were dropped',
  leap: 'came years after the one before, and were sent at once',
};

/** Where a `replay` item's capture is: its path starts from the scenario's folder. */
function replayedFile(network: NetworkSpec, { settings: { replay = '' } }: TrafficSpec): string {
  const file = isAbsolute(replay) ? replay : join(dirname(network.file), replay);
  return file === '-' ? resolve(file) : file;
}

export function replayedFiles(network: NetworkSpec): string[] {
  return network.traffic.filter(({ kind }) => kind === 'replay').map((item) => replayedFile(network, item));
}

/** `replay`: the frames of a capture at their own spacing, read as they fall due. */
export class ReplayFlow extends LiteralFlow {
  private readonly file: string;
  private frames: Generator<CapturedFrame, void> | null = null;
  private current: CapturedFrame | null = null;
  /** A time stamp of the capture, and the time in the run that it stands for. */
  private origin = { seconds: 0, nanoseconds: 0, at: 0 };
  private readonly remarks = new Map<keyof typeof REMARKS, number>();

  constructor(item: TrafficSpec, sender: Sender, awaited: AwaitedFrames) {
    super(item, sender, awaited);
    this.file = replayedFile(this.world.spec, item);
    if (sender.node.spec === item.senders[0]) this.checkFile();
  }

  override close(): void {
    super.close();
    this.frames?.return();
    for (const [remark, count] of this.remarks) {
      this.world.warnings.add(`${this.file}: frames that ${REMARKS[remark]}: ${count}`);
    }
  }

  protected first(at: number): number {
    this.frames = readCapture(this.file);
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
    this.sendBytes(bytes.length < size ? Buffer.concat([bytes], size) : bytes.subarray(0, size));
  }

  /** Refuses before the run what is no Ethernet capture at all. */
  private checkFile(): void {
    const { file } = this;
    try {
      if (!withFile('read', file, () => statSync(file)).isFile()) throw new InputError(`${file} is not a plain file`);
      const frames = readCapture(file);
      if (frames.next().done) this.world.warnings.add(`${file}: the capture holds no frames`);
      frames.return();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const nothingToSend = error instanceof BrokenCapture ? '; there is nothing to replay' : '';
      this.world.spec.refuse([...this.item.path, 'replay'], error.message + nothingToSend);
    }
  }

  /** A capture that breaks off ends the flow, and the report says where. */
  private read(): CapturedFrame | null {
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
