// Puts the body of an accessor in place of each call of it, since on a board a call costs more than most bodies.
// An accessor is an arrow function in a top-level `const`, or a method whose comment ends in `@inline`.
import type { AnyNode, CallExpression, Program, Statement } from 'acorn';
import type { Scope, ScopeManager } from 'eslint-scope';
import { changeableNames, conflict, effectsOf, type Effect } from './effects.js';
import {
  isFunction,
  parse,
  propertyName,
  rewrite,
  scopesOf,
  visit,
  type FunctionNode,
  type Printer,
} from './syntax.js';

const MARK = /@inline\s*\*\/\s*$/;
const NOTHING = 'void 0';

/** A function as one expression. A method's first parameter is `this`. */
interface Body {
  readonly parameters: readonly string[];
  readonly text: string;
  readonly tree: Program;
  readonly effects: readonly Effect[];
  /** The names that it takes from the top level. */
  readonly outerNames: readonly string[];
}

const expressionOf = ({ body: [statement] }: Program): AnyNode => (statement as { expression: AnyNode }).expression;
const parseExpression = (text: string): Program => parse(`(${text})`);

/** Statements as one expression, unless they declare something or loop. */
function asExpression([first, ...rest]: readonly Statement[], print: Printer['print']): string | undefined {
  if (!first) return NOTHING;
  if (first.type === 'ReturnStatement') return first.argument ? print(first.argument) : NOTHING;
  if (first.type === 'BlockStatement') return asExpression([...first.body, ...rest], print);
  if (first.type === 'ExpressionStatement') {
    const after = asExpression(rest, print);
    return after && `(${print(first.expression)}, ${after})`;
  }
  if (first.type !== 'IfStatement') return undefined;
  const [then, otherwise] = [first.consequent, first.alternate].map((branch) =>
    asExpression(branch ? [branch, ...rest] : rest, print),
  );
  return then && otherwise && `((${print(first.test)}) ? (${then}) : (${otherwise}))`;
}

/** Whether a body, with the arguments in place of its parameters, does what the call does. */
function mayReplace(
  { parameters, effects: body }: Body,
  given: readonly string[],
  changeable: ReadonlySet<string>,
): boolean {
  const values = given.map((text, index) => {
    const uses = body.flatMap((effect, at) =>
      effect.kind === 'use' && effect.name === parameters[index] ? { at, ...effect } : [],
    );
    const value = expressionOf(parseExpression(text));
    return { value, effects: effectsOf(value, changeable), uses, first: uses.at(0)?.at, last: uses.at(-1)?.at };
  });
  return values.every(({ value, effects, uses, last = 0 }, index) => {
    let assigns = false;
    visit(value, ({ type }) => (assigns ||= /^(Assignment|Update)Expression$/.test(type)));
    const hasEffects = effects.some(({ kind }) => kind === 'write');
    const isRunOnce = uses.length === 1 && !uses[0].isConditional;
    const overtakes = values
      .slice(index + 1)
      .some((later) => (later.first ?? Infinity) < last && conflict(effects, later.effects));
    return !assigns && (isRunOnce || !hasEffects) && !overtakes && !conflict(body.slice(0, last), effects);
  });
}

class Accessors {
  /** The names of the accessors that are still called somewhere. */
  readonly left = new Set<string>();
  private readonly program: Program;
  private readonly scopes: ScopeManager;
  private readonly changeable: Set<string>;
  private readonly functions = new Map<unknown, FunctionNode>();
  private readonly methods = new Map<string | undefined, FunctionNode>();
  /** Null while it is being worked out, and for a body that is no expression. */
  private readonly bodies = new Map<FunctionNode, Body | null>();

  constructor(
    private readonly code: string,
    isOwnName: (name: string) => boolean,
  ) {
    this.program = parse(code);
    this.scopes = scopesOf(this.program);
    this.changeable = changeableNames(this.program, this.scopes);
    const top = this.scopes.scopes.find(({ type }) => type === 'function');
    for (const { defs, references } of top?.variables ?? []) {
      const declarator = defs.at(0)?.node as AnyNode | undefined;
      if (declarator?.type !== 'VariableDeclarator' || declarator.init?.type !== 'ArrowFunctionExpression') continue;
      if (references.some((use) => use.isWrite() && !use.init)) continue;
      for (const { identifier } of references) this.functions.set(identifier, declarator.init);
    }
    this.findMethods(isOwnName);
  }

  inline(): string {
    return rewrite(this.code, this.program, (node, { print }) =>
      node.type === 'CallExpression' ? this.replace(node, print) : undefined,
    );
  }

