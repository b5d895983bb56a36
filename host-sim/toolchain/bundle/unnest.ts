// Rewrites chosen calls so that Espruino reaches them with less stack: out of their expressions into plain statements,
// or replaced by the body of the function. Every variable of the program must have a name of its own, and every
// statement its semicolon.
import type { AnyNode, Program, Statement } from 'acorn';
import {
  isFunction,
  propertyName,
  rewrite,
  scopesOf,
  visit,
  type Call,
  type FunctionNode,
  type Printer,
} from './syntax.js';

/** What becomes of an expression's value: nothing, the function's result, or this variable's. */
type Use = typeof DISCARD | typeof RETURN | { readonly variable: string };
const DISCARD = 'discard';
const RETURN = 'return';

/** Marks the variables that are made here. Each is set before it is read. */
export const TEMPORARY = '$t';
const isTemporary = (id: AnyNode): boolean => id.type === 'Identifier' && id.name.startsWith(TEMPORARY);

function contains(root: AnyNode, test: (node: AnyNode) => boolean): boolean {
  let found = false;
  visit(root, (node) => (found ||= test(node)));
  return found;
}

const hasReturn = (node: AnyNode): boolean => contains(node, ({ type }) => type === 'ReturnStatement');

/** Whether control never leaves the statement at its end. */
function alwaysReturns(node: Statement | null | undefined): boolean {
  if (node?.type === 'BlockStatement') return node.body.some(alwaysReturns);
  if (node?.type === 'IfStatement') return alwaysReturns(node.consequent) && alwaysReturns(node.alternate);
  return node?.type === 'ReturnStatement';
}

/** Whether every `return` can become the end of a branch, with no statement written twice. */
function isStructured([first, ...rest]: readonly Statement[]): boolean {
  if (!first || first.type === 'ReturnStatement') return true;
  if (!hasReturn(first)) return isStructured(rest);
  if (first.type === 'BlockStatement') return isStructured([...first.body, ...rest]);
  if (first.type !== 'IfStatement') return false;
  const branches = [first.consequent, first.alternate];
  if (rest.length > 0 && !branches.some(alwaysReturns)) return false;
  return branches.every((branch) => isStructured(branch ? [branch, ...rest] : rest));
}

export function canInline({ body, params }: FunctionNode): boolean {
  // In a loop, a variable without a first value would keep that of the last round.
  const isInTheWay = (node: AnyNode): boolean =>
    isFunction(node) ||
    (node.type === 'VariableDeclarator' && !node.init && !isTemporary(node.id)) ||
    (node.type === 'Identifier' && node.name === 'arguments');
  const isPlain = body.type === 'BlockStatement' && params.every(({ type }) => type === 'Identifier');
  return isPlain && isStructured(body.body) && !contains(body, isInTheWay);
}

/** A branch of an `if`. Braces cost stack, but an inner `if` would take the outer one's `else` without them. */
function branch(statements: readonly string[]): string {
  if (statements.length === 0) return ';';
  return statements.length === 1 && !/^(if|for|while|let|var)\b/.test(statements[0])
    ? statements[0]
    : `{${statements.join('')}}`;
}

function ifElse(test: string, then: readonly string[], otherwise: readonly string[]): string[] {
  const start = `if(${test})${branch(then)}`;
  if (/^return\b/.test(then.at(-1) ?? '')) return [start, ...otherwise];
  if (otherwise.length === 1 && otherwise[0].startsWith('if(')) return [`${start}else ${otherwise[0]}`];
  return [otherwise.length > 0 ? `${start}else ${branch(otherwise)}` : start];
}

class Unnester {
  readonly inlined = new Set<Call>();
  /** For the body that is being inlined: what its variables and `this` have become. */
  private renamed = new Map<string, string>();
  private isInlining = false;
  /** Calls that were taken out of their expression, with the variable that holds the result. */
  private readonly hoisted = new Map<AnyNode, string>();
  private readonly locals = new Map<AnyNode, { name: string; isChanged: boolean }[]>();
  private printer!: Printer;

