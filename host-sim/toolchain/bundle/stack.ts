// How much of the processor's stack Espruino needs for a program. It interprets by recursive descent, so every call and
// every level of nesting in the text takes stack, whether that text runs or is skipped.
import type { AnyNode, Program } from 'acorn';
import { callGraphOf, type CallGraph } from './call-graph.js';
import { childrenOf, isFunction, parse, propertyName, type Call, type FunctionNode } from './syntax.js';

/** Bytes, measured on the emulator with Espruino 2v29. Where the boards differ, this is the most. */
const STACK = {
  /** From the stack's top to a built-in function that an event's callback calls in its first statement. */
  event: 1384,
  /** The same for the boot code, and for a function that a line of `etherling console` calls. */
  boot: 1280,
  console: 2200,
  /** From such a place in one function to the same in a function that it calls. */
  call: 320,
  new: 352,
  throughCall: 816,
  throughIteration: 856,
  /** What a built-in function takes beyond that place, and what the console's callbacks take to print a row. */
  builtIn: 160,
  consoleCallback: 2200,
  /** Reading a name or a number takes less. */
  plainValue: -96,
} as const;

/** The built-in functions that take more than most. */
const DEEP_BUILT_INS: Readonly<Record<string, number>> = {
  send: 400,
  write: 352,
  setup: 240,
  setWatch: 240,
  digitalWrite: 300,
  digitalPulse: 300,
  stringify: 640,
  print: 400,
  /** A native image's machine code. */
  machine: 840,
};

/** What reading `child` takes beyond reading its parent. */
function nesting(parent: AnyNode, child: AnyNode, isBuiltInCall: boolean): number {
  // The braces of an `if` or a loop cost less than others.
  const braces = child.type === 'BlockStatement' ? 120 : 0;
  switch (parent.type) {
    case 'ReturnStatement':
      return -24;
    case 'VariableDeclarator':
      return 16;
    case 'BlockStatement':
      return 120;
    case 'IfStatement':
      return (braces ? 72 : 32) - braces;
    case 'ForStatement':
    case 'ForOfStatement':
    case 'ForInStatement':
      return (braces ? 216 : 176) - braces;
    case 'WhileStatement':
    case 'DoWhileStatement':
      return (braces ? 144 : 104) - braces;
    case 'TryStatement':
    case 'CatchClause':
      return 64 - braces;
    case 'SwitchStatement':
      return 48;
    case 'AssignmentExpression':
      return child === parent.right ? 24 : 0;
    case 'ConditionalExpression':
      return child === parent.test ? 0 : 24;
    case 'BinaryExpression':
    case 'LogicalExpression':
      return child === parent.right ? 120 : 0;
    case 'UnaryExpression':
      return /^\w/.test(parent.operator) ? 160 : 24;
    case 'UpdateExpression':
      return 24;
    case 'ParenthesizedExpression':
      return 104;
    case 'MemberExpression':
      return parent.computed && child === parent.property ? 120 : 0;
    case 'ArrayExpression':
      return 136;
    case 'ObjectExpression':
      return 200;
    case 'TemplateLiteral':
      return 320;
    case 'CallExpression':
    case 'NewExpression':
      return child === parent.callee ? 0 : (isBuiltInCall ? 344 : 280) + (parent.type === 'NewExpression' ? 32 : 0);
    default:
      return 0;
  }
}

/** One call on the way to a deepest place. */
export interface Step {
  readonly caller: FunctionNode | Program;
  readonly site: Call;
  readonly callee: FunctionNode;
}

export interface Depth {
  readonly bytes: number;
  readonly path: readonly Step[];
}

/** A function by itself: the most that it takes without calling another, and where each of its calls stands. */
interface Shape {
  bytes: number;
  readonly sites: Map<Call, number>;
}

