// The third pass: abstract interpretation. It follows the program from its entries, with types in place of values, until
// no type grows any more. That finds every function that can run, every call's targets, and every number's range.
import { VIEW_METHODS, isArray, widthOf } from './arrays.js';
import { Cell, Heap, rangeOfWidth, type Reader } from './heap.js';
import { THIS, type Instruction } from './ir.js';
import { stepsOf, type Instance, type Native, type Program, type Step, type Target } from './program.js';
import { INT32 } from './ranges.js';
import type { Closure, Snapshot } from './snapshot.js';
import { Refusal } from './sources.js';
import {
  NEVER,
  asRange,
  isNever,
  join,
  joinAll,
  joinWidely,
  narrow,
  numbers,
  objectsIn,
  oneOf,
  resultOf,
  typeOf,
  type Type,
} from './types.js';

/** Parameters and results grow as callers are found. Only recursion makes them grow for good. */
const CALL_PATIENCE = 200;
/** Visits of a block before the ranges of a loop's variables are widened. */
const LOOP_PATIENCE = 3;

const UNDEFINED = typeOf(undefined);

class AnalysedInstance implements Instance, Reader {
  readonly routine: Closure['routine'];
  readonly parameters: Cell[];
  readonly result = new Cell(CALL_PATIENCE);
  blocks = new Map<number, Step[]>();
  isStale = true;
  isOpen = false;
  /** The accessors that it calls, by the call. */
  readonly accessors = new Map<Instruction, Map<unknown, AnalysedInstance>>();

  constructor(
    readonly closure: Closure,
    readonly argumentCount: number,
  ) {
    this.routine = closure.routine;
    this.parameters = Array.from({ length: 1 + this.routine.parameters }, () => new Cell(CALL_PATIENCE));
  }
}

function cached<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key)!;
}

class Analysis {
  readonly heap: Heap;
  private readonly all: AnalysedInstance[] = [];
  private readonly instances = new Map<Closure, Map<unknown, Map<number, AnalysedInstance>>>();

  constructor(
    private readonly snapshot: Snapshot,
    private readonly natives: ReadonlyMap<unknown, Native>,
  ) {
    this.heap = new Heap(snapshot);
  }

  /** An entry takes 32-bit integers. */
  entry(closure: Closure): AnalysedInstance {
    const instance = this.newInstance(closure, closure.routine.parameters);
    instance.parameters.forEach((cell, index) => cell.add(index === THIS ? UNDEFINED : numbers(INT32)));
    return instance;
  }

  /** `late` stores only what is read, so it is analysed again in every round. */
  settle(late: AnalysedInstance): void {
    do {
      for (const instance of this.all) this.analyse(instance);
      late.isStale = true;
      this.analyse(late);
    } while (this.all.some(({ isStale }) => isStale));
  }

  private newInstance(closure: Closure, argumentCount: number): AnalysedInstance {
    this.all.push(new AnalysedInstance(closure, argumentCount));
    return this.all.at(-1)!;
  }

  /** Data-flow analysis of one function, with the types of its registers at the start of each block. */
  private analyse(instance: AnalysedInstance): void {
    if (!instance.isStale || instance.isOpen) return;
    instance.isStale = false;
    instance.isOpen = true;
    const starts = new Map([[0, instance.parameters.map((cell) => cell.read(instance))]]);
    const visits = new Map<number, number>();
    const waiting = new Set([0]);
    const blocks = new Map<number, Step[]>();
    for (const block of waiting) {
      waiting.delete(block);
      visits.set(block, (visits.get(block) ?? 0) + 1);
      const flowTo = (next: number, registers: Type[]): void => {
        const old = starts.get(next);
        // Only a loop jumps back.
        const isLoop = instance.routine.blocks[block].at(-1)!.op === 'jump' && next < block;
        const merge = isLoop && visits.get(block)! > LOOP_PATIENCE ? joinWidely : join;
        const merged = old?.map((type, register) => merge(type, registers[register] ?? NEVER)) ?? registers;
        if (old?.every((type, register) => type === merged[register])) return;
        starts.set(next, merged);
        waiting.add(next);
      };
      const registers = Array.from({ length: instance.routine.registers }, (_, at) => starts.get(block)![at] ?? NEVER);
      blocks.set(block, this.analyseBlock(instance, block, registers, flowTo));
    }
    instance.blocks = blocks;
    instance.isOpen = false;
  }