  constructor(
    private readonly program: Program,
    private readonly calls: ReadonlyMap<Call, FunctionNode | undefined>,
    private readonly freshName: () => string,
  ) {
    for (const scope of scopesOf(program).scopes) {
      const variables = scope.variables.map(({ name, references }) => ({
        name,
        isChanged: references.some((use) => use.isWrite()),
      }));
      const owner = scope.variableScope.block as AnyNode;
      this.locals.set(owner, [...(this.locals.get(owner) ?? []), ...variables]);
    }
  }

  rewrite(code: string): string {
    const lists = new Set<AnyNode>();
    visit(this.program, (node, parent) => parent && /^(Block|Program|SwitchCase)/.test(parent.type) && lists.add(node));
    return rewrite(code, this.program, (node, printer) => {
      this.printer = printer;
      // A copy of a body has none of the variables that this round gives the original.
      if (!this.isInlining && this.hoisted.has(node)) return this.hoisted.get(node);
      if (node.type === 'ThisExpression') return this.renamed.get('this');
      if (node.type === 'Identifier') return this.renamed.get(node.name);
      if (!this.isWanted(node)) return undefined;
      if (node.type === 'ArrowFunctionExpression' && node.expression && this.isOwnWanted(node.body)) {
        return `(${node.params.map(printer.print).join()})=>{${this.evaluate(node.body, RETURN).join('')}}`;
      }
      const statements = this.statement(node);
      return statements && (lists.has(node) ? statements.join('') : branch(statements));
    });
  }

  private print(node: AnyNode): string {
    return this.printer.print(node);
  }

  private wantedIn(node: AnyNode): Call[] {
    if (this.isInlining) return [];
    return [...this.calls.keys()].filter(
      (call) => call.start >= node.start && call.end <= node.end && !this.hoisted.has(call),
    );
  }

  private isWanted(node: AnyNode): boolean {
    return this.wantedIn(node).length > 0;
  }

  /** Whether it holds a chosen call that is not inside a function of its own. */
  private isOwnWanted(node: AnyNode): boolean {
    const functions: AnyNode[] = [];
    if (this.isWanted(node)) visit(node, (inner) => isFunction(inner) && functions.push(inner));
    return this.wantedIn(node).some(
      (call) => !functions.some(({ start, end }) => call.start >= start && call.end <= end),
    );
  }

  /** Undefined if it can stay, apart from the statements inside it. */
  private statement(node: AnyNode): string[] | undefined {
    switch (node.type) {
      case 'ExpressionStatement':
        return this.isOwnWanted(node) ? this.evaluate(node.expression, DISCARD) : undefined;
      case 'ReturnStatement':
        return this.isOwnWanted(node) ? this.evaluate(node.argument!, RETURN) : undefined;
      case 'VariableDeclaration':
        // One in a loop's head has no semicolon.
        if (!this.isOwnWanted(node) || node.end === node.declarations.at(-1)!.end) return undefined;
        return this.declare(node);
      case 'IfStatement': {
        if (!this.isOwnWanted(node.test)) return undefined;
        const [before, test] = this.condition(node.test);
        const otherwise = node.alternate ? `else ${this.print(node.alternate)}` : '';
        return [...before, `if(${test})${this.print(node.consequent)}${otherwise}`];
      }
      case 'ForStatement': {
        const { init, test, update, body } = node;
        if (!init || !this.isOwnWanted(init) || (init.type === 'VariableDeclaration' && init.kind !== 'var'))
          return undefined;
        const before = init.type === 'VariableDeclaration' ? this.declare(init) : this.evaluate(init, DISCARD);
        return [
          ...before,
          `for(;${test ? this.print(test) : ''};${update ? this.print(update) : ''})${this.print(body)}`,
        ];
      }
      default:
        return undefined;
    }
  }

