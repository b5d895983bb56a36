import type { AnyNode, Identifier } from 'acorn';
import type { Variable } from 'eslint-scope';
import { THIS, type Captured, type Instruction, type Operation, type Register, type Routine } from './ir.js';
import { isCaptured, ownerOf, type Variables } from './variables.js';

const CONSTANTS: Readonly<Record<string, unknown>> = { undefined, Infinity, NaN };

/** Collects the blocks and registers of one function, or of a module's top level. */
export class RoutineBuilder {
  readonly captured = new Set<Captured>();
  /** What instructions are blamed on. */
  node: AnyNode;
  private readonly blocks: Instruction[][] = [[]];
  /** Undefined after a jump, where nothing can follow. */
  private current: Instruction[] | undefined = this.blocks[0];
  private readonly registers = new Map<Variable, Register>();
  private count: number;

  constructor(
    readonly file: string,
    readonly variables: Variables,
    readonly owner: AnyNode,
    private readonly parameters: readonly AnyNode[],
  ) {
    this.node = owner;
    this.count = THIS + 1 + parameters.length;
    parameters.forEach((parameter, index) => {
      if (parameter.type !== 'Identifier') return this.refuse('this kind of parameter', parameter);
      const variable = variables.of(parameter)!;
      if (isCaptured(variable)) this.write(parameter, THIS + 1 + index);
      else this.registers.set(variable, THIS + 1 + index);
    });
  }

  newRegister(): Register {
    return this.count++;
  }

  newBlock(): number {
    return this.blocks.push([]) - 1;
  }

  /** Adds an instruction that has no result, or has it in `to`. */
  add(operation: Operation, from: readonly Register[] = [], to?: Register): void {
    this.current?.push({ ...operation, from, to, at: { file: this.file, offset: this.node.start } });
  }

  /** Adds an instruction, and gives the register of its result. */
  value(operation: Operation, ...from: Register[]): Register {
    const to = this.newRegister();
    this.add(operation, from, to);
    return to;
  }

  constant(value: unknown): Register {
    return this.value({ op: 'constant', value });
  }

  /** Ends the block. */
  exit(operation: Operation, ...from: Register[]): void {
    this.add(operation, from);
    this.current = undefined;
  }

  jump(target: number): void {
    this.exit({ op: 'jump', target });
  }

  /** Goes on in that block, into which the present one runs unless it has ended. */
  enter(block: number): void {
    this.jump(block);
    this.current = this.blocks[block];
  }

  refuse(what: string, node: AnyNode): Register {
    this.node = node;
    this.exit({ op: 'unsupported', what });
    return this.newRegister();
  }

  read(name: Identifier): Register {
    const variable = this.variables.of(name);
    if (variable) return isCaptured(variable) ? this.value({ op: 'load', variable }) : this.registerOf(variable);
    if (Object.hasOwn(CONSTANTS, name.name)) return this.constant(CONSTANTS[name.name]);
    return this.value({ op: 'global', name: name.name });
  }

  write(name: Identifier, value: Register): void {
    const variable = this.variables.of(name);
    if (!variable) this.refuse('an assignment to a global', name);
    else if (!isCaptured(variable)) this.add({ op: 'move' }, [value], this.registerOf(variable));
    else if (variable.scope.type === 'for') this.refuse("a closure over a loop's variable", name);
    else {
      if (ownerOf(variable) === this.owner) this.captured.add(variable);
      this.add({ op: 'store', variable }, [value]);
    }
  }

  /** Puts a value where inner functions find it under `key`, before anything else runs. */
  captureAtEntry(key: Captured, value: Register): void {
    if (this.captured.has(key)) return;
    this.captured.add(key);
    const at = { file: this.file, offset: this.node.start };
    this.blocks[0].unshift({ op: 'store', variable: key, from: [value], at });
  }

  finish(facts: Pick<Routine, 'name' | 'isArrow' | 'isAccessor'>): Routine {
    this.exit({ op: 'return' }, this.constant(undefined));
    const { blocks, count, parameters, captured } = this;
    return { ...facts, parameters: parameters.length, registers: count, blocks, captured: [...captured] };
  }

  private registerOf(variable: Variable): Register {
    if (!this.registers.has(variable)) this.registers.set(variable, this.newRegister());
    return this.registers.get(variable)!;
  }
}
