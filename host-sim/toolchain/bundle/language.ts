// What Espruino lacks or gets wrong. The linter holds the firmware's source to this, the compiler users' code, and the
// bundler every image.
import type { AnyNode, Program } from 'acorn';
import type { Scope } from 'eslint-scope';
import { MISSING_GLOBALS, MISSING_METHODS, MISSING_STATICS } from './missing.js';
import { readsExactly } from './numbers.js';
import { lateVariables } from './repairs.js';
import { parse, propertyName, scopesOf, visit } from './syntax.js';

export interface Rule {
  readonly message: string;
  /** Who puts it right, if anyone: the compiler of users' code, or the bundler, which sees all code. */
  readonly fixedBy?: 'compiler' | 'bundler';
}

export interface Fault extends Rule {
  /** Characters from the start of the code. */
  readonly at: number;
}

const lacks = (what: string, fixedBy?: Rule['fixedBy']): Rule => ({ message: `Espruino has no ${what}`, fixedBy });
const startOf = (node: unknown): number => (node as AnyNode).range![0];

const UNKNOWN_SYNTAX: Partial<Record<AnyNode['type'], Rule>> = {
  PrivateIdentifier: lacks('#private names'),
  LabeledStatement: lacks('labels'),
  AwaitExpression: lacks('async functions'),
  ImportExpression: lacks('import()'),
  AssignmentPattern: lacks('default values', 'compiler'),
  RestElement: lacks('rest parameters', 'compiler'),
  SpreadElement: lacks('spread', 'compiler'),
  ObjectPattern: lacks('destructuring', 'compiler'),
  ArrayPattern: lacks('destructuring', 'compiler'),
  ChainExpression: lacks('?.', 'compiler'),
  StaticBlock: lacks('static blocks', 'compiler'),
  TaggedTemplateExpression: lacks('tagged templates', 'compiler'),
  PropertyDefinition: {
    message: 'on Espruino all instances share a class field; assign it in the constructor',
    fixedBy: 'compiler',
  },
  Super: { message: 'on Espruino `super` can reach the wrong class', fixedBy: 'bundler' },
};

/** The rule that a node breaks by itself, if any. `code` is the whole text. */
export function syntaxFault(node: AnyNode, code: string): Rule | false | undefined {
  switch (node.type) {
    case 'Property':
    case 'MethodDefinition':
      return node.computed && lacks('computed keys', 'compiler');
    case 'BinaryExpression':
    case 'AssignmentExpression':
      return ['**', '**=', '??=', '||=', '&&='].includes(node.operator) && lacks(node.operator, 'compiler');
    case 'FunctionDeclaration':
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return node.async ? lacks('async functions') : node.generator && lacks('generators');
    case 'SwitchStatement':
      return node.cases.slice(0, -1).some((clause) => !clause.test) && lacks('`case` after `default`');
    case 'SwitchCase':
      return (
        node.consequent.some((statement) => statement.type === 'VariableDeclaration' && statement.kind !== 'var') && {
          message: 'on Espruino a declaration in a `case` outlives the `switch`; put it in braces',
          fixedBy: 'compiler',
        }
      );
    case 'ReturnStatement':
      return (
        code.slice(...node.range!) === 'return' &&
        !/^\s*(}|$)/.test(code.slice(node.range![1])) && {
          message: 'on Espruino `return` takes its value from the next line',
          fixedBy: 'compiler',
        }
      );
    case 'Literal':
      if (node.bigint !== undefined) return lacks('BigInt');
      return (
        typeof node.value === 'number' &&
        !readsExactly(node.raw!) && { message: `Espruino may misread ${node.raw}`, fixedBy: 'bundler' }
      );
    case 'MemberExpression': {
      const path = node.object.type === 'Identifier' ? `${node.object.name}.${propertyName(node)}` : '';
      return MISSING_STATICS.has(path) && lacks(path);
    }
    case 'NewExpression': {
      const length = node.arguments.at(2);
      const isView = node.callee.type === 'Identifier' && /\d(Clamped)?Array$/.test(node.callee.name);
      const isEmpty = isView && length?.type === 'Literal' && length.value === 0;
      return isEmpty && { message: 'on Espruino a view of length 0 runs to the end of its buffer; use subarray' };
    }
    default:
      return UNKNOWN_SYNTAX[node.type];
  }
}

