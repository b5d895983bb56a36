// Runs a node's compiled code beside its firmware on Node, an input at a time, and compares all that the two do.
import { isDeepStrictEqual } from 'node:util';
import { Call, Input } from '../../../../boards/native/replay-calls.js';
import type { Firmware } from '../../../../firmware/core/assemble.js';
import { EmulatorFault } from '../../../models/emulator/core/fault.js';
import { assembleAlone } from '../../../toolchain/image/assemble-alone.js';
import { SECOND } from '../../../util/units.js';
import type { Mismatch, ShownStep } from '../compare.js';
import { BareCore, type Host } from './bare-core.js';
import type { ReplayCode } from './replay-code.js';
import { CALLS, INPUTS, Witness, type Exchange, type FrameCopy, type SeenCall, type SeenInput } from './witness.js';

const STEPS_SHOWN_BEFORE = 5;
const SHOWN_BYTES = 64;

/** The simulator sets these for itself, and a board has none. */
const UNCOMPARED = ['observer', 'monitor', 'platform', 'bulk'];

/** The two have parted ways. */
class Difference extends Error {
  constructor(
    readonly simulator: string,
    readonly compiled: string,
  ) {
    super();
  }
}

type Shown = Pick<Exchange<number, unknown>, 'kind' | 'target' | 'values' | 'frame'>;

function show(names: readonly string[], { kind, target, values, frame }: Shown): string {
  const bytes = frame && `<${frame.size} bytes ${Buffer.from(frame.bytes.subarray(0, SHOWN_BYTES)).toString('hex')}>`;
  return `${names[kind]}#${target}(${[...(bytes ? [bytes] : []), ...values].join(', ')})`;
}

function isSameFrame(a: FrameCopy | undefined, b: FrameCopy | undefined): boolean {
  if (!a || !b) return a === b;
  const length = Math.min(a.bytes.length, b.bytes.length);
  return a.size === b.size && Buffer.compare(a.bytes.subarray(0, length), b.bytes.subarray(0, length)) === 0;
}

/** The first number, flag or table that differs, by a walk through both. */
function differenceIn(real: object, twin: object): Difference | undefined {
  const pairs = new Map([[real, { twin, path: '' }]]);
  for (const [object, { twin: other, path }] of pairs) {
    for (const [key, value] of Object.entries(object) as [string, unknown][]) {
      const counterpart: unknown = Reflect.get(other, key);
      const isPlain = Object(value) !== value || (ArrayBuffer.isView(value) && !(value instanceof DataView));
      if (UNCOMPARED.includes(key)) continue;
      if (isPlain && !isDeepStrictEqual(value === 0 ? 0 : value, counterpart === 0 ? 0 : counterpart))
        return new Difference(`${path}${key} is ${String(value)}`, `${path}${key} is ${String(counterpart)}`);
      const isOwn =
        !isPlain &&
        Object(counterpart) === counterpart &&
        Object.getPrototypeOf(value) === Object.getPrototypeOf(counterpart);
      if (isOwn && !pairs.has(value as object))
        pairs.set(value as object, { twin: counterpart as object, path: `${path}${key}.` });
    }
  }
  return undefined;
}

export class Lockstep implements Host {
  /** Assemble the firmware through it. */
  readonly witness = new Witness((input) => this.step(input));
  readonly core: BareCore;
  steps = 0;
  /** After the first, the two are in different states, and nothing more is compared. */
  mismatch: Mismatch | undefined;
  /** The inputs that the compiled code is in, each with its next call. Innermost last. */
  private open: { input: SeenInput; next: number }[] = [];
  /** At each depth, the inputs that it has yet to take. */
  private waiting: SeenInput[][] = [];
  private shown: FrameCopy | undefined;
  private readonly recent: [step: number, time: number, input: SeenInput][] = [];

  constructor(
    private readonly code: ReplayCode,
    private readonly seed: readonly number[],
    private readonly clock: { readonly now: number },
  ) {
    this.core = new BareCore(code.bytes, code.state.layout.size, this);
  }

