// The fifth pass: writes each instance as a C function. Nothing but numbers and the names of the program's own functions
// gets into the text.
import { Memory, type Assign } from './c-memory.js';
import { conditionCode, operatorCode } from './c-operators.js';
import { Values, type Value } from './c-values.js';
import type { Register } from './ir.js';
import type { Layout } from './layout.js';
import { stepsOf, type Instance, type Program, type Step, type Target } from './program.js';
import { NEVER, constantOf, isNever, isTest, join, objectsIn, oneOf, typeOf, type Type } from './types.js';

const STOP = 'stop();';

const hasValue = (type: Type): boolean => !isNever(type) && !constantOf(type);

/** The registers whose values matter: those that a statement with an effect uses, and those that they are made from. */
function neededIn(steps: readonly Step[]): Set<Register> {
  const isPure = ({ instruction }: Step): boolean =>
    ['constant', 'move', 'operate', 'global', 'argumentCount'].includes(instruction.op);
  const needed = new Set<Register>();
  for (let before = -1; before < needed.size;) {
    before = needed.size;
    for (const step of steps) {
      const { from, to } = step.instruction;
      if (isPure(step) && !needed.has(to!)) continue;
      from.forEach((register, index) => hasValue(step.operands[index]) && needed.add(register));
    }
  }
  return needed;
}

class FunctionWriter {
  /** All that each needed register ever holds. */
  private readonly held = new Map<Register, Type>();
  private readonly steps: Step[];

  constructor(
    private readonly instance: Instance,
    private readonly names: ReadonlyMap<Instance, string>,
    private readonly values: Values,
    private readonly memory: Memory,
  ) {
    this.steps = stepsOf(instance);
    const needed = neededIn(this.steps);
    const hold = (register: Register | undefined, type: Type): unknown =>
      needed.has(register!) && this.held.set(register!, join(this.held.get(register!) ?? NEVER, type));
    instance.parameters.forEach(({ type }, register) => hold(register, type));
    for (const { instruction, result } of this.steps) hold(instruction.to, result);
  }

  signature(): string {
    const { instance, values } = this;
    values.at = this.steps[0].instruction.at;
    const parameters = instance.parameters.flatMap(({ type }, index) =>
      hasValue(type) ? `${values.representation(type)} p${index}` : [],
    );
    const result = hasValue(instance.result.type) ? values.representation(instance.result.type) : 'void';
    return `static ${result} ${this.names.get(instance)}(${parameters.join(', ') || 'void'})`;
  }

  body(isRecursive: boolean): string[] {
    const { instance, values } = this;
    const declarations = [...this.held].map(([register, type]) => {
      values.at = (this.steps.find(({ instruction }) => instruction.to === register) ?? this.steps[0]).instruction.at;
      return `${values.representation(type)} r${register};`;
    });
    const lines = [
      ...declarations,
      ...(this.steps.some(({ instruction }) => instruction.op === 'pass') ? ['u32 passes = MOST_PASSES;'] : []),
      ...(isRecursive ? ['CHECK_STACK();'] : []),
      ...instance.parameters.map(({ type }, register) => this.assigning(register)({ code: `p${register}`, type })),
      ...[...instance.blocks].flatMap(([block, steps]) => [
        `block${block}:;`,
        ...steps.map((step) => this.statement(step)),
      ]),
    ];
    return lines.filter(Boolean);
  }

  private assigning(register: Register | undefined): Assign {
    const type = this.held.get(register!);
    return (value) => (type ? `r${register} = ${this.values.convert(value, type)};` : '');
  }

  private statement(step: Step): string {
    const { values, memory } = this;
    const { instruction, result, successors } = step;
    values.at = instruction.at;
    const assign = this.assigning(instruction.to);
    const isPure = instruction.op === 'move' || instruction.op === 'operate';
    if (isPure && !this.held.has(instruction.to!)) return '';
    const operands = step.operands.map((type, index) => {
      const register = instruction.from[index];
      return {
        code: values.convert({ code: `r${register}`, type: hasValue(type) ? this.held.get(register)! : type }, type),
        type,
      };
    });
    const [first, second, third] = operands;
    if (instruction.op === 'call') return this.call(step, operands, assign) + (isNever(result) ? STOP : '');
    if (isNever(result)) return STOP;
    switch (instruction.op) {
      case 'move':
        return assign(first);
      case 'operate': {
        if (constantOf(result)) return assign({ code: '', type: result });
        const write = isTest(instruction.operator) ? conditionCode : operatorCode;
        return assign({ code: write(values, instruction.operator, operands, result), type: result });
      }
      case 'get':
        return memory.get(first, instruction.name, result, assign);
      case 'set':
        return memory.set(first, instruction.name, second);
      case 'getAt':
        return memory.getAt(first, second, result, assign);
      case 'setAt':
        return memory.setAt(first, second, third);
      case 'check':
        return `CHECK(${values.truthy(first)});`;
      case 'pass':
        return 'CHECK(--passes);';
      case 'return':
        return hasValue(this.instance.result.type)
          ? `return ${values.convert(first, this.instance.result.type)};`
          : 'return;';
      case 'jump':
      case 'branch':
        if (instruction.op === 'jump' || successors!.length === 1) return `goto block${successors![0]};`;
        if (successors!.length === 0) return STOP;
        return `if (${conditionCode(values, instruction.operator, operands)}) goto block${successors![0]}; else goto block${successors![1]};`;
      default:
        return assign({ code: '', type: result });
    }
  }