export function syntaxFaults(program: Program, code: string): Fault[] {
  const faults: Fault[] = [];
  visit(program, (node) => {
    const rule = syntaxFault(node, code);
    if (rule) faults.push({ ...rule, at: node.start });
  });
  return faults;
}

/** The rule that a call of a built-in method breaks, if any. */
export function methodFault(name: string): Rule | false {
  return MISSING_METHODS.has(name) && lacks(`${name} method`);
}

/** With no types to go by, a method counts as built in unless the code defines one of its name. */
function methodFaults(program: Program): Fault[] {
  const defined = new Set<string | undefined>();
  const calls: { at: number; name: string }[] = [];
  visit(program, (node) => {
    if (node.type === 'AssignmentExpression') defined.add(propertyName(node.left));
    else if (node.type === 'CallExpression') calls.push({ at: node.start, name: propertyName(node.callee) ?? '' });
    else if (node.type !== 'MemberExpression') defined.add(propertyName(node));
  });
  return calls.flatMap(({ at, name }) => {
    const rule = !defined.has(name) && methodFault(name);
    return rule ? { ...rule, at } : [];
  });
}

/** The faults in how one scope's variables are used. */
export function variableFaults(scope: Scope): Fault[] {
  return scope.variables.flatMap(({ name, defs: [definition], references }): Fault[] => {
    if (!definition) return [];
    if (name === 'of') return [{ at: startOf(definition.name), message: 'on Espruino `of` is a keyword' }];
    if (!['FunctionName', 'ClassName', 'Variable'].includes(definition.type)) return [];
    const declaration = definition.node as AnyNode;
    const isLate = declaration.type === 'FunctionDeclaration' && followsCode(declaration, scope);
    return references.flatMap(({ identifier, from }): Fault[] => {
      const at = startOf(identifier);
      const isDirect = from.variableScope === scope.variableScope;
      if (at < startOf(declaration) && (isDirect || isLate)) {
        return [
          { at, message: `Espruino does not hoist, and ${name} is used before its declaration`, fixedBy: 'bundler' },
        ];
      }
      const message = `on Espruino every closure sees the last value of the loop variable ${name}`;
      return !isDirect && scope.type === 'for' ? [{ at, message, fixedBy: 'compiler' }] : [];
    });
  });
}

function scopeFaults(program: Program): Fault[] {
  const { scopes, globalScope } = scopesOf(program);
  const missing = globalScope!.through.filter(({ identifier }) => MISSING_GLOBALS.has(identifier.name));
  return [
    ...missing.map(({ identifier }) => ({ ...lacks(identifier.name), at: startOf(identifier) })),
    ...scopes.flatMap(variableFaults),
    ...[...lateVariables(program).values()].flat().map(({ name, at }): Fault => ({
      at,
      message: `Espruino does not hoist, and ${name} may be used before its \`var\` has run`,
      fixedBy: 'bundler',
    })),
  ];
}

/** Whether anything runs before a function's declaration, and so could call a function that needs it. */
function followsCode(declaration: AnyNode, scope: Scope): boolean {
  const block = scope.block as AnyNode;
  const body = 'params' in block ? block.body : block;
  if (body.type !== 'BlockStatement' && body.type !== 'Program') return false;
  return body.body.some(
    (statement) =>
      startOf(statement) < startOf(declaration) &&
      statement.type !== 'FunctionDeclaration' &&
      !(statement.type === 'VariableDeclaration' && statement.declarations.every(({ init }) => !init)),
  );
}

/** What in a piece of JavaScript Espruino lacks or gets wrong, in the order of the text. */
export function languageFaults(code: string): Fault[] {
  const program = parse(code);
  return [...syntaxFaults(program, code), ...methodFaults(program), ...scopeFaults(program)].sort(
    (a, b) => a.at - b.at,
  );
}
