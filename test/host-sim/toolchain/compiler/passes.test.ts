// Each pass by itself, on programs of a few lines. None of this needs GCC.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { analyse } from '../../../../host-sim/toolchain/compiler/analyse.js';
import { compile } from '../../../../host-sim/toolchain/compiler/compile.js';
import { layOut } from '../../../../host-sim/toolchain/compiler/layout.js';
import { lower } from '../../../../host-sim/toolchain/compiler/lower.js';
import { OPERATORS, evaluate } from '../../../../host-sim/toolchain/compiler/operators.js';
import { COUNT } from '../../../../host-sim/toolchain/compiler/ranges.js';
import { takeSnapshot } from '../../../../host-sim/toolchain/compiler/snapshot.js';
import { Sources } from '../../../../host-sim/toolchain/compiler/sources.js';
import { State, pack } from '../../../../host-sim/toolchain/compiler/state.js';
import { joinAll, narrow, isTest, resultOf, typeOf } from '../../../../host-sim/toolchain/compiler/types.js';
import { root } from '../../../support/outside.js';

const BOARDS = [[5], [6], [700]];
const snapshotOf = (code) =>
  takeSnapshot(new Sources({ entry: code }), { entry: 'entry', globals: {}, boards: BOARDS });
const analysed = (code) => analyse(snapshotOf(code), new Map());
const resultIn = (code) => analysed(code).entries.get('f').result.type;
const operations = ({ blocks }) => blocks.flat().map(({ op, operator }) => operator ?? op);

describe('lowering', () => {
  const routineOf = (code) => lower(code, 'entry').blocks[0].find(({ op }) => op === 'function').routine;

  it('makes branches of a condition, and no values', () => {
    expect(operations(routineOf('function f(a, b) { if (a < b && !a) return a; }')).slice(0, 2)).toEqual([
      '<',
      'return',
    ]);
  });

  it.each([
    ['for (let i = 0; i < n; i++);', false],
    ['for (let i = 0; i < n; i++) i = 0;', true],
    ['while (n);', true],
  ])('counts the passes of `%s`: %s', (loop, isCounted) => {
    expect(operations(routineOf(`function f(n) { ${loop} }`)).includes('pass')).toBe(isCounted);
  });
});

describe('the snapshot', () => {
  it('is what JavaScript makes of the same start-up', () => {
    const code = `
      class A { constructor(n) { this.n = n; this.add = (m) => this.n + m; } twice() { return 2 * this.n; } }
      class B extends A { constructor(n) { super(n + 1); } twice() { return super.twice() + 1; } }
      let i = 1;
      const b = new B(i + (i = 10));
      const result = [b.twice(), b.add(i++ + i), [1, 2].map((x) => x * i), new Uint8Array([1, 258]).indexOf(2)];`;
    expect(snapshotOf(`${code} export { result };`).exports.result).toEqual(new Function(`${code} return result;`)());
  });

  it('leaves what follows from an unknown number to the board, with a check of each decision', () => {
    const { identify, exports } = snapshotOf(`
      export const o = { a: UNKNOWN[0] > 0 ? UNKNOWN[0] * 2 : 0, bytes: new Uint8Array(2) };
      o.bytes[1] = o.a;`);
    expect([exports.o.a, [...exports.o.bytes]]).toEqual([10, [0, 10]]);
    expect(operations(identify)).toEqual(expect.arrayContaining(['check', '*', 'set', 'setAt']));
  });
});

describe('the analysis', () => {
  it.each([
    ['return x & 255;', 0, 255],
    ['return x >= 0 && x < 10 ? x + 1 : 1;', 1, 10],
    ['let i = 0; while (i < 100) i += 1; return i & 0x3ff;', 0, 255],
    ['return Math.floor((x & 0xff) / 2);', 0, 127],
  ])('bounds `%s`', (body, low, high) => {
    expect(resultIn(`export function f(x) { ${body} }`).range).toMatchObject({ low, high });
  });

  it('leaves out what the settings rule out, even what it could not compile', () => {
    const code = 'const on = false; export function f() { return on ? [1].map(String) : 7; }';
    expect(resultIn(code)).toEqual(typeOf(7));
    expect(compile(code, { natives: {} }).c).toContain('return 7');
  });

  it('gives a statistic 64 bits, and a count that goes both ways 32', () => {
    const snapshot = snapshotOf(
      'export const o = { total: 0, held: 0 }; export function f(x) { o.total++; if (x) o.held++; else o.held--; }',
    );
    const { heap } = analyse(snapshot, new Map());
    expect(heap.field(snapshot.exports.o, 'total').range.high).toBeGreaterThan(2 ** 53);
    expect(heap.field(snapshot.exports.o, 'held').range).toMatchObject({ low: -COUNT, high: COUNT });
  });

  it('finds the functions that can call themselves', () => {
    const { recursive } = analysed(
      'function g(x) { return x > 0 ? g(x - 1) : h(); } function h() {} export function f(x) { g(x); }',
    );
    expect([...recursive].map(({ routine }) => routine.name)).toEqual(['g']);
  });

  it("has a type for every operator's result that holds JavaScript's own", () => {
    const number = fc.oneof(
      fc.integer({ min: -40, max: 40 }),
      fc.integer(),
      fc.constantFrom(0.5, -2.25, 2 ** 32, 2 ** 52, 1e18, Infinity, -Infinity),
    );
    const holds = ({ values, range }, value) =>
      typeof value === 'number'
        ? Number.isNaN(value) || (range.low <= value && value <= range.high)
        : values.has(value);
    const check = (operator, samples) => {
      const operands = samples.slice(0, OPERATORS[operator].length);
      const [types, given] = [operands.map((each) => joinAll(each.map(typeOf))), operands.map(([first]) => first)];
      const result = evaluate(operator, given);
      expect(holds(resultOf(operator, types), result)).toBe(true);
      if (isTest(operator))
        expect(narrow(operator, types, result).every((type, index) => holds(type, given[index]))).toBe(true);
    };
    const samples = fc.array(fc.array(number, { minLength: 1, maxLength: 3 }), { minLength: 3, maxLength: 3 });
    fc.assert(fc.property(fc.constantFrom(...Object.keys(OPERATORS)), samples, check), { seed: 3, numRuns: 20_000 });
  });
});

