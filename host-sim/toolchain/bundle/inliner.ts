import type { AnyNode, Program } from 'acorn';
import { COMPRESS, check, minify } from './bundle.js';
import { callGraphOf, type CallGraph } from './call-graph.js';
import { repair } from './repairs.js';
import type { Step } from './stack.js';
import { isFunction, parse, propertyName, rewrite, scopesOf, visit, type Call, type FunctionNode } from './syntax.js';
import { TEMPORARY, canInline, unnest } from './unnest.js';

/** Gives every variable a name of its own, and every statement its semicolon, so that code can move. */
function untangle(code: string): string {
  const program = parse(code, true);
  const names = new Map<unknown, string>();
  const variables = scopesOf(program).scopes.flatMap((scope) => scope.variables.filter(({ defs }) => defs.length > 0));
  variables.forEach(({ identifiers, references }, index) => {
    for (const identifier of [...identifiers, ...references.map((use) => use.identifier)])
      names.set(identifier, `$${index}`);
  });
  const heads = new Set<AnyNode | null | undefined>();
  visit(program, (node) =>
    heads.add(node.type === 'ForStatement' ? node.init : 'left' in node ? node.left : undefined),
  );
  return rewrite(code, program, (node, { print, printInside }) => {
    if (node.type === 'Property' && node.shorthand) return `${code.slice(node.start, node.end)}:${print(node.value)}`;
    const needsSemicolon = /^(Expression|Return|Throw|Break|Continue|DoWhile)Statement|VariableDeclaration$/.test(
      node.type,
    );
    return needsSemicolon && !heads.has(node) ? printInside(node).replace(/;?$/, ';') : names.get(node);
  });
}

/** Inlines calls in a minified program, round after round. */
export class Inliner {
  program!: Program;
  graph!: CallGraph;
  private code!: string;
  private callCounts = new Map<FunctionNode, number>();
  /** The function around all others, and those directly in it, which see no other function's variables. */
  private outermost!: AnyNode;
  private movable = new Set<AnyNode>();
  /** The text of the functions that nothing was seen to call. An app may yet find them by a computed name. */
  private readonly spared = new Set<string>();
  /** The text of the calls that cannot leave their place, such as a loop's head. */
  private readonly stuck = new Set<string>();
  private temporaries = 0;

  constructor(minified: string) {
    this.load(untangle(minified));
    visit(
      this.program,
      (node) => isFunction(node) && !this.graph.reachable.has(node) && this.spared.add(this.textOf(node)),
    );
  }

  /** Characters that inlining adds: none, if the function has no other call. */
  growthOf({ callee }: Step): number {
    return this.callCounts.get(callee) === 1 ? 0 : callee.end - callee.start;
  }

  canInline({ caller, site, callee }: Step): boolean {
    const { graph } = this;
    const isCertain =
      site.type === 'CallExpression' && graph.callees.get(site)!.size === 1 && !graph.toBuiltIn.has(site);
    // The outermost function's variables would be kept for good.
    const isWorthIt = caller !== this.outermost && !this.stuck.has(this.textOf(site));
    return (
      isCertain && isWorthIt && propertyName(site.callee) !== 'apply' && this.movable.has(callee) && canInline(callee)
    );
  }

  /**
   * Inlines those of the calls that do not get in each other's way, the first by choice. It also unnests `others`.
   * Says whether anything changed.
   */
  round(steps: readonly Step[], others: readonly Call[] = []): boolean {
    const before = this.code;
    const calls = new Map<Call, FunctionNode | undefined>(others.map((site) => [site, undefined]));
    const [callers, callees] = [new Set<AnyNode>(), new Set<AnyNode>()];
    for (const { caller, site, callee } of steps) {
      // A function cannot be changed and copied in one round.
      if (callers.has(callee) || callees.has(caller)) continue;
      calls.set(site, callee);
      callers.add(caller);
      callees.add(callee);
    }
    const { code, inlined } = unnest(this.code, this.program, calls, () => `${TEMPORARY}${this.temporaries++}`);
    for (const [site, callee] of calls) if (callee && !inlined.has(site)) this.stuck.add(this.textOf(site));
    this.load(code);
    if (inlined.size > 0) this.load(this.withoutUncalled());
    return code !== before;
  }

  /** Minified again. Compressing makes it shorter, and nests its expressions anew. */
  async finish(compresses = false): Promise<string> {
    const code = await minify(this.code, {
      ecma: 2015,
      // Inlining can bring the use of a function before its declaration.
      compress: compresses ? COMPRESS : { defaults: false, hoist_funs: true },
      mangle: { reserved: ['of'] },
      format: { ascii_only: true },
    });
    return check(repair(code));
  }

  private textOf({ start, end }: AnyNode): string {
    return this.code.slice(start, end);
  }

  private load(code: string): void {
    this.code = code;
    this.program = parse(code, true);
    this.graph = callGraphOf(this.program);
    this.callCounts = new Map();
    for (const callees of this.graph.callees.values()) {
      for (const callee of callees) this.callCounts.set(callee, (this.callCounts.get(callee) ?? 0) + 1);
    }
    const [top, ...scopes] = scopesOf(this.program).scopes.filter(({ type }) => type === 'function');
    const inTop = scopes.filter(
      ({ upper, block }) => upper?.variableScope === top && block.type !== 'ArrowFunctionExpression',
    );
    this.outermost = top.block as AnyNode;
    this.movable = new Set(inTop.map(({ block }) => block as AnyNode));
  }

  private withoutUncalled(): string {
    const uses = new Map<string, number>();
    visit(this.program, (node) => node.type === 'Identifier' && uses.set(node.name, (uses.get(node.name) ?? 0) + 1));
    const isDead = (node: AnyNode): boolean =>
      isFunction(node) && !this.graph.reachable.has(node) && !this.spared.has(this.textOf(node));
    return rewrite(this.code, this.program, (node, { print, printInside }) => {
      if (node.type === 'FunctionDeclaration' && isDead(node)) {
        // A base class's constructor still carries the prototype.
        return uses.get(node.id!.name) === 1 ? '' : `var ${node.id!.name}={};`;
      }
      if (node.type !== 'ObjectExpression') return undefined;
      const kept = node.properties.filter((each) => !(each.type === 'Property' && each.method && isDead(each.value)));
      return kept.length < node.properties.length ? `{${kept.map(print).join()}}` : printInside(node);
    });
  }
}