  /** Tries the targets in turn. What is left for the last needs no test, unless it may be no function at all. */
  private call({ targets = [] }: Step, [callee, self, ...given]: readonly Value[], assign: Assign): string {
    const { memory } = this;
    const cases = targets.map((target) => {
      const rivals = targets.filter((other) => other !== target && other.callee === target.callee);
      const tests = [
        ...(objectsIn(callee.type).length > 1 ? [memory.isAmong(callee, [target.callee])] : []),
        ...(rivals.length > 0 ? [memory.isAmong(self, target.receivers)] : []),
      ];
      const test = target === targets.at(-1) ? '' : `if (${tests.join(' && ')}) `;
      return `${test}{ ${this.callOf(target, self, given, assign)} }`;
    });
    return targets.length > 0 ? memory.notNull(callee) + cases.join(' else ') : '';
  }

  private callOf(target: Target, self: Value, given: readonly Value[], assign: Assign): string {
    const { values } = this;
    const receiver = (): Value => ({
      code: values.convert(self, oneOf(target.receivers)),
      type: oneOf(target.receivers),
    });
    if ('view' in target) return this.memory.view(receiver(), target.view, given, assign);
    const finish = (code: string, type: Type): string => {
      if (isNever(type)) return `${code}; ${STOP}`;
      if (!hasValue(type)) return `${code}; ${assign({ code: '', type })}`;
      return `${values.representation(type)} result = ${code}; ${assign({ code: 'result', type })}`;
    };
    if ('native' in target) {
      const passed = given.map((value) => (objectsIn(value.type).length > 0 ? value.code : values.integer(value)));
      return finish(`${target.native.name}(${passed.join(', ')})`, target.native.result);
    }
    const { instance } = target;
    const passed = instance.parameters.flatMap(({ type }, index) =>
      hasValue(type)
        ? values.convert(index === 0 ? receiver() : (given[index - 1] ?? { code: '', type: typeOf(undefined) }), type)
        : [],
    );
    return finish(`${this.names.get(instance)}(${passed.join(', ')})`, instance.result.type);
  }
}

/** Each entry gets a wrapper that takes and gives 32-bit integers, whatever the analysis made of its types. */
function entryCode(name: string, { parameters, result }: Instance, callee: string, values: Values): string {
  const names = parameters.slice(1).map((_, index) => `p${index}`);
  const call = `${callee}(${names.join(', ')})`;
  const constant = Number(constantOf(result.type)?.value) || 0;
  const body = hasValue(result.type)
    ? `return ${values.int32({ code: call, type: result.type })};`
    : `${call}; return ${constant};`;
  return `static inline i32 program_${name}(${names.map((each) => `i32 ${each}`).join(', ') || 'void'}) { ${body} }`;
}

/** The program's functions. They need boards/native/numbers.h before them. */
export function emit({ instances, entries, recursive, heap }: Program, layout: Layout): string {
  const values = new Values(layout);
  const memory = new Memory(values, layout, heap);
  const names = new Map(
    instances.map((instance, index) => [instance, `${instance.routine.name.replace(/\W|^\d/g, '_')}_${index}`]),
  );
  const writers = instances.map((instance) => new FunctionWriter(instance, names, values, memory));
  return [
    ...writers.map((writer) => `${writer.signature()};`),
    ...writers.map(
      (writer, index) => `\n${writer.signature()} {\n  ${writer.body(recursive.has(instances[index])).join('\n  ')}\n}`,
    ),
    ...[...entries].map(([name, instance]) => entryCode(name, instance, names.get(instance)!, values)),
  ].join('\n');
}
