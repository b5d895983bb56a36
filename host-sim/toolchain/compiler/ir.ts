// The compiler's intermediate representation: each function as basic blocks of three-address instructions.
import type { Operator } from './operators.js';

export type Register = number;

/** Every routine has `this` in its first register, and its parameters in the next. */
export const THIS: Register = 0;

/** A file, and a count of characters into it. */
export interface Place {
  readonly file: string;
  readonly offset: number;
}

/** Stands for a variable that outlives its function's call, because an inner function or another module uses it. */
export type Captured = object;

/** These work on values that exist already. The operands in `from` are in the order given here. */
type Computation =
  | { op: 'constant'; value: unknown }
  | { op: 'move' }
  | { op: 'operate'; operator: Operator }
  | { op: 'global'; name: string }
  | { op: 'load' | 'store'; variable: Captured }
  /** The object, and for `set` the value. An increment is `++` or `+=`. */
  | { op: 'get' | 'set'; name: string; isIncrement?: boolean; onlyIfRead?: boolean }
  /** The array, the index, and for `setAt` the value. */
  | { op: 'getAt' | 'setAt'; onlyIfRead?: boolean }
  /** The function, `this`, and the arguments. `method` is the name under which `this` has the function. */
  | { op: 'call'; method?: string }
  | { op: 'argumentCount' }
  /** Stops the program unless its operand is true. */
  | { op: 'check' }
  /** One pass of a loop that does not count up to a limit. */
  | { op: 'pass' };

/** These allocate or load code, which only start-up may do. */
type Creation =
  | { op: 'new' }
  | { op: 'array' }
  | { op: 'object' }
  | { op: 'function'; routine: Routine }
  | { op: 'inherit' }
  | { op: 'import'; source: string };

/** One of these ends each block. Targets are indices of blocks. */
type Exit =
  | { op: 'jump'; target: number }
  | { op: 'branch'; operator: Operator; ifTrue: number; ifFalse: number }
  | { op: 'return' }
  /** It is refused only if the program can get there. */
  | { op: 'unsupported'; what: string };

export type Operation = Computation | Creation | Exit;

export type Instruction = Operation & {
  readonly to?: Register;
  readonly from: readonly Register[];
  readonly at: Place;
};

export interface Routine {
  readonly name: string;
  readonly parameters: number;
  readonly registers: number;
  /** The first one is the entry. */
  readonly blocks: readonly (readonly Instruction[])[];
  /** Those of its own variables that are captured. */
  readonly captured: readonly Captured[];
  /** An arrow function has no `this` of its own. */
  readonly isArrow: boolean;
  /** An arrow function at the top of a module, which is compiled anew for each of its calls. */
  readonly isAccessor: boolean;
}
