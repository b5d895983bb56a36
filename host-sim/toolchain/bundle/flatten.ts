// Two ways to fit a small board without giving anything up. Both inline calls, which makes the code a little slower:
// Espruino has to read through a rare case that has moved into a busy function.
import type { Program } from 'acorn';
import type { Inliner } from './inliner.js';
import { depthsOf, type Step } from './stack.js';
import { isFunction, visit, type FunctionNode } from './syntax.js';

const MOST_ROUNDS = 40;
/** About the bytes of stack that one inlined call saves. */
const BYTES_PER_CALL = 300;
/** Characters. A longer function is inlined only at its one call. */
const LONGEST_COPY = 400;

/** Brings a program's need of stack down to `budget` bytes, or as near as it can. */
export function flatten(inliner: Inliner, budget: number, longestRead: number): void {
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const tooDeep = depthsOf(inliner.program, inliner.graph, longestRead).filter(({ bytes }) => bytes > budget);
    const steps = tooDeep.flatMap(({ bytes, path }) => {
      const possible = path.filter((step) => inliner.canInline(step) && inliner.growthOf(step) <= LONGEST_COPY);
      // A path's deeper end is its rarer part, where inlining slows the fewest frames.
      const cheapest = possible.reverse().sort((a, b) => inliner.growthOf(a) - inliner.growthOf(b));
      return cheapest.slice(0, Math.ceil((bytes - budget) / BYTES_PER_CALL));
    });
    // Statements in place of nested expressions may be enough, so the first round inlines nothing.
    const sites = tooDeep.flatMap(({ path }) => path.map(({ site }) => site));
    if (tooDeep.length === 0 || (!inliner.round(round === 0 ? [] : steps, sites) && round > 0 && steps.length === 0))
      return;
  }
}

/** Inlines functions at their only call, the shortest first, until `blocksOf` the program has fallen by `wanted`. */
export function mergeFunctions(
  inliner: Inliner,
  wanted: number,
  blocksOf: (code: Program | FunctionNode) => number,
): void {
  const goal = blocksOf(inliner.program) - wanted;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const candidates = callsOf(inliner)
      .filter((step) => inliner.growthOf(step) === 0 && inliner.canInline(step))
      .sort((a, b) => lengthOf(a) - lengthOf(b));
    const steps: Step[] = [];
    for (let missing = blocksOf(inliner.program) - goal; missing > 0 && candidates.length > 0;) {
      steps.push(candidates.shift()!);
      missing -= blocksOf(steps.at(-1)!.callee);
    }
    if (steps.length === 0) return;
    inliner.round(steps);
  }
}

const lengthOf = ({ callee }: Step): number => callee.end - callee.start;

function callsOf({ program, graph }: Inliner): Step[] {
  const functions: FunctionNode[] = [];
  visit(program, (node) => isFunction(node) && functions.push(node));
  return [...graph.callees].flatMap(([site, callees]) => {
    const caller = functions.findLast(({ start, end }) => start <= site.start && site.end <= end) ?? program;
    return [...callees].map((callee) => ({ caller, site, callee }));
  });
}