describe('the layout', () => {
  const code = `export const o = { fixed: 3, small: 1, next: null, time: Infinity, bytes: new Uint8Array([9, 8]) };
    export function f(x) { o.small = x & 7; o.next = o; o.time = x; return o.bytes[x] + o.fixed; }`;

  it('stores only the fields that change, each in the fewest bytes', () => {
    const fields = [...layOut(analysed(code)).fields].map(([{ name }, { storage }]) => `${name} ${storage}`);
    expect(fields).toEqual(['small u8', 'next ref', 'time i64']);
  });

  it('gives a state that reads back as it was written', () => {
    const snapshot = snapshotOf(code);
    const program = analyse(snapshot, new Map());
    const state = new State(layOut(program), program.heap);
    const twin = { fixed: 3, small: 0, next: 'other', time: 0, bytes: new Uint8Array(2) };
    state.readInto(state.initial(), snapshot.exports.o, twin);
    expect(twin).toEqual(snapshot.exports.o);
  });

  it('packs any state so that it unpacks whole', () => {
    const runs = fc.array(fc.tuple(fc.nat(600), fc.constantFrom(0, 0, 1, 255)), { maxLength: 8 });
    const check = (given) => {
      const bytes = Buffer.concat(given.map(([count, byte]) => Buffer.alloc(count, byte)));
      const [packed, unpacked] = [pack(bytes), Buffer.alloc(bytes.length)];
      for (let at = 0; packed[0] || packed[1];) {
        const [zeros, count] = packed.splice(0, 2);
        at += zeros + Buffer.from(packed.splice(0, count)).copy(unpacked, at + zeros);
      }
      expect(unpacked).toEqual(bytes);
    };
    fc.assert(fc.property(runs, check), { seed: 4 });
  });
});

describe('what cannot be compiled is refused at its line', () => {
  it.each([
    ['return [x];', 'an array allocates'],
    ['return () => x;', 'a closure allocates'],
    ['return new Uint8Array(x);', 'there is no `Uint8Array` after start-up'],
    ["return x ? 'a' : 'b';", 'it uses a string'],
    ['try { x++; } finally { x--; }', 'a TryStatement is not supported'],
    ['return list.push(x);', 'there is no `push` after start-up'],
    ['return x ? list : 1;', 'a value here can be a number or an object'],
    ['return (x ? null : false) === null;', 'it compares values of different kinds'],
    ['return (x / 3) % 2;', 'it takes the remainder of a fraction'],
  ])('%s', (body, reason) => {
    const code = `const list = [];\nexport function f(x) { ${body} }`;
    expect(() => compile(code, { natives: {} })).toThrow(`entry.js:2: cannot be compiled to machine code: ${reason}`);
  });

  it("in the project's own source, by the TypeScript's line", () => {
    const code = "import { ipText } from 'firmware/app/addresses.js'; export function f(x) { ipText(x); }";
    const line = readFileSync(join(root, 'firmware/app/addresses.ts'), 'utf8')
      .split('\n')
      .findIndex((text) => text.includes('ip >>> 24'));
    expect(() => compile(code, { natives: {} })).toThrow(`firmware/app/addresses.ts:${line + 1}: `);
  });

  it.each([
    ['if (UNKNOWN[0] & 1) UNKNOWN[0]++;', "what start-up does here depends on the board's serial number"],
    ['new Uint8Array(UNKNOWN[0]);', "this cannot depend on the board's serial number"],
    ['const a = new Uint8Array(70000); export function f(x) { return a[x]; }', "the node's state is 70,016 bytes"],
  ])('%s', (code, reason) => {
    expect(() => compile(code, { natives: {}, boards: BOARDS })).toThrow(reason);
  });
});