  /** With no types to go by, a call is certain only if nothing else has the method's name. */
  private findMethods(isOwnName: (name: string) => boolean): void {
    const definitions = new Map<string | undefined, number>();
    visit(this.program, (node) => {
      const target = node.type === 'AssignmentExpression' ? node.left : node.type !== 'MemberExpression' && node;
      const name = target ? propertyName(target) : undefined;
      if (name === undefined) return;
      definitions.set(name, (definitions.get(name) ?? 0) + 1);
      const isMarked = node.type === 'MethodDefinition' && MARK.test(this.code.slice(node.start - 40, node.start));
      if (isMarked) this.methods.set(name, node.value);
    });
    for (const name of this.methods.keys()) {
      if (definitions.get(name) === 1 && isOwnName(name!)) continue;
      this.methods.delete(name);
      this.left.add(name!);
    }
  }

  private replace(call: CallExpression, print: Printer['print']): string | undefined {
    const { callee } = call;
    const isMethod = callee.type === 'MemberExpression' && callee.object.type !== 'Super';
    const accessor = isMethod ? this.methods.get(propertyName(callee)) : this.functions.get(callee);
    if (!accessor) return undefined;
    const body = this.bodyOf(accessor, print);
    const given = [...(isMethod ? [callee.object] : []), ...call.arguments].map(print);
    if (
      body?.parameters.length === given.length &&
      !this.isShadowed(body, call) &&
      mayReplace(body, given, this.changeable)
    ) {
      return substitute(body, given);
    }
    this.left.add(propertyName(callee) ?? print(callee));
    return undefined;
  }

  private bodyOf(accessor: FunctionNode, print: Printer['print']): Body | null {
    if (this.bodies.has(accessor)) return this.bodies.get(accessor)!;
    this.bodies.set(accessor, null);
    const { body, params, type } = accessor;
    const parameters = [...(type === 'ArrowFunctionExpression' ? [] : ['this']), ...params.map(print)];
    const text = body.type === 'BlockStatement' ? asExpression(body.body, print) : print(body);
    if (text === undefined || params.some((parameter) => parameter.type !== 'Identifier')) return null;
    const tree = parseExpression(text);
    let isPlain = true;
    visit(tree, (node) => {
      const target =
        node.type === 'AssignmentExpression' ? node.left : node.type === 'UpdateExpression' && node.argument;
      const isBound = node.type === 'Super' || (node.type === 'Identifier' && node.name === 'arguments');
      const isShorthand = node.type === 'Property' && node.shorthand;
      isPlain &&= !isFunction(node) && !isBound && !isShorthand && !(target && target.type === 'Identifier');
    });
    if (!isPlain) return null;
    const effects = effectsOf(expressionOf(tree), this.changeable, parameters);
    const names = scopesOf(tree).globalScope!.through.map(({ identifier }) => identifier.name);
    const outerNames = names.filter((name) => !parameters.includes(name));
    return this.bodies.set(accessor, { parameters, text, tree, effects, outerNames }).get(accessor)!;
  }

  /** Whether a name that the body takes from the top level means something else where the call is. */
  private isShadowed({ outerNames: names }: Body, call: AnyNode): boolean {
    const isAround = ({ block }: Scope): boolean => block.range![0] <= call.start && call.end <= block.range![1];
    const around = names.length > 0 ? this.scopes.scopes.filter(isAround) : [];
    const inner = around.slice(around.findIndex(({ type }) => type === 'function') + 1);
    return inner.some((scope) => names.some((name) => scope.set.has(name)));
  }
}

function substitute({ parameters, text, tree }: Body, given: readonly string[]): string {
  const keys = new Set<AnyNode>();
  visit(tree, (node) => {
    if (node.type === 'MemberExpression' && !node.computed) keys.add(node.property);
    if (node.type === 'Property' && !node.computed) keys.add(node.key);
  });
  return rewrite(`(${text})`, tree, (node) => {
    const name = node.type === 'ThisExpression' ? 'this' : node.type === 'Identifier' && !keys.has(node) && node.name;
    return name && parameters.includes(name) ? `(${given[parameters.indexOf(name)]})` : undefined;
  });
}

/**
 * For a bundle in one function. A call stays if replacing it could repeat, skip or reorder an effect; `left` names those.
 * `isOwnName` says that no built-in object and no user's code has a method of that name.
 */
export function inlineAccessors(code: string, isOwnName: (name: string) => boolean): { code: string; left: string[] } {
  const accessors = new Accessors(code, isOwnName);
  return { code: accessors.inline(), left: [...accessors.left] };
}
