import { parse as acornParse, type AnyNode, type Program } from 'acorn';
import { analyze, type ScopeManager } from 'eslint-scope';
import { KEYS as ESTREE_KEYS } from 'eslint-visitor-keys';

export type FunctionNode = Extract<AnyNode, { params: unknown }>;
export type Call = Extract<AnyNode, { type: 'CallExpression' | 'NewExpression' }>;

export const isFunction = (node: AnyNode): node is FunctionNode => 'params' in node;

export function parse(code: string, preserveParens = false): Program {
  return acornParse(code, { ecmaVersion: 'latest', sourceType: 'module', ranges: true, preserveParens });
}

export function scopesOf(program: Program): ScopeManager {
  return analyze(program as never, { ecmaVersion: 2022, sourceType: 'module' });
}

const KEYS: Readonly<Record<string, readonly string[]>> = { ...ESTREE_KEYS, ParenthesizedExpression: ['expression'] };

const isNode = (value: unknown): value is AnyNode => typeof (value as AnyNode | null)?.type === 'string';

/** In the order of the text. */
export function childrenOf(node: AnyNode): AnyNode[] {
  const children: AnyNode[] = [];
  let isSorted = true;
  const add = (value: unknown): void => {
    if (!isNode(value)) return;
    isSorted &&= children.length === 0 || children[children.length - 1].start <= value.start;
    children.push(value);
  };
  for (const key of KEYS[node.type]) {
    const value = node[key as keyof AnyNode] as unknown;
    if (Array.isArray(value)) value.forEach(add);
    else add(value);
  }
  return isSorted ? children : children.sort((a, b) => a.start - b.start);
}

/** Visits every node, keys and patterns included, a parent before its children. */
export function visit(node: AnyNode, visitor: (node: AnyNode, parent?: AnyNode) => void, parent?: AnyNode): void {
  visitor(node, parent);
  for (const child of childrenOf(node)) visit(child, visitor, node);
}

export interface Printer {
  /** A node's text after rewriting. */
  print(node: AnyNode): string;
  /** The same, but with only its descendants rewritten. */
  printInside(node: AnyNode): string;
}

/** The code with other text for each node that `replace` gives some for. */
export function rewrite(
  code: string,
  program: Program,
  replace: (node: AnyNode, printer: Printer) => string | undefined,
): string {
  const printer: Printer = {
    print: (node) => replace(node, printer) ?? printer.printInside(node),
    printInside(node) {
      let text = '';
      let at = node.start;
      for (const child of childrenOf(node)) {
        // A shorthand property's key and value are one piece of text.
        if (child.start < at) continue;
        text += code.slice(at, child.start) + printer.print(child);
        at = child.end;
      }
      return text + code.slice(at, node.end);
    },
  };
  return printer.print(program);
}

/** The name of the property that a node reads, writes or defines, where the code spells it out. */
export function propertyName(node: AnyNode): string | undefined {
  if (
    node.type !== 'MemberExpression' &&
    node.type !== 'Property' &&
    node.type !== 'MethodDefinition' &&
    node.type !== 'PropertyDefinition'
  ) {
    return undefined;
  }
  const key = node.type === 'MemberExpression' ? node.property : node.key;
  if (key.type === 'Literal') return typeof key.value === 'string' ? key.value : undefined;
  return key.type === 'Identifier' && !node.computed ? key.name : undefined;
}