function shapeOf(code: FunctionNode | Program, graph: CallGraph, longestRead: number): Shape {
  const shape: Shape = { bytes: STACK.plainValue, sites: new Map() };
  const walk = (node: AnyNode, depth: number): void => {
    const isCall = node.type === 'CallExpression' || node.type === 'NewExpression';
    const isBuiltIn =
      isCall && (graph.toBuiltIn.has(node) || graph.throughBuiltIn.has(node) || graph.toConsole.has(node));
    shape.bytes = Math.max(shape.bytes, depth + (isBuiltIn ? builtInBytes(node, graph) : STACK.plainValue));
    if (isCall && isBlockRead(node)) shape.bytes = Math.max(shape.bytes, depth + DEEP_BUILT_INS.send + longestRead);
    if (isCall && graph.callees.has(node)) shape.sites.set(node, depth + callBytes(node, graph));
    if (!isFunction(node)) for (const child of childrenOf(node)) walk(child, depth + nesting(node, child, isBuiltIn));
  };
  if (code.type === 'Program') walk(code, 0);
  else if (code.body.type === 'BlockStatement') for (const statement of code.body.body) walk(statement, 0);
  else walk(code.body, -24);
  return shape;
}

/** `SPI.send` keeps a copy of its reply on the stack. A reply is long where the code takes a view of it. */
function isBlockRead({ callee }: Call): boolean {
  return (
    callee.type === 'MemberExpression' && propertyName(callee) === 'subarray' && callee.object.type === 'CallExpression'
  );
}

function callBytes(site: Call, graph: CallGraph): number {
  if (graph.throughBuiltIn.has(site)) return graph.toBuiltIn.has(site) ? STACK.throughIteration : STACK.throughCall;
  return site.type === 'NewExpression' ? STACK.new : STACK.call;
}

function builtInBytes(site: Call, graph: CallGraph): number {
  if (graph.toConsole.has(site)) return STACK.consoleCallback;
  const { callee } = site;
  const name = callee.type === 'Identifier' ? callee.name : (propertyName(callee) ?? '');
  return Object.hasOwn(DEEP_BUILT_INS, name) ? DEEP_BUILT_INS[name] : STACK.builtIn;
}

/** The deepest way down from the start and from each entry, the deepest first. Recursion is counted once. */
export function depthsOf(program: Program, graph: CallGraph, longestRead: number): Depth[] {
  const shapes = new Map<AnyNode, Shape>();
  const known = new Map<AnyNode, Depth>();
  const open = new Set<AnyNode>();
  let cuts = 0;

  const below = (caller: FunctionNode | Program): Depth => {
    if (known.has(caller)) return known.get(caller)!;
    const shape = shapes.get(caller) ?? shapes.set(caller, shapeOf(caller, graph, longestRead)).get(caller)!;
    const cutsBefore = cuts;
    let deepest: Depth = { bytes: shape.bytes, path: [] };
    open.add(caller);
    for (const [site, bytes] of shape.sites) {
      for (const callee of graph.callees.get(site)!) {
        if (open.has(callee)) cuts++;
        const inner = open.has(callee) ? undefined : below(callee);
        if (!inner || bytes + inner.bytes <= deepest.bytes) continue;
        deepest = { bytes: bytes + inner.bytes, path: [{ caller, site, callee }, ...inner.path] };
      }
    }
    open.delete(caller);
    // Inside a cycle the answer depends on the way in.
    if (cuts === cutsBefore) known.set(caller, deepest);
    return deepest;
  };

  const from = (code: FunctionNode | Program, base: number): Depth => {
    const { bytes, path } = below(code);
    return { bytes: base + bytes, path };
  };
  const entries = [...graph.entries].map(([code, entry]) => from(code, STACK[entry]));
  return [from(program, STACK.boot), ...entries].sort((a, b) => b.bytes - a.bytes);
}

/** The most bytes of stack that an image needs, without any interrupt's. `longestRead` is the bytes of one SPI read. */
export function stackOf(code: string, longestRead: number): number {
  const program = parse(code, true);
  return depthsOf(program, callGraphOf(program), longestRead)[0].bytes;
}