  private declare({ kind, declarations }: AnyNode & { type: 'VariableDeclaration' }): string[] {
    return declarations.flatMap((declarator) => {
      const { id, init } = declarator;
      if (!init || !this.isOwnWanted(init)) return `${kind} ${this.print(declarator)};`;
      const [before, variable] = this.intoVariable(init);
      return [...before, `${kind} ${this.print(id)}=${variable};`];
    });
  }

  /** The statements to run first, and what to test after them. */
  private condition(test: AnyNode): [before: string[], test: string] {
    const isPlainCall = test.type === 'CallExpression' && this.calls.has(test) && !this.calls.get(test);
    if (isPlainCall || !this.isOwnWanted(test)) return [[], this.print(test)];
    if (test.type === 'SequenceExpression') {
      const [before, last] = this.condition(test.expressions.at(-1)!);
      return [[...test.expressions.slice(0, -1).flatMap((each) => this.evaluate(each, DISCARD)), ...before], last];
    }
    return this.intoVariable(test);
  }

  private intoVariable(node: AnyNode): [statements: string[], variable: string] {
    const variable = this.freshName();
    return [[`var ${variable};`, ...this.evaluate(node, { variable })], variable];
  }

  private finish(value: string | undefined, use: Use): string[] {
    if (use === RETURN) return [`return ${value ?? ''};`];
    if (use !== DISCARD) return value === use.variable ? [] : [`${use.variable}=${value ?? 'void 0'};`];
    if (value === undefined || /^[!-]?[\w$]+$/.test(value)) return [];
    return [/^(function|\{)/.test(value) ? `(${value});` : `${value};`];
  }

  private evaluate(node: AnyNode, use: Use): string[] {
    if (node.type === 'ParenthesizedExpression') return this.evaluate(node.expression, use);
    if (node.type === 'SequenceExpression') {
      return node.expressions.flatMap((each, index, all) =>
        this.evaluate(each, index < all.length - 1 ? DISCARD : use),
      );
    }
    if (node.type === 'UnaryExpression' && node.operator === 'void') {
      return [...this.evaluate(node.argument, DISCARD), ...this.finish(undefined, use)];
    }
    if (!this.isOwnWanted(node)) return this.finish(this.print(node), use);
    if (node.type === 'ConditionalExpression') {
      const [before, test] = this.condition(node.test);
      return [...before, ...ifElse(test, this.evaluate(node.consequent, use), this.evaluate(node.alternate, use))];
    }
    if (node.type === 'LogicalExpression' && node.operator !== '??') {
      const [before, left] = use === DISCARD ? this.condition(node.left) : this.intoVariable(node.left);
      const [cutShort, goesOn] = [use === DISCARD ? [] : this.finish(left, use), this.evaluate(node.right, use)];
      return [...before, ...(node.operator === '&&' ? ifElse(left, goesOn, cutShort) : ifElse(left, cutShort, goesOn))];
    }
    if (node.type === 'AssignmentExpression' && node.operator === '=' && node.left.type === 'Identifier') {
      const variable = this.print(node.left);
      return [...this.evaluate(node.right, { variable }), ...this.finish(variable, use)];
    }
    const callee = node.type === 'CallExpression' ? this.calls.get(node) : undefined;
    if (callee) return this.inline(node as Call, callee, use);
    const first = firstOperand(node, (operand) => this.isOwnWanted(operand));
    if (!first) return this.finish(this.print(node), use);
    const [before, variable] = this.intoVariable(first);
    this.hoisted.set(first, variable);
    return [...before, ...this.finish(this.print(node), use)];
  }

  private inline(site: Call, callee: FunctionNode, use: Use): string[] {
    const { params, body } = callee;
    this.inlined.add(site);
    const isThroughCall = propertyName(site.callee) === 'call';
    const given = isThroughCall ? site.arguments.slice(1) : site.arguments;
    const receiver = isThroughCall
      ? site.arguments[0]
      : site.callee.type === 'MemberExpression'
        ? site.callee.object
        : undefined;
    const locals = this.locals.get(callee)!;
    const renamed = new Map(locals.map(({ name }) => [name, this.freshName()]));
    const before: string[] = [];
    /** A name that cannot change meanwhile stands for itself, and all else gets a variable. */
    const bind = (name: string | undefined, value: AnyNode | undefined, isChanged: boolean): void => {
      const text = value ? this.print(value) : 'void 0';
      const isSteady = value?.type === 'ThisExpression' || (value?.type === 'Identifier' && this.isSteady(value.name));
      const variable = isSteady && !isChanged ? text : this.freshName();
      if (variable !== text) before.push(`var ${variable}=${text};`);
      if (name) renamed.set(name, variable);
    };
    if (receiver) bind('this', receiver, false);
    for (let index = 0; index < Math.max(params.length, given.length); index++) {
      const { name } = (params[index] ?? {}) as { name?: string };
      bind(
        name,
        given[index],
        locals.some((local) => local.name === name && local.isChanged),
      );
    }

    [this.renamed, this.isInlining] = [renamed, true];
    const statements = this.returning((body as AnyNode & { type: 'BlockStatement' }).body, use);
    [this.renamed, this.isInlining] = [new Map(), false];
    return [...before, ...statements];
  }

  private isSteady(name: string): boolean {
    return [...this.locals.values()].some((all) => all.some((local) => local.name === name && !local.isChanged));
  }

  /** A function's body, with each `return` giving its value to `use`. */
  private returning([first, ...rest]: readonly Statement[], use: Use): string[] {
    if (!first) return this.finish(undefined, use);
    if (first.type === 'ReturnStatement')
      return first.argument ? this.evaluate(first.argument, use) : this.finish(undefined, use);
    if (first.type === 'BlockStatement' && hasReturn(first)) return this.returning([...first.body, ...rest], use);
    if (first.type !== 'IfStatement' || !hasReturn(first)) return [this.print(first), ...this.returning(rest, use)];
    const [then, otherwise] = [first.consequent, first.alternate].map((each) =>
      this.returning(each ? [each, ...rest] : rest, use),
    );
    return ifElse(this.print(first.test), then, otherwise);
  }
}

/** The operand to take out of an expression, if all that is worked out before it stays the same whatever it does. */
function firstOperand(node: AnyNode, isWanted: (operand: AnyNode) => boolean): AnyNode | undefined {
  let operands: AnyNode[] = [];
  if (node.type === 'UnaryExpression' && node.operator !== 'delete') operands = [node.argument];
  else if (node.type === 'BinaryExpression') operands = [node.left, node.right];
  else if (node.type === 'AssignmentExpression' && node.operator === '=' && node.left.type === 'MemberExpression') {
    operands = [node.left.object, ...(node.left.computed ? [node.left.property] : []), node.right];
  } else if (node.type === 'CallExpression' && node.callee.type === 'MemberExpression' && !node.callee.computed) {
    operands = [node.callee.object, ...node.arguments];
  }
  const isConstant = (operand: AnyNode): boolean =>
    operand.type === 'UnaryExpression' ? isConstant(operand.argument) : /^(Literal|ThisExpression)$/.test(operand.type);
  const first = operands.find((operand) => !isConstant(operand));
  return first && isWanted(first) ? first : undefined;
}

/** `calls` has the calls to take out of their expressions, each with the function to inline there, if any. */
export function unnest(
  code: string,
  program: Program,
  calls: ReadonlyMap<Call, FunctionNode | undefined>,
  freshName: () => string,
): { code: string; inlined: ReadonlySet<Call> } {
  const unnester = new Unnester(program, calls, freshName);
  return { code: unnester.rewrite(code), inlined: unnester.inlined };
}
