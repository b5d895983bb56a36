import type { AnyNode, Program } from 'acorn';
import type { Scope } from 'eslint-scope';
import { MISSING_GLOBALS, MISSING_METHODS, MISSING_STATICS } from './missing.js';
import { readsExactly } from './numbers.js';
import { lateVariables } from './repairs.js';
import { parse, propertyName, scopesOf, visit } from './syntax.js';

export interface Fault {
  /** Characters from the start of the code. */
  at: number;
  message: string;
}

const UNKNOWN_SYNTAX: Partial<Record<AnyNode['type'], string>> = {
  PrivateIdentifier: '#private names',
  AssignmentPattern: 'default values',
  RestElement: 'rest parameters',
  SpreadElement: 'spread',
  ObjectPattern: 'destructuring',
  ArrayPattern: 'destructuring',
  ChainExpression: '?.',
  LabeledStatement: 'labels',
  StaticBlock: 'static blocks',
  TaggedTemplateExpression: 'tagged templates',
  AwaitExpression: 'await',
  ImportExpression: 'import()',
};

function syntaxFault(node: AnyNode): string | undefined {
  const lacks = (what: string | false | undefined): string | undefined =>
    what ? `Espruino has no ${what}` : undefined;
  switch (node.type) {
    case 'PropertyDefinition':
      return 'on Espruino all instances share a class field; assign it in the constructor';
    case 'Super':
      return 'on Espruino `super` can reach the wrong class';
    case 'Property':
    case 'MethodDefinition':
      return lacks(node.computed && 'computed keys');
    case 'BinaryExpression':
    case 'AssignmentExpression':
      return lacks(/^(\*\*=?|\?\?=|\|\|=|&&=)$/.test(node.operator) && node.operator);
    case 'FunctionDeclaration':
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return lacks((node.async && 'async functions') || (node.generator && 'generators'));
    case 'SwitchStatement':
      return lacks(node.cases.slice(0, -1).some((clause) => !clause.test) && '`case` after `default`');
    case 'SwitchCase':
      return node.consequent.some((statement) => statement.type === 'VariableDeclaration' && statement.kind !== 'var')
        ? 'on Espruino a declaration in a `case` outlives the `switch`; put it in braces'
        : undefined;
    case 'Literal':
      if (typeof node.value === 'number' && !readsExactly(node.raw!)) return `Espruino may misread ${node.raw}`;
      return lacks(node.bigint !== undefined && 'BigInt');
    case 'MemberExpression': {
      const path = node.object.type === 'Identifier' ? `${node.object.name}.${propertyName(node)}` : '';
      return lacks(MISSING_STATICS.has(path) && path);
    }
    case 'NewExpression': {
      const length = node.arguments.at(2);
      const isView = node.callee.type === 'Identifier' && /\d(Clamped)?Array$/.test(node.callee.name);
      return isView && length?.type === 'Literal' && length.value === 0
        ? 'on Espruino a view of length 0 runs to the end of its buffer; use subarray'
        : undefined;
    }
    default:
      return lacks(UNKNOWN_SYNTAX[node.type]);
  }
}

function statementFaults(program: Program, code: string): Fault[] {
  const faults: Fault[] = [];
  visit(program, (node) => {
    const message = syntaxFault(node);
    if (message) faults.push({ at: node.start, message });
    const isBareReturn = node.type === 'ReturnStatement' && code.slice(node.start, node.end) === 'return';
    if (isBareReturn && !/^\s*(}|$)/.test(code.slice(node.end))) {
      faults.push({ at: node.start, message: 'on Espruino `return` takes its value from the next line' });
    }
  });
  return faults;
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
  return calls
    .filter(({ name }) => MISSING_METHODS.has(name) && !defined.has(name))
    .map(({ at, name }) => ({ at, message: `Espruino has no ${name} method` }));
}

function scopeFaults(program: Program): Fault[] {
  const faults: Fault[] = [];
  const report = (node: unknown, message: string): unknown => faults.push({ at: (node as AnyNode).start, message });
  const { scopes, globalScope } = scopesOf(program);
  for (const { identifier } of globalScope!.through) {
    if (MISSING_GLOBALS.has(identifier.name)) report(identifier, `Espruino has no ${identifier.name}`);
  }
  for (const scope of scopes) {
    for (const { name, defs, references } of scope.variables) {
      if (!defs.length) continue;
      if (name === 'of') report(defs[0].name, 'on Espruino `of` is a keyword');
      if (!['FunctionName', 'ClassName', 'Variable'].includes(defs[0].type)) continue;
      const declaration = defs[0].node as AnyNode;
      const lateness = declaration.type === 'FunctionDeclaration' && followsCode(declaration, scope);
      for (const { identifier, from } of references) {
        const isDirect = from.variableScope === scope.variableScope;
        if ((identifier as AnyNode).start < declaration.start && (isDirect || lateness)) {
          report(identifier, `Espruino does not hoist, and ${name} is used before its declaration`);
        } else if (!isDirect && scope.type === 'for') {
          report(identifier, `on Espruino every closure sees the last value of the loop variable ${name}`);
        }
      }
    }
  }
  for (const { name, at } of [...lateVariables(program).values()].flat()) {
    faults.push({ at, message: `Espruino does not hoist, and ${name} may be used before its \`var\` has run` });
  }
  return faults;
}

/** Whether anything runs before a function's declaration, and so could call a function that needs it. */
function followsCode(declaration: AnyNode, scope: Scope): boolean {
  const block = scope.block as AnyNode;
  const body = 'params' in block ? block.body : block;
  if (body.type !== 'BlockStatement' && body.type !== 'Program') return false;
  return body.body.some(
    (statement) =>
      statement.start < declaration.start &&
      statement.type !== 'FunctionDeclaration' &&
      !(statement.type === 'VariableDeclaration' && statement.declarations.every(({ init }) => !init)),
  );
}

/** What in a piece of JavaScript Espruino lacks or gets wrong, in the order of the text. */
export function languageFaults(code: string): Fault[] {
  const program = parse(code);
  return [...statementFaults(program, code), ...methodFaults(program), ...scopeFaults(program)].sort(
    (a, b) => a.at - b.at,
  );
}
