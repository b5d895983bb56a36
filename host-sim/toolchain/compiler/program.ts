// What the analysis gives the later passes: the functions that can run, with a type for every value.
import type { ViewAccess } from './arrays.js';
import type { Heap } from './heap.js';
import type { Instruction, Routine } from './ir.js';
import type { Type } from './types.js';

/** A function of the C that a program is linked with. It takes numbers, and typed arrays as pointers. */
export interface Native {
  readonly name: string;
  readonly result: Type;
}

/** One of the things that a call can reach, and the values of its function and `this` that lead there. */
export type Target = { readonly callee: object; readonly receivers: readonly object[] } & (
  { readonly instance: Instance } | { readonly native: Native } | { readonly view: ViewAccess }
);

/** An instruction that can be reached. Captured variables have become fields of their boxes. */
export interface Step {
  readonly instruction: Instruction;
  readonly operands: readonly Type[];
  /** It is `NEVER` if the program stops here. */
  readonly result: Type;
  readonly targets?: readonly Target[];
  /** The blocks that can follow. */
  readonly successors?: readonly number[];
}

/** A routine as it is compiled for one shape of `this` and one number of arguments. */
export interface Instance {
  readonly routine: Routine;
  /** `this` first. */
  readonly parameters: readonly { readonly type: Type }[];
  readonly result: { readonly type: Type };
  /** By their index in the routine. */
  readonly blocks: ReadonlyMap<number, readonly Step[]>;
}

export interface Program {
  /** By the names that C calls them. */
  readonly entries: ReadonlyMap<string, Instance>;
  readonly instances: readonly Instance[];
  /** Every cycle of calls goes through one of these. */
  readonly recursive: ReadonlySet<Instance>;
  readonly heap: Heap;
}

export const stepsOf = ({ blocks }: Instance): Step[] => [...blocks.values()].flat();
