// A board's serial number is not known when its image is built. Start-up is run all the same, and whatever it does with
// that number is written down as a routine, which the board runs once.
import { widthOf, type Width } from './arrays.js';
import { THIS, type Instruction, type Operation, type Place, type Register, type Routine } from './ir.js';
import { evaluate, type Operator } from './operators.js';
import { Refusal } from './sources.js';

/** A value that differs from board to board. `samples` has what it is on a few of them. */
export class Unknown {
  constructor(
    readonly register: Register,
    readonly samples: readonly unknown[],
  ) {}
}

/** One byte of a buffer that holds a part of an unknown number. */
interface UnknownByte {
  readonly of: Unknown;
  /** From the least significant. */
  readonly position: number;
}

/** The number whose bytes these are, in their order, if there is one. */
function wholeNumberIn(parts: readonly (UnknownByte | undefined)[]): Unknown | undefined {
  return parts.every((part, position) => part?.of === parts[0]?.of && part?.position === position)
    ? parts[0]!.of
    : undefined;
}

export const sampleOf = (value: unknown, board = 0): unknown =>
  value instanceof Unknown ? value.samples[board] : value;

export class Unknowns {
  readonly parameters: readonly Unknown[];
  /** What the instructions that are written down are blamed on. */
  at: Place = { file: '', offset: 0 };
  private readonly instructions: Instruction[] = [];
  private readonly buffers = new Map<ArrayBufferLike, Map<number, UnknownByte>>();
  private registers: number;

  /** `boards` has the parameters' values for each sample board. */
  constructor(private readonly boards: readonly (readonly number[])[]) {
    const samplesOf = (index: number): number[] => boards.map((values) => values[index]);
    this.parameters = boards[0].map((_, index) => new Unknown(THIS + 1 + index, samplesOf(index)));
    this.registers = THIS + 1 + this.parameters.length;
  }

  operate(operator: Operator, ...operands: unknown[]): unknown {
    if (!operands.some((operand) => operand instanceof Unknown)) return evaluate(operator, operands);
    const samples = this.boards.map((_, board) =>
      evaluate(
        operator,
        operands.map((each) => sampleOf(each, board)),
      ),
    );
    return new Unknown(this.record({ op: 'operate', operator }, operands), samples);
  }

  /** Start-up must take the same way on every board. The board checks that it does. */
  decide(condition: unknown): boolean {
    if (!(condition instanceof Unknown)) return !!condition;
    const outcome = !!condition.samples[0];
    if (condition.samples.some((sample) => !!sample !== outcome))
      throw new Refusal("what start-up does here depends on the board's serial number", this.at);
    this.record({ op: 'check' }, [this.operate(outcome ? 'truthy' : '!', condition)]);
    return outcome;
  }

  /** For an index, a length, and an argument of one of JavaScript's own functions. */
  known<Value>(value: Value): Value {
    if (value instanceof Unknown) throw new Refusal("this cannot depend on the board's serial number", this.at);
    return value;
  }

  /** `plain` is what the memory itself holds there. */
  read(
    view: ArrayBufferView,
    offset: number,
    { bytes, isSigned }: Width,
    isLittleEndian: boolean,
    plain: unknown,
  ): unknown {
    const unknown = this.buffers.get(view.buffer);
    const addresses = addressesOf(view, offset, bytes, isLittleEndian);
    if (!addresses.some((address) => unknown?.has(address))) return plain;
    const memory = new Uint8Array(view.buffer);
    const parts = addresses.map((address) => unknown!.get(address));
    const bits =
      wholeNumberIn(parts) ??
      parts
        .map((part, position) =>
          this.operate('<<', part ? this.byteOf(part) : memory[addresses[position]], 8 * position),
        )
        .reduce((a, b) => this.operate('|', a, b));
    const spare = 32 - 8 * bytes;
    return this.operate(isSigned ? '>>' : '>>>', this.operate('<<', bits, spare), spare);
  }

  /** Notes a write. The caller puts the value's sample into the memory itself. */
  write(view: ArrayBufferView, offset: number, { bytes }: Width, isLittleEndian: boolean, value: unknown): void {
    const unknown = this.buffers.get(view.buffer) ?? new Map<number, UnknownByte>();
    addressesOf(view, offset, bytes, isLittleEndian).forEach((address, position) => {
      if (!(value instanceof Unknown)) unknown.delete(address);
      else this.buffers.set(view.buffer, unknown.set(address, { of: value, position }));
    });
  }

  /** Leaves a sample in every field that is unknown, and gives the routine that puts the true values there. */
  finish(objects: Iterable<object>): Routine {
    for (const object of objects) {
      if (widthOf(object)) continue;
      for (const [name, value] of Object.entries(object)) {
        if (!(value instanceof Unknown)) continue;
        Reflect.set(object, name, sampleOf(value));
        if (Array.isArray(object)) this.record({ op: 'setAt', onlyIfRead: true }, [object, Number(name), value]);
        else this.record({ op: 'set', name, onlyIfRead: true }, [object, value]);
      }
    }
    for (const [buffer, unknown] of this.buffers) this.storeBytes(buffer, unknown);
    this.record({ op: 'return' }, [undefined]);
    const { parameters, registers, instructions } = this;
    const facts = { name: 'identify', captured: [], isArrow: true, isAccessor: false };
    return { ...facts, parameters: parameters.length, registers, blocks: [instructions] };
  }

  /** A number that stands whole in an aligned word is stored at once. */
  private storeBytes(buffer: ArrayBufferLike, unknown: ReadonlyMap<number, UnknownByte>): void {
    const [bytes, words] = [new Uint8Array(buffer), new Int32Array(buffer, 0, buffer.byteLength >> 2)];
    for (const [address, byte] of unknown) {
      if (!wholeNumberIn([0, 1, 2, 3].map((position) => unknown.get((address & ~3) + position))))
        this.record({ op: 'setAt' }, [bytes, address, this.byteOf(byte)]);
      else if (byte.position === 0) this.record({ op: 'setAt' }, [words, address >> 2, byte.of]);
    }
  }

  private byteOf({ of, position }: UnknownByte): unknown {
    return this.operate('&', this.operate('>>', of, 8 * position), 0xff);
  }

  private record(operation: Operation, operands: readonly unknown[]): Register {
    const from = operands.map((value) =>
      value instanceof Unknown ? value.register : this.record({ op: 'constant', value }, []),
    );
    const to = this.registers++;
    this.instructions.push({ ...operation, from, to, at: this.at });
    return to;
  }
}

/** Where in the buffer a number's bytes are, the least significant first. */
function addressesOf(view: ArrayBufferView, offset: number, bytes: number, isLittleEndian: boolean): number[] {
  return Array.from({ length: bytes }, (_, at) => view.byteOffset + offset + (isLittleEndian ? at : bytes - 1 - at));
}
