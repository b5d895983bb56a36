import type { AnyNode, Class, MethodDefinition } from 'acorn';
import { parse, propertyName, rewrite, visit, type Printer } from './syntax.js';

const BASE = '$base';

/** Anything else stays a class, for the language check to refuse. */
const isPlain = (node: Class): boolean =>
  node.body.body.every(
    (member) =>
      member.type === 'MethodDefinition' &&
      propertyName(member) !== undefined &&
      !member.value.async &&
      !member.value.generator &&
      !(member.static && member.kind !== 'method'),
  );

/**
 * Spells classes out as functions and prototypes, because Espruino gets `super` wrong in two ways. `super.method()`
 * looks above the object's class, not the method's, so in a class that has a subclass it calls itself for ever. And
 * while one `super()` runs, the `super()` of any object that it makes goes to the first one's ancestors.
 */
export function lowerClasses(code: string): string {
  const program = parse(code);
  /** For each `super`, the parent class and where its members are. Inner classes come later and overwrite. */
  const parents = new Map<AnyNode, { base: string; members: string }>();
  visit(program, (node) => {
    if ((node.type !== 'ClassDeclaration' && node.type !== 'ClassExpression') || !isPlain(node)) return;
    const base = node.superClass?.type === 'Identifier' ? node.superClass.name : BASE;
    for (const member of node.body.body as MethodDefinition[]) {
      const members = member.static ? base : `${base}.prototype`;
      visit(member, (inner) => inner.type === 'Super' && parents.set(inner, { base, members }));
    }
  });

  return rewrite(code, program, (node, printer) => {
    if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') {
      return isPlain(node) ? lowerClass(node, printer) : code.slice(node.start, node.end);
    }
    if (node.type === 'Super') return parents.get(node)?.members;
    if (node.type !== 'CallExpression') return undefined;
    const { callee } = node;
    const parent = parents.get(callee.type === 'MemberExpression' ? callee.object : callee);
    if (!parent) return undefined;
    const target = callee.type === 'Super' ? parent.base : printer.print(callee);
    return `${target}.call(${['this', ...node.arguments.map(printer.print)].join(',')})`;
  });
}

function lowerClass(node: Class, { print }: Printer): string {
  const name = node.id?.name ?? '$class';
  const base = node.superClass && (node.superClass.type === 'Identifier' ? node.superClass.name : BASE);
  let constructor = base ? `(){${base}.apply(this,arguments)}` : '(){}';
  let statics = '';
  const members = base ? [`__proto__:${base}.prototype`] : [];
  for (const member of node.body.body as MethodDefinition[]) {
    if (member.kind === 'constructor') constructor = print(member.value);
    else if (member.static)
      statics += `${name}[${JSON.stringify(propertyName(member))}]=function${print(member.value)};`;
    else members.push(print(member));
  }
  const prototype = members.length ? `${name}.prototype={${members.join(',')}};` : '';
  const text = `function ${name}${constructor}${prototype}${statics}`;
  if (node.type === 'ClassDeclaration' && base !== BASE) return text;
  const value = `(function(${BASE}){${text}return ${name}})(${base === BASE ? print(node.superClass!) : ''})`;
  return node.type === 'ClassDeclaration' ? `let ${name}=${value};` : `(${value})`;
}

/** Leaves out the methods with a `private` name that nothing in the code calls. Rollup cannot tell. */
export function dropUnusedMethods(code: string, isPrivate: (name: string) => boolean): string {
  const program = parse(code);
  const used = new Set<string | undefined>();
  visit(program, (node) => node.type === 'MemberExpression' && used.add(propertyName(node)));
  const shorter = rewrite(code, program, (node) => {
    const name = node.type === 'MethodDefinition' ? propertyName(node) : undefined;
    return name && isPrivate(name) && !used.has(name) ? '' : undefined;
  });
  return shorter.length < code.length ? dropUnusedMethods(shorter, isPrivate) : shorter;
}

/** Leaves out the methods that are named, each as `Class.method`. */
export function dropMethods(code: string, unwanted: readonly string[]): string {
  const program = parse(code);
  const dropped = new Set<AnyNode>();
  visit(program, (node) => {
    if (node.type !== 'ClassDeclaration') return;
    for (const member of node.body.body)
      if (unwanted.includes(`${node.id!.name}.${propertyName(member)}`)) dropped.add(member);
  });
  return rewrite(code, program, (node) => (dropped.has(node) ? '' : undefined));
}
