// The second pass: runs a program's start-up, and keeps the objects that it leaves. The program is interpreted, so that
// the compiler can see into its closures and follow the board's serial number through it.
import { VIEW_METHODS, isArray, widthOf, type AnyArray } from './arrays.js';
import type { Captured, Instruction, Routine } from './ir.js';
import { Refusal, Sources } from './sources.js';
import { Unknowns, sampleOf } from './unknowns.js';

/** Holds a captured variable. */
export class Box {
  value: unknown;
}

export interface Closure {
  readonly routine: Routine;
  readonly boxes: ReadonlyMap<Captured, Box>;
}

export interface Snapshot {
  /** What the entry module exports. */
  readonly exports: Readonly<Record<string, unknown>>;
  /** Each of the program's functions, by the value that stands for it among the objects. */
  readonly closures: ReadonlyMap<unknown, Closure>;
  readonly globals: Readonly<Record<string, unknown>>;
  /** The methods of arrays, as functions of the program. */
  readonly arrayMethods: Readonly<Record<string, unknown>>;
  /** Takes the numbers that were unknown, and stores all that follows from them. */
  readonly identify: Routine;
}

export interface StartUp {
  readonly entry: string;
  readonly globals: Readonly<Record<string, unknown>>;
  /** The numbers that only the board knows, for each of some sample boards. The program has them as `UNKNOWN`. */
  readonly boards: readonly (readonly number[])[];
}

type Holder = Record<string, unknown>;
type Callable = (...given: unknown[]) => unknown;

const ARRAY_METHODS = 'boards/native/array-methods.js';
const BUILT_IN = /^(Math|Object|Array|ArrayBuffer|DataView|(Int|Uint)(8|16|32)Array|Float64Array)$/;

/** A property as the program sees it. */
export function lookUp({ arrayMethods }: Pick<Snapshot, 'arrayMethods'>, object: object, name: string): unknown {
  return isArray(object) && Object.hasOwn(arrayMethods, name) ? arrayMethods[name] : (object as Holder)[name];
}

class Interpreter {
  readonly closures = new Map<unknown, Closure>();
  readonly unknowns: Unknowns;
  readonly globals: Holder;
  readonly arrayMethods: Holder = {};
  /** Every object that may hold an unknown value. */
  readonly objects = new Set<object>();
  private readonly modules = new Map<string, Holder>();

  constructor(
    private readonly sources: Sources,
    { globals, boards }: StartUp,
  ) {
    this.unknowns = new Unknowns(boards);
    this.globals = { ...globals, UNKNOWN: this.keep([...this.unknowns.parameters]) };
    Object.assign(this.arrayMethods, this.load(ARRAY_METHODS));
  }

  load(file: string): Holder {
    if (!this.modules.has(file)) {
      this.modules.set(file, this.keep({}));
      this.run({ routine: this.sources.routineOf(file), boxes: new Map() }, this.modules.get(file), []);
    }
    return this.modules.get(file)!;
  }

  private run({ routine, boxes: outer }: Closure, self: unknown, given: readonly unknown[]): unknown {
    const own = routine.captured.map((variable) => [variable, this.keep(new Box())] as const);
    const boxes = own.length > 0 ? new Map([...outer, ...own]) : outer;
    const registers = [self, ...given.slice(0, routine.parameters)];
    for (let block = 0; ;) {
      for (const instruction of routine.blocks[block]) {
        const operands = instruction.from.map((register) => registers[register]);
        this.unknowns.at = instruction.at;
        if (instruction.op === 'return') return operands[0];
        if (instruction.op === 'jump') block = instruction.target;
        else if (instruction.op === 'branch') {
          const holds = this.unknowns.decide(this.unknowns.operate(instruction.operator, ...operands));
          block = holds ? instruction.ifTrue : instruction.ifFalse;
        } else {
          const result = instruction.op === 'argumentCount' ? given.length : this.execute(instruction, operands, boxes);
          if (instruction.to !== undefined) registers[instruction.to] = result;
        }
      }
    }
  }

