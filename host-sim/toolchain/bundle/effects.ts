// What evaluating an expression reads and writes, in order. It tells whether an argument may move into a function's body.
import type { AnyNode, CallExpression, Program } from 'acorn';
import type { ScopeManager } from 'eslint-scope';
import { childrenOf, isFunction, propertyName, visit } from './syntax.js';

/** A place is a field or variable, the elements of the array in a field, the bytes of any frame, or anything at all. */
export type Effect =
  | { readonly kind: 'read' | 'write'; readonly place: string }
  | { readonly kind: 'use'; readonly name: string; readonly isConditional: boolean };

const ANYTHING = '*';
const FRAME = '[frame]';
/** A frame's views share one buffer. Arrays in fields of other names are taken to share none. */
const FRAME_VIEWS = ['bytes', 'halves', 'words', 'view'];

/** The fields that change after their object's constructor, each with a dot before it, and the variables that a call can change. */
export function changeableNames(program: Program, { scopes }: ScopeManager): Set<string> {
  const names = new Set<string>();
  const inConstructors = new Set<AnyNode>();
  const markOwn = (node: AnyNode): void => {
    inConstructors.add(node);
    for (const child of childrenOf(node)) if (!isFunction(child)) markOwn(child);
  };
  visit(program, (node) => {
    if (node.type === 'MethodDefinition' && node.kind === 'constructor') markOwn(node.value);
    const target = node.type === 'AssignmentExpression' ? node.left : node.type === 'UpdateExpression' && node.argument;
    if (!target || target.type !== 'MemberExpression' || target.computed) return;
    if (!inConstructors.has(node) || target.object.type !== 'ThisExpression') names.add(`.${propertyName(target)}`);
  });
  for (const scope of scopes) {
    for (const { name, references } of scope.variables) {
      if (references.some((use) => use.isWrite() && use.from.variableScope !== scope.variableScope)) names.add(name);
    }
  }
  return names;
}

function elementsOf(array: AnyNode): string {
  const field = propertyName(array);
  return field === undefined ? ANYTHING : FRAME_VIEWS.includes(field) ? FRAME : `[${field}]`;
}

/** Of the call itself, after its arguments. */
function effectsOfCall({ callee }: CallExpression): Effect[] {
  if (callee.type !== 'MemberExpression') return [{ kind: 'write', place: ANYTHING }];
  if (callee.object.type === 'Identifier' && callee.object.name === 'Math') return [];
  const place = elementsOf(callee.object);
  const method = propertyName(callee) ?? '';
  if (method === 'indexOf' || (place === FRAME && method.startsWith('get'))) return [{ kind: 'read', place }];
  return [{ kind: 'write', place: place === FRAME ? FRAME : ANYTHING }];
}

/** `parameters` are the names whose uses are wanted. One may be `this`. */
export function effectsOf(
  root: AnyNode,
  changeable: ReadonlySet<string>,
  parameters: readonly string[] = [],
): Effect[] {
  const effects: Effect[] = [];
  const placeOf = (node: AnyNode): string | undefined => {
    if (node.type === 'MemberExpression' && node.computed) return elementsOf(node.object);
    const name = node.type === 'Identifier' ? node.name : `.${propertyName(node)}`;
    return changeable.has(name) ? name : undefined;
  };
  const walk = (node: AnyNode, isConditional: boolean, isRead = true): void => {
    const name = node.type === 'Identifier' ? node.name : node.type === 'ThisExpression' ? 'this' : '';
    if (parameters.includes(name)) return void effects.push({ kind: 'use', name, isConditional });
    const isBranching = node.type === 'LogicalExpression' || node.type === 'ConditionalExpression';
    const operands = node.type === 'MemberExpression' && !node.computed ? [node.object] : childrenOf(node);
    const overwritten = node.type === 'AssignmentExpression' && node.operator === '=' && node.left;
    operands.forEach((operand, index) =>
      walk(operand, isConditional || (isBranching && index > 0), operand !== overwritten),
    );
    const read = isRead && placeOf(node);
    if (read) effects.push({ kind: 'read', place: read });
    if (node.type === 'CallExpression') effects.push(...effectsOfCall(node));
    else if (/^(Assignment|Update)Expression$/.test(node.type)) {
      effects.push({ kind: 'write', place: placeOf(operands[0]) ?? ANYTHING });
    } else if (/^(New|Array|Object|Function|ArrowFunction)Expression$/.test(node.type)) {
      // Each evaluation makes another object.
      effects.push({ kind: 'write', place: ANYTHING });
    }
  };
  walk(root, false);
  return effects;
}

/** Whether the order of the two can matter. */
export function conflict(first: readonly Effect[], second: readonly Effect[]): boolean {
  return first.some((a) =>
    second.some(
      (b) =>
        a.kind !== 'use' &&
        b.kind !== 'use' &&
        (a.kind === 'write' || b.kind === 'write') &&
        (a.place === b.place || a.place === ANYTHING || b.place === ANYTHING),
    ),
  );
}
