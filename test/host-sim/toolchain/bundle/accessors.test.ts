import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as parts from '../../../../firmware/parts.js';
import { CHIPS } from '../../../../host-sim/scenario/schema/chips.js';
import { inlineAccessors } from '../../../../host-sim/toolchain/bundle/accessors.js';
import { bundle } from '../../../../host-sim/toolchain/bundle/bundle.js';
import { PARTS_IMPORT, valueSource } from '../../../../host-sim/toolchain/bundle/plan-source.js';

/** Inlines `call`, checks that the program still does the same, and gives the accessors that stayed calls. */
function leftBy(definitions, call) {
  const code = `(function () {
    const log = [];
    let counter = 0;
    const frame = { size: 3, bytes: new Uint8Array([1, 2, 3, 4]) };
    frame.halves = new Uint16Array(frame.bytes.buffer);
    function next() { log.push('next'); frame.size++; frame.bytes[0]++; return ++counter; }
    ${definitions}
    return JSON.stringify([(() => { ${call} })(), log, counter, frame]);
  })()`;
  const inlined = inlineAccessors(code, (name) => name !== 'theirs');
  expect(runInNewContext(inlined.code), call).toBe(runInNewContext(code));
  return inlined.left;
}

test.each([
  ['a read', 'const f = (x) => x.bytes[1];', 'return f(frame) * 2;'],
  ['an operand that needs brackets', 'const f = (x) => x * 2;', 'return f(1 + frame.size);'],
  ['one inside another', 'const g = (x) => x + 1; const f = (x) => g(x) * g(x);', 'return f(f(2));'],
  ['a call that is run once', 'const f = (x, v) => { x.bytes[1] = v; };', 'return f(frame, next());'],
  ['guards', 'const f = (x) => { if (x > 1) return 1; log.push(x); return 2; };', 'return [f(1), f(2)];'],
  ['a method', 'class A { /** @inline */ f(x) { return this.n + x; } }', 'const a = new A(); a.n = 1; return a.f(2);'],
  ["a parameter with a field's name", 'const f = (size) => frame.size + size;', 'return f(5);'],
])('inlines %s', (_, definitions, call) => {
  expect(leftBy(definitions, call)).toEqual([]);
});

test.each([
  ['run twice', 'const f = (x) => x + x;', 'return f(next());'],
  ['never run', 'const f = (x) => 1;', 'return f(next());'],
  ['run only sometimes', 'const f = (c, x) => c && x;', 'return f(0, next());'],
  ['run out of order', 'const f = (x, y) => y - x;', 'return f(next(), next());'],
  ['run after a read', 'const f = (x) => frame.size - x;', 'return f(next());'],
  ['read after a call', 'const f = (x) => next() + x;', 'return f(counter);'],
  [
    'read after a write to another view',
    'const f = (x) => { frame.bytes[0] = 9; return x; };',
    'return f(frame.halves[0]);',
  ],
  ['changed by a later one', 'const f = (x, y) => y - x;', 'let i = 1; return f(i, i++);'],
  ['made twice', 'const f = (x) => x === x;', 'return f([]);'],
  ['assigned to', 'const f = (x) => ++x;', 'let i = 1; return [f(i), i];'],
  ['missing', 'const f = (x, y) => y;', 'const y = 1; return f(2);'],
  ['given where a name of the body is taken', 'const f = (x) => frame.size + x;', 'const frame = 1; return f(frame);'],
  ['passed on for ever', 'const f = (x) => (x ? f(x - 1) : 7);', 'return f(2);'],
  [
    'for a method that two classes have',
    'class A { /** @inline */ f() { return 1; } } class B { f() { return 2; } }',
    'return new B().f();',
  ],
])('keeps the call if an argument would be %s', (_, definitions, call) => {
  expect(leftBy(definitions, call)).toEqual(['f']);
});

test("keeps a method whose name a user's object may have", () => {
  const definitions = 'class A { /** @inline */ theirs() { return 1; } }';
  expect(leftBy(definitions, 'return new A().theirs();')).toEqual(['theirs']);
});

test('any body with any arguments does what its call does', () => {
  const pieces = ['1', 'counter', 'next()', 'frame.size', 'frame.bytes[0]', 'frame.halves[0]'];
  const { body } = fc.letrec((tie) => ({
    body: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('a', 'b', 'a', 'b', ...pieces),
      fc.tuple(tie('body'), fc.constantFrom('-', '&&', '||', ','), tie('body')).map((each) => `(${each.join(' ')})`),
      fc.tuple(fc.constantFrom('frame.size', 'frame.bytes[0]'), tie('body')).map((each) => `(${each.join(' = ')})`),
    ),
  }));
  const argument = fc.constantFrom(...pieces);
  let inlined = 0;
  fc.assert(
    fc.property(body, argument, argument, (text, a, b) => {
      if (leftBy(`const f = (a, b) => ${text};`, `return f(${a}, ${b});`).length === 0) inlined++;
    }),
    { seed: 5, numRuns: 300 },
  );
  expect(inlined).toBeGreaterThan(60);
});

test('every accessor in the firmware is inlined at every call', async () => {
  const all = [...Object.values(parts), ...Object.values(CHIPS).map(({ driver }) => driver)];
  let left;
  await bundle(
    `${PARTS_IMPORT}
    import { Net } from 'firmware/app/net.js';
    import { WireCheck } from 'firmware/drivers/uart/wire-check.js';
    print(Net, WireCheck, ${valueSource(all)});`,
    { onUninlined: (names) => (left = names) },
  );
  expect(left).toEqual([]);
});