  private analyseBlock(
    instance: AnalysedInstance,
    block: number,
    registers: Type[],
    flowTo: (next: number, registers: Type[]) => void,
  ): Step[] {
    const steps: Step[] = [];
    for (const instruction of instance.routine.blocks[block]) {
      const operands = instruction.from.map((register) => registers[register]);
      if (operands.some(isNever)) throw new Refusal('a variable is used before it has a value', instruction.at);
      if (instruction.op === 'jump') {
        flowTo(instruction.target, registers);
        steps.push({ instruction, operands, result: UNDEFINED, successors: [instruction.target] });
      } else if (instruction.op === 'branch') {
        const successors = [true, false].flatMap((outcome) => {
          const left = narrow(instruction.operator, operands, outcome);
          if (!left) return [];
          const next = outcome ? instruction.ifTrue : instruction.ifFalse;
          flowTo(
            next,
            registers.map((type, register) => left[instruction.from.indexOf(register)] ?? type),
          );
          return next;
        });
        steps.push({ instruction, operands, result: UNDEFINED, successors });
      } else {
        const step = this.step(instance, instruction, operands);
        if (!step) continue;
        steps.push(step);
        if (isNever(step.result)) break;
        if (instruction.to !== undefined) registers[instruction.to] = step.result;
      }
    }
    return steps;
  }

  /** Undefined for an instruction that can be left out. */
  private step(instance: AnalysedInstance, instruction: Instruction, operands: Type[]): Step | undefined {
    const { heap } = this;
    const gives = (result: Type): Step => ({ instruction, operands, result });
    const objects = operands.length > 0 ? objectsIn(operands[0]) : [];
    const done = objects.length > 0 ? UNDEFINED : NEVER;
    switch (instruction.op) {
      case 'constant':
        return gives(typeOf(instruction.value));
      case 'move':
        return gives(operands[0]);
      case 'operate':
        return gives(resultOf(instruction.operator, operands));
      case 'argumentCount':
        return gives(typeOf(instance.argumentCount));
      case 'global':
        return gives(
          this.natives.has(this.snapshot.globals[instruction.name])
            ? typeOf(this.snapshot.globals[instruction.name])
            : NEVER,
        );
      case 'load':
      case 'store': {
        const box = instance.closure.boxes.get(instruction.variable);
        if (!box || instance.routine.captured.includes(instruction.variable)) return gives(NEVER);
        const op = instruction.op === 'load' ? 'get' : 'set';
        return this.step(instance, { ...instruction, op, name: 'value', from: [THIS, ...instruction.from] }, [
          typeOf(box),
          ...operands,
        ]);
      }
      case 'get':
        return gives(joinAll(objects.map((object) => heap.field(object, instruction.name, instance))));
      case 'set':
        if (instruction.onlyIfRead && !heap.shapeOf(objects[0]).slots.get(instruction.name)?.isRead) return undefined;
        for (const object of objects)
          heap.slotOf(object, instruction.name).write(operands[1], !!instruction.isIncrement);
        return gives(done);
      case 'getAt':
        return gives(joinAll(objects.map((array) => heap.element(array, instance))));
      case 'setAt': {
        const slots = objects
          .filter(isArray)
          .filter((array) => !widthOf(array))
          .map((array) => heap.elementSlot(array));
        if (instruction.onlyIfRead && !slots[0].isRead) return undefined;
        const isFloat64 = objects[0] instanceof Float64Array;
        for (const slot of slots) slot.write(isFloat64 ? numbers(asRange(operands[2])) : operands[2], true);
        return gives(done);
      }
      case 'call':
        return this.call(instance, instruction, operands);
      case 'return':
        instance.result.add(operands[0]);
        return gives(UNDEFINED);
      case 'check':
      case 'pass':
        return gives(UNDEFINED);
      default:
        return gives(NEVER);
    }
  }

