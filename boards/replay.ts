import { assemble, type Plan } from '../firmware/core/assemble.js';
import type { Platform } from '../firmware/core/contracts.js';
import type { Observer } from '../firmware/core/observer.js';
import { Frame } from '../firmware/wire/frame.js';
import { BoardBulk } from './platform.js';
import { GOES_ON, Op, Script, Tag, type Path, type Step, type Value, type Write } from './replay-script.js';

/** What the replay uses of Espruino's `File`. */
interface File {
  read(count: number): string | undefined;
  write(text: string): void;
  close(): void;
}
declare const E: { CRC32(data: Uint8Array): number };
declare const process: { memory(): { usage: number } };
declare function atob(base64: string): string;
declare function btoa(data: string | Uint8Array): string;

type Holder = Record<string, unknown>;

const enum Limit {
  /** Inputs that may be lent a frame at the same time. */
  Depth = 3,
}

/** Stands in for all the world around one node's firmware, and writes down what the firmware does. */
class Replay {
  private readonly handles: unknown[];
  private readonly stubs: unknown[];
  private readonly lent: Frame[];
  private readonly double: Float64Array;
  private readonly doubleBytes: Uint8Array;
  /** Espruino makes its own `Math` on first use, which would look like growth. */
  readonly builtIns: unknown;
  private depth: number;
  private step: Step;
  private position: number;
  private outputs: string;

  constructor(
    private readonly plan: Plan,
    capacity: number,
  ) {
    this.handles = [null];
    this.stubs = [];
    this.lent = [];
    for (let i = 0; i < Limit.Depth; i++) this.lent.push(new Frame(capacity));
    this.double = new Float64Array(1);
    this.doubleBytes = new Uint8Array(this.double.buffer);
    this.builtIns = Math;
    this.depth = 0;
    this.step = [];
    this.position = 0;
    this.outputs = '';
  }

  /** @allocates as a test harness */
  play(step: Step): string {
    this.step = step;
    this.position = this.depth = 0;
    try {
      while (this.position < step.length && step[this.position][0] !== Op.Return) this.perform(step[this.position++]);
    } catch (error) {
      this.outputs += 'threw ' + JSON.stringify('' + (error as Error).message) + '\t';
    }
    const outputs = this.outputs;
    this.step = [];
    this.outputs = '';
    return outputs;
  }

  /** @allocates as a test harness */
  private perform(op: Step[number]): void {
    if (op[0] === Op.Assemble) return this.start((op[1] as Value[]).map((value) => this.read(value)));
    const path = op[2] as Path;
    const root = this.handles[op[1] as number];
    const holder = this.follow(root, path, path.length - 1);
    const key = path[path.length - 1];
    if (op[0] === Op.Get) this.outputs += this.show(holder[key]) + '\t';
    else if (op[0] === Op.Set) holder[key] = this.read(op[3] as Value);
    else {
      const depth = this.depth;
      const given = (op[3] as Value[]).map((value) => this.read(value));
      const result = ((path.length ? holder[key] : root) as () => unknown).apply(holder, given as []);
      this.depth = depth;
      if (result !== undefined) this.outputs += 'returned ' + this.show(result) + '\t';
    }
  }

  /** @allocates as a test harness */
  private start(given: unknown[]): void {
    const clock = given[0] as Platform;
    const platform = Object.assign(new BoardBulk(), { seed: clock.seed, now: clock.now, timer: clock.timer });
    this.handles[0] = assemble(this.plan, platform, given[1] as unknown[], given[2] as Observer);
  }

  private follow(root: unknown, path: Path, steps: number): Holder {
    let holder = root as Holder;
    for (let i = 0; i < steps; i++) holder = holder[path[i]] as Holder;
    return holder;
  }

  /** @allocates as a test harness */
  private called(label: string, given: ArrayLike<unknown>): unknown {
    let text = '';
    for (let i = 0; i < given.length; i++) text += (i ? ', ' : '') + this.show(given[i]);
    this.outputs += label + '(' + text + ')\t';
    while (this.position < this.step.length) {
      const op = this.step[this.position++];
      if (op[0] === Op.Return) {
        (op[2] as Write[]).forEach((write) => {
          const frame = given[write[0]] as Frame;
          frame.size = write[1];
          frame.bytes.set(atob(write[3]) as unknown as number[], write[2]);
        });
        return this.read(op[1] as Value);
      }
      this.perform(op);
    }
    throw new Error('the simulator saw no such call');
  }

