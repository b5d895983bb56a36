import { expect, it } from 'vitest';
import { languageFaults } from '../../../../host-sim/toolchain/bundle/language.js';
import { MISSING_GLOBALS, MISSING_METHODS, MISSING_STATICS } from '../../../../host-sim/toolchain/bundle/missing.js';
import { runPrinting } from '../../../support/espruino.js';
import { lacksInterpreter } from '../../../support/outside.js';

it.each([
  ['class A { b = [] }', 'share a class field'],
  ['for (let i = 0; i < 2; i++) g(() => i)', 'last value of the loop variable i'],
  ['for (const x of a) g(function () { return x })', 'last value of the loop variable x'],
  ['function f() { return\n1 }', 'next line'],
  ['new Uint8Array(b, 4, 0)', 'length 0'],
  ['function f() { x = 1; var x }', 'x is used before'],
  ['function f() { return () => x++; var x }', 'before its `var` has run'],
  ['function f(a) { if (a) { var x = 1 } x = 2 }', 'before its `var` has run'],
  ['f(); function f() {}', 'f is used before'],
  ['function f() { g() } f(); function g() {}', 'g is used before'],
  ['x = .5', 'misread .5'],
  ['x = 1e-3', 'misread 1e-3'],
  ['x = 1e25', 'misread 1e25'],
  ['x = 18446744073709551616', 'misread'],
  ['class A { #a() {} }', '#private'],
  ['function f(a = 1) {}', 'default values'],
  ['function f(...a) {}', 'rest parameters'],
  ['f(...a)', 'spread'],
  ['const { a } = b', 'destructuring'],
  ['[a] = b', 'destructuring'],
  ['x = { [a]: 1 }', 'computed keys'],
  ['a?.b', '?.'],
  ['a ??= 1', '??='],
  ['a ||= 1', '||='],
  ['a ** 2', '**'],
  ['a: for (;;) break a', 'labels'],
  ['async function f() {}', 'async'],
  ['function* f() {}', 'generators'],
  ['switch (a) { default: case 1: }', '`case` after `default`'],
  ['switch (a) { case 1: let b }', 'outlives'],
  ['class A extends B { m() { super.m() } }', 'wrong class'],
  ['let of', 'keyword'],
  ['x = 1n', 'BigInt'],
  ...['Map', 'Set', 'Symbol', 'BigInt', 'RangeError'].map((name) => [`${name}()`, name]),
  ...['Math.imul', 'Math.clz32', 'Math.trunc', 'Object.freeze', 'Number.isInteger'].map((name) => [`${name}()`, name]),
  ['a.copyWithin(1)', 'copyWithin'],
  ['a.at(-1)', 'no at method'],
  ['Array.from(a)', 'Array.from'],
])('finds %s', (code, message) => {
  expect(languageFaults(code)[0]?.message).toContain(message);
});

it.each([
  'function f() { return g() } function g() { return 1e18 + 0xffffffff } f()',
  'function f(a) { if (a) { var x = 1; g(x) } for (var i = 0; i < 2; i++) g(i); return i }',
  'for (let i = 0; i < 2; i++) { const k = i; g(() => k) }',
  'x = { at(i) {} }; x.at(1)',
  'class Map {} x = new Map() ?? `${x}`',
  'function f(a) { if (a) return; switch (a) { case 1: { let b } default: return } }',
])('accepts %s', (code) => {
  expect(languageFaults(code)).toEqual([]);
});

it.skipIf(lacksInterpreter())('calls nothing missing that the real interpreter has', async () => {
  const methods = [...MISSING_METHODS].flatMap((name) => [`[].${name}`, `"a".${name}`]);
  const paths = [...[...MISSING_GLOBALS].map((name) => `global.${name}`), ...MISSING_STATICS, ...methods, '[].map'];
  const [present] = await runPrinting(`print(JSON.stringify(${JSON.stringify(paths)}.filter((path) => eval(path))))`);
  expect(present).toEqual(['[].map']);
});