  private execute(instruction: Instruction, operands: unknown[], boxes: Closure['boxes']): unknown {
    const [first, second, third] = operands;
    const refuse = (reason: string): never => {
      throw new Refusal(reason, instruction.at);
    };
    switch (instruction.op) {
      case 'constant':
        return instruction.value;
      case 'move':
        return first;
      case 'operate':
        return this.unknowns.operate(instruction.operator, ...operands);
      case 'global':
        if (BUILT_IN.test(instruction.name)) return (globalThis as Holder)[instruction.name];
        return this.globals[instruction.name] ?? refuse(`there is no \`${instruction.name}\``);
      case 'load':
        return boxes.get(instruction.variable)!.value;
      case 'store':
        return (boxes.get(instruction.variable)!.value = first);
      case 'get':
        return lookUp(this, first ?? refuse(`start-up reads \`${instruction.name}\` of ${first}`), instruction.name);
      case 'set':
        return (this.keep(first as Holder)[instruction.name] = second);
      case 'getAt':
        return this.getAt(first as AnyArray, this.unknowns.known(second as number));
      case 'setAt':
        return this.setAt(first as AnyArray, this.unknowns.known(second as number), third);
      case 'call':
        if (typeof first !== 'function') refuse('start-up calls what is no function');
        return this.call(first as Callable, second, operands.slice(2));
      case 'new':
        return this.construct(first as new (...given: unknown[]) => object, operands.slice(1));
      case 'array':
        return this.keep(operands);
      case 'object':
        return {};
      case 'function':
        return this.close({ routine: instruction.routine, boxes });
      case 'inherit':
        return Object.setPrototypeOf((first as Callable).prototype, (second as Callable).prototype as object);
      case 'import':
        return this.load(Sources.resolve(instruction.source, instruction.at.file));
      case 'unsupported':
        return refuse(`${instruction.what} is not supported`);
      default:
        return undefined;
    }
  }

  /** A real function, so that `new` and JavaScript's own methods can call it. */
  private close(closure: Closure): unknown {
    const run = (self: unknown, given: unknown[]): unknown => this.run(closure, self, given);
    const callable = function (this: unknown, ...given: unknown[]): unknown {
      return run(this, given);
    };
    this.closures.set(callable, closure);
    return callable;
  }

  private call(callee: Callable, self: unknown, given: unknown[]): unknown {
    const { unknowns } = this;
    const access = VIEW_METHODS.get(callee);
    if (access) {
      const [view, offset] = [self as DataView, unknowns.known(given[0] as number)];
      const plain = callee.apply(
        self,
        given.map((value) => sampleOf(value)),
      );
      if (access.isWrite) return unknowns.write(view, offset, access, !!given[2], given[1]);
      return unknowns.read(view, offset, access, !!given[1], plain);
    }
    // A plain array only moves its elements about.
    if (!this.closures.has(callee) && !Array.isArray(self)) given.forEach((value) => unknowns.known(value));
    const result = callee.apply(self, given);
    return Array.isArray(result) ? this.keep(result) : result;
  }

  private construct(make: new (...given: unknown[]) => object, given: unknown[]): object {
    if (this.closures.has(make)) return new make(...given);
    const [items] = given;
    if (!isArray(items)) return new make(...given.map((value) => this.unknowns.known(value)));
    const array = new make(items.length) as AnyArray;
    for (let index = 0; index < items.length; index++) this.setAt(array, index, this.getAt(items, index));
    return array;
  }

  private getAt(array: AnyArray, index: number): unknown {
    const width = widthOf(array);
    return width
      ? this.unknowns.read(array as Uint8Array, index * width.bytes, width, true, array[index])
      : array[index];
  }

  private setAt(array: AnyArray, index: number, value: unknown): void {
    const width = widthOf(array);
    if (width) this.unknowns.write(array as Uint8Array, index * width.bytes, width, true, value);
    else if (array instanceof Float64Array) this.unknowns.known(value);
    (this.keep(array) as unknown[])[index] = width ? sampleOf(value) : value;
  }

  private keep<Kept extends object>(object: Kept): Kept {
    this.objects.add(object);
    return object;
  }
}

export function takeSnapshot(sources: Sources, startUp: StartUp): Snapshot {
  const interpreter = new Interpreter(sources, startUp);
  const exports = interpreter.load(startUp.entry);
  const { closures, globals, arrayMethods, unknowns, objects } = interpreter;
  return { exports, closures, globals, arrayMethods, identify: unknowns.finish(objects) };
}