  /** @allocates as a test harness */
  private stub(label: string): () => unknown {
    const called = (given: ArrayLike<unknown>): unknown => this.called(label, given);
    return function () {
      return called(arguments);
    };
  }

  /** @allocates as a test harness */
  private read(value: Value): unknown {
    if (typeof value !== 'object' || value === null) return value;
    const tag = value[0];
    if (tag === Tag.Undefined) return undefined;
    if (tag === Tag.Double) {
      this.doubleBytes.set(atob(value[1] as string) as unknown as number[]);
      return this.double[0];
    }
    return this.readOther(tag, value);
  }

  /** @allocates as a test harness */
  private readOther(tag: Tag, value: unknown[]): unknown {
    if (tag === Tag.LentFrame) {
      const frame = this.lent[this.depth++];
      frame.size = value[1] as number;
      frame.bytes.set(atob(value[2] as string) as unknown as number[]);
      return frame;
    }
    if (tag === Tag.Text) return atob(value[1] as string);
    if (tag === Tag.Bytes) return new Uint8Array(value[1] as number[]);
    if (tag === Tag.List) return (value[1] as Value[]).map((item) => this.read(item));
    if (tag === Tag.Firmware) {
      return this.follow(this.handles[value[1] as number], value[2] as Path, (value[2] as Path).length);
    }
    const id = value[1] as number;
    const label = value[2] as string;
    if (this.stubs[id]) return this.stubs[id];
    if (tag === Tag.Callback) return (this.stubs[id] = this.stub(label));
    const object: Holder = (this.stubs[id] = {});
    (value[3] as string[][]).forEach((names) => (object[names[0]] = this.stub(label + '.' + names[1])));
    (value[4] as [string, Value][]).forEach((field) => (object[field[0]] = this.read(field[1])));
    return object;
  }

  /**
   * The twin of `show` in host-sim/sim/verify/show.ts.
   * @allocates as a test harness
   */
  private show(value: unknown): string {
    if (typeof value === 'number') {
      if ((value | 0) === value) return '' + (value | 0);
      this.double[0] = value;
      return 'double:' + btoa(this.doubleBytes);
    }
    return this.showOther(value);
  }

  /** @allocates as a test harness */
  private showOther(value: unknown): string {
    if (value instanceof Frame) {
      const bytes = value.bytes;
      const shown = btoa(bytes.subarray(0, Math.min(value.size, Script.ShownBytes)));
      const checked = this.lent.indexOf(value) < 0 ? bytes : bytes.subarray(0, value.size);
      return 'frame:' + value.size + ':' + shown + ':' + (E.CRC32(checked) | 0);
    }
    if (typeof value === 'string') return 'text:' + btoa(value);
    if (value === null || value === undefined || typeof value === 'boolean') return '' + value;
    const view = value as Uint8Array;
    if (view.byteLength !== undefined) {
      return 'bytes:' + btoa(new Uint8Array(view.buffer).subarray(view.byteOffset, view.byteOffset + view.byteLength));
    }
    const stub = this.stubs.indexOf(value);
    if (stub >= 0) return 'world#' + stub;
    const handle = this.handles.indexOf(value);
    return 'firmware#' + (handle < 0 ? this.handles.push(value) - 1 : handle);
  }
}

/**
 * Plays a script, and writes one line of outputs for each step. The last line is the memory in use, in blocks.
 * @allocates as a test harness
 */
export function replay(plan: Plan, capacity: number, script: File, output: File): void {
  const player = new Replay(plan, capacity);
  for (let length = script.read(Script.LengthDigits); length; length = script.read(Script.LengthDigits)) {
    const outputs = player.play(JSON.parse(script.read(parseInt(length.slice(1), 10)) as string) as Step);
    output.write(length[0] === GOES_ON ? outputs : outputs + '\n');
  }
  output.write(process.memory().usage + '\n');
  output.close();
}