  /** Call this once the firmware has been assembled. */
  startUp(): void {
    if (!this.core.startUp(this.seed)) throw new Error('a check failed in the compiled start-up');
    this.witness.delays.forEach((result, target) =>
      this.step({ kind: Input.LastDelay, target, values: [], inner: [], result }),
    );
  }

  /** Compares the final tables and counters, as a last step. */
  finish(firmware: Firmware): void {
    if (this.mismatch) return;
    const { state, exports, plan, ports } = this.code;
    const twin = assembleAlone(plan, this.seed, ports).firmware;
    state.readInto(this.core.state, exports.firmware as object, twin);
    const parts = ({ runtime, layers, node, services }: Firmware): object => ({ runtime, layers, node, services });
    const difference = differenceIn(parts(firmware), parts(twin));
    const last = {
      step: ++this.steps,
      t: this.clock.now / SECOND,
      input: 'the final tables and counters',
      outputs: [],
    };
    if (difference) this.fail(difference, last, this.recent);
  }

  takeInput(bytes: Uint8Array): readonly number[] | undefined {
    const input = this.waiting[this.open.length]?.shift();
    if (!input) return undefined;
    const { kind, target, values, frame } = input;
    this.open.push({ input, next: 0 });
    if (frame) bytes.set(frame.bytes.subarray(0, bytes.length));
    return [kind, target, ...(frame ? [frame.size] : []), ...values, 0];
  }

  showFrame(bytes: Uint8Array, size: number): void {
    this.shown = { bytes, size };
  }

  call([target, kind, ...values]: readonly number[]): number {
    const current = this.open.at(-1)!;
    const { shown: frame } = this;
    const expected: SeenCall | undefined = current.input.inner[current.next];
    const wanted = expected ?? { kind: Call.Returned, target: 0, values: [current.input.result] };
    const isSame =
      kind === wanted.kind &&
      target === wanted.target &&
      values.every((value, at) => value === (wanted.values[at] ?? 0));
    const skipped = this.waiting[this.open.length]?.at(0);
    if (skipped) throw new Difference(`took ${show(INPUTS, skipped)}`, 'went on without it');
    if (!isSame || !isSameFrame(frame, expected?.frame))
      throw new Difference(
        show(CALLS, wanted),
        show(CALLS, { kind, target, frame, values: values.slice(0, Math.max(wanted.values.length, 1)) }),
      );
    this.shown = undefined;
    if (!expected) {
      this.open.pop();
      return 0;
    }
    current.next++;
    this.waiting[this.open.length] = [...expected.inner];
    if (frame) frame.bytes.set(expected.after!.subarray(0, frame.bytes.length));
    return expected.result;
  }

  private step(input: SeenInput): void {
    if (this.mismatch) return;
    this.open = [];
    this.waiting = [[input]];
    if (this.recent.push([++this.steps, this.clock.now, input]) > STEPS_SHOWN_BEFORE + 1) this.recent.shift();
    try {
      if (!this.core.takeInputs()) throw new Difference('went on', 'stopped at a failed check');
    } catch (error) {
      if (!(error instanceof Difference || error instanceof EmulatorFault)) throw error;
      const difference = error instanceof Difference ? error : new Difference('went on', error.message);
      const last = shownStep(this.recent.at(-1)!);
      this.fail(difference, { ...last, outputs: last.outputs.slice(0, this.open[0]?.next) }, this.recent.slice(0, -1));
    }
  }

  private fail({ simulator, compiled }: Difference, step: ShownStep, before: Lockstep['recent']): void {
    this.mismatch = { ...step, simulator, espruino: compiled, before: before.map(shownStep) };
  }
}

function shownStep([step, time, input]: [number, number, SeenInput]): ShownStep {
  return { step, t: time / SECOND, input: show(INPUTS, input), outputs: input.inner.map((call) => show(CALLS, call)) };
}
