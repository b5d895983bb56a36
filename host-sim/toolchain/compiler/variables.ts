import type { AnyNode, Identifier, Program } from 'acorn';
import type { Variable } from 'eslint-scope';
import { scopesOf } from '../bundle/syntax.js';

/** Which variable each name in a module means. */
export class Variables {
  private readonly byName = new Map<unknown, Variable>();

  constructor(program: Program) {
    for (const { variables } of scopesOf(program).scopes) {
      for (const variable of variables) {
        for (const { identifier } of variable.references) this.byName.set(identifier, variable);
        for (const { name } of variable.defs) if (!this.byName.has(name)) this.byName.set(name, variable);
      }
    }
    // A class's name is declared twice, outside the class and inside it. They are one variable here.
    for (const [name, { scope, defs }] of this.byName) {
      if (scope.type === 'class') this.byName.set(name, this.byName.get(defs[0].name)!);
    }
  }

  /** Undefined for a global. */
  of(name: Identifier): Variable | undefined {
    return this.byName.get(name);
  }
}

/** The function or the module that declares it. */
export const ownerOf = ({ scope }: Variable): AnyNode => scope.variableScope.block as AnyNode;

export const isCaptured = ({ scope, references, defs }: Variable): boolean =>
  defs[0]?.type === 'ClassName' || references.some(({ from }) => from.variableScope !== scope.variableScope);