  private call(caller: AnalysedInstance, instruction: Instruction & { op: 'call' }, operands: Type[]): Step {
    const [callees, self, ...given] = operands;
    const { method } = instruction;
    const targets: Target[] = [];
    let result = NEVER;
    for (const callee of objectsIn(callees)) {
      const receivers = objectsIn(self).filter(
        (object) => !method || this.heap.field(object, method).values.has(callee),
      );
      const [closure, native, view] = [
        this.snapshot.closures.get(callee),
        this.natives.get(callee),
        VIEW_METHODS.get(callee),
      ];
      if (native) {
        targets.push({ callee, receivers, native });
        result = join(result, native.result);
      } else if (view) {
        targets.push({ callee, receivers, view });
        result = join(result, view.isWrite ? UNDEFINED : numbers(rangeOfWidth(view)));
      } else if (closure) {
        const groups = closure.routine.isArrow || receivers.length === 0 ? [[]] : this.heap.byShape(receivers);
        for (const group of groups) {
          const instance = this.instanceFor(closure, group, given.length, caller, instruction);
          instance.parameters.forEach((cell, index) =>
            cell.add(
              index === THIS && group.length > 0
                ? oneOf(group)
                : index === THIS
                  ? UNDEFINED
                  : (given[index - 1] ?? UNDEFINED),
            ),
          );
          this.analyse(instance);
          targets.push({ callee, receivers: group, instance });
          result = join(result, instance.result.read(caller));
        }
      }
    }
    return { instruction, operands, result, targets };
  }

  private instanceFor(
    closure: Closure,
    receivers: readonly object[],
    count: number,
    caller: AnalysedInstance,
    call: Instruction,
  ): AnalysedInstance {
    const make = (): AnalysedInstance => this.newInstance(closure, count);
    const isOwnCaller = this.all.some((open) => open.isOpen && open.closure === closure);
    if (closure.routine.isAccessor && !isOwnCaller)
      return cached(
        cached(caller.accessors, call, () => new Map()),
        closure,
        make,
      );
    const shape = receivers.length > 0 ? this.heap.shapeOf(receivers[0]) : undefined;
    return cached(
      cached(
        cached(this.instances, closure, () => new Map()),
        shape,
        () => new Map(),
      ),
      count,
      make,
    );
  }
}

/** The instances that the entries reach, and those that a call of their own leads back to. */
function reachable(entries: Iterable<Instance>): Pick<Program, 'instances' | 'recursive'> {
  const seen = new Set<Instance>();
  const recursive = new Set<Instance>();
  const walk = (instance: Instance, path: readonly Instance[]): void => {
    if (path.includes(instance)) recursive.add(instance);
    if (seen.has(instance)) return;
    seen.add(instance);
    for (const target of stepsOf(instance).flatMap(({ targets }) => targets ?? [])) {
      if ('instance' in target) walk(target.instance, [...path, instance]);
    }
  };
  for (const entry of entries) walk(entry, []);
  return { instances: [...seen], recursive };
}

/** The entries are `identify`, and the functions that the entry module exports. */
export function analyse(snapshot: Snapshot, natives: ReadonlyMap<unknown, Native>): Program {
  const analysis = new Analysis(snapshot, natives);
  const entries = new Map<string, Instance>();
  for (const [name, value] of Object.entries(snapshot.exports)) {
    const closure = snapshot.closures.get(value);
    if (closure) entries.set(name, analysis.entry(closure));
  }
  const identify = analysis.entry({ routine: snapshot.identify, boxes: new Map() });
  analysis.settle(identify);
  entries.set('identify', identify);
  return { entries, ...reachable(entries.values()), heap: analysis.heap };
}
