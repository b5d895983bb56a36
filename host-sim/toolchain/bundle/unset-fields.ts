// The firmware reaches an optional part through a field that is null without it. An image that lacks the part should
// not pay for the test, nor for the code behind it.
import type { AnyNode, Program } from 'acorn';
import { parse, propertyName, rewrite, visit, type Printer } from './syntax.js';

/** What a field holds at most. Terser folds each further. */
type Nothing = 'null' | 'false' | 'void 0';

function nothingIn(node: AnyNode): Nothing | undefined {
  if (node.type === 'Literal' && (node.raw === 'null' || node.raw === 'false')) return node.raw;
  return node.type === 'UnaryExpression' && node.operator === 'void' && node.argument.type === 'Literal'
    ? 'void 0'
    : undefined;
}

/** The property that a node gives a value to, and that value if the code spells it out. */
function writeIn(node: AnyNode): [string | undefined, AnyNode?] {
  if (node.type === 'AssignmentExpression') return [propertyName(node.left), node.operator === '=' ? node.right : node];
  if (node.type === 'UpdateExpression') return [propertyName(node.argument)];
  if (node.type === 'Property') return [propertyName(node), node.value];
  return [node.type === 'MethodDefinition' || node.type === 'PropertyDefinition' ? propertyName(node) : undefined];
}

/** Tells of a property's name whether the program ever gives it a value. */
function unsetIn(program: Program, isOwn: (name: string) => boolean): (name: string) => Nothing | undefined {
  const written = new Map<string, Nothing | undefined>();
  visit(program, (node) => {
    const [name, value] = writeIn(node);
    // Copying a setting into a field of the same name gives that name nothing new.
    if (name === undefined || (value?.type === 'MemberExpression' && propertyName(value) === name)) return;
    const nothing = value && nothingIn(value);
    written.set(name, !written.has(name) || written.get(name) === nothing ? nothing : undefined);
  });
  return (name) => (!isOwn(name) ? undefined : written.has(name) ? written.get(name) : 'void 0');
}

const isPath = (node: AnyNode): boolean =>
  node.type === 'ThisExpression' ||
  node.type === 'Identifier' ||
  (node.type === 'MemberExpression' && !node.computed && isPath(node.object));

/** Whether a condition holds, where that is plain from the text. */
function truthOf(node: AnyNode): boolean | undefined {
  if (nothingIn(node)) return false;
  const inner = node.type === 'UnaryExpression' && node.operator === '!' ? truthOf(node.argument) : undefined;
  return inner === undefined ? undefined : !inner;
}

function branchTaken(node: AnyNode, { print }: Printer): string | undefined {
  if (node.type === 'IfStatement' || node.type === 'ConditionalExpression') {
    const truth = truthOf(node.test);
    if (truth === undefined) return undefined;
    const taken = truth ? node.consequent : node.alternate;
    return node.type === 'IfStatement' ? `{${taken ? print(taken) : ''}}` : `(${print(taken!)})`;
  }
  if (node.type !== 'LogicalExpression' || node.operator === '??') return undefined;
  const truth = truthOf(node.left);
  return truth === undefined ? undefined : `(${print(truth === (node.operator === '||') ? node.left : node.right)})`;
}

/**
 * Takes out each field that nothing sets, and the branches that depend on it. Only the bundle itself can set a field
 * whose name `isOwn`. The fields named in `absent` count as null whatever the code says.
 */
export function dropUnsetFields(code: string, isOwn: (name: string) => boolean, absent: readonly string[]): string {
  const program = parse(code);
  const unset = unsetIn(program, isOwn);
  const shorter = rewrite(code, program, (node, printer) => {
    const field = node.type === 'AssignmentExpression' ? node.left : node;
    const name = field.type === 'MemberExpression' ? propertyName(field) : undefined;
    const nothing = name === undefined ? undefined : absent.includes(name) ? 'null' : unset(name);
    if (nothing && isPath(field)) return nothing === 'void 0' ? `(${nothing})` : nothing;
    return branchTaken(node, printer);
  });
  return shorter === code ? code : dropUnsetFields(shorter, isOwn, absent);
}
