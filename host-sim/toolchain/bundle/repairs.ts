import type { AnyNode, Program } from 'acorn';
import { exactNumber } from './numbers.js';
import { parse, rewrite, scopesOf, visit } from './syntax.js';

/** For each function body, the `var`s that could be used before their declaration has run, with their first use. */
export function lateVariables(program: Program): Map<AnyNode, { name: string; at: number }[]> {
  const late = new Map<AnyNode, { name: string; at: number }[]>();
  for (const scope of scopesOf(program).scopes) {
    const block = scope.block as AnyNode;
    const body = 'params' in block ? block.body : block;
    if (body.type !== 'BlockStatement' && body.type !== 'Program') continue;
    const statements = body.body.map((node) => (node.type === 'ForStatement' && node.init) || node);
    for (const { name, defs, references } of scope.variables) {
      const declaration = defs[0]?.parent as AnyNode | undefined;
      if (declaration?.type !== 'VariableDeclaration' || declaration.kind !== 'var') continue;
      const declarator = defs[0].node as AnyNode;
      const uses = references.filter((use) => !use.init).map((use) => (use.identifier as AnyNode).start);
      const at = Math.min(...uses);
      const certain = statements.includes(declaration) || isAlone(declaration, uses, body);
      if (!certain || at < declarator.start) late.set(body, [...(late.get(body) ?? []), { name, at }]);
    }
  }
  return late;
}

/** Whether every use is inside the block or loop that the declaration is directly part of. */
function isAlone(declaration: AnyNode, uses: number[], body: AnyNode): boolean {
  let alone = false;
  visit(body, (node, parent) => {
    if (node !== declaration || !parent || !/^(BlockStatement|For.*)$/.test(parent.type)) return;
    alone = uses.every((at) => at >= parent.start && at < parent.end);
  });
  return alone;
}

/** Directly in a function's body and before every use, `var` means what `const` does, and Espruino runs it sooner. */
function functionLevelDeclarations(program: Program): Set<AnyNode> {
  const found = new Set<AnyNode>();
  const usedEarly: AnyNode[] = [];
  for (const { type, variables } of scopesOf(program).scopes) {
    if (type !== 'function') continue;
    for (const { defs, references } of variables) {
      const declaration = defs[0]?.parent as AnyNode | undefined;
      if (declaration?.type !== 'VariableDeclaration') continue;
      found.add(declaration);
      const { start } = defs[0].node as AnyNode;
      if (references.some((use) => (use.identifier as AnyNode).start < start)) usedEarly.push(declaration);
    }
  }
  for (const declaration of usedEarly) found.delete(declaration);
  return found;
}

function hasEffect(root: AnyNode): boolean {
  let found = false;
  visit(root, (node) => (found ||= /^(Call|New|Assignment|Update)Expression$/.test(node.type)));
  return found;
}

/** The last step, after the minifier: puts right what is valid JavaScript and means something else to Espruino. */
export function repair(code: string): string {
  const program = parse(code);
  const late = lateVariables(program);
  const atFunctionLevel = functionLevelDeclarations(program);
  return rewrite(code, program, (node, { print, printInside }) => {
    const names = late.get(node)?.map(({ name }) => name);
    if (names) {
      const text = printInside(node);
      return node.type === 'Program' ? `var ${names.join()};${text}` : `{var ${names.join()};${text.slice(1)}`;
    }
    if (atFunctionLevel.has(node)) return printInside(node).replace(/^(const|let)/, 'var');
    // In code that compiled, `let` means the same, and it is shorter.
    if (node.type === 'VariableDeclaration' && node.kind === 'const') return printInside(node).replace('const', 'let');
    // Espruino stores a function without its last brace, and then looks for a value after a last `return`.
    if (node.type === 'ReturnStatement' && !node.argument) return 'return;';
    if (node.type === 'Literal' && typeof node.value === 'number') {
      const text = exactNumber(node.raw!);
      return code[node.end] === '.' ? `(${text})` : text;
    }
    // Espruino reads the left of `+=` after it has worked out the right, which may have changed it.
    if (
      node.type === 'AssignmentExpression' &&
      node.operator !== '=' &&
      hasEffect(node.right) &&
      !hasEffect(node.left)
    ) {
      return `${print(node.left)}=${print(node.left)}${node.operator.slice(0, -1)}(${print(node.right)})`;
    }
    return undefined;
  });
}
