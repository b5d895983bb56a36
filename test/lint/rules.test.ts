import { join } from 'node:path';
import { ESLint } from 'eslint';
import { describe, expect, it } from 'vitest';
import { root } from '../support/outside.js';

const eslint = new ESLint({ cwd: root });

async function complaints(rule, code, folder = 'firmware/nodes') {
  const [{ messages }] = await eslint.lintText(code, { filePath: join(root, folder, 'sample.ts') });
  expect(messages.filter(({ fatal }) => fatal)).toEqual([]);
  return messages.filter(({ ruleId }) => ruleId === `espruino/${rule}`).map(({ message }) => message);
}

describe('language', () => {
  it.each([
    ['class A { b = 1; }', 'share a class field'],
    ['class A extends B { m() { return class { constructor() {} }; } }', 'declare its constructor'],
    ['for (let i = 0; i < 2; i++) g(() => i);', 'last value of the loop variable i'],
    ['function f() { return\n1; }', 'next line'],
    ['new Uint16Array(b, 3);', 'unaligned'],
    ['new Uint8Array(b, 4, n);', 'length 0'],
    ['new Uint8Array(b, 4, 0);', 'length 0'],
    ['var a;', 'hoist `var`'],
    ['f(); function f() {}', 'f is used before'],
    ['a = 0.5;', 'fractional'],
    ['a = 1.5e9;', 'fractional'],
    ['Math.round(a);', 'rounds'],
    ['Math.random();', 'random stream'],
    ['class A { #a() {} }', '#private'],
    ['class A { static {} }', 'static blocks'],
    ['function f(a = 1) {}', 'default values'],
    ['function f(...a) {}', 'rest parameters'],
    ['f(...a);', 'spread'],
    ['const { a } = b;', 'destructuring'],
    ['[a] = b;', 'destructuring'],
    ['a = { [b]: 1 };', 'computed keys'],
    ['a?.b;', '?.'],
    ['a ??= 1;', '??='],
    ['a ||= 1;', '||='],
    ['a ** 2;', '**'],
    ['a **= 2;', '**'],
    ['a: for (;;) break a;', 'labels'],
    ['async function f() {}', 'async'],
    ['function* f() {}', 'generators'],
    ['f`a`;', 'tagged'],
    ['switch (a) { default: case 1: }', 'after `default`'],
    ['switch (a) { case 1: let b; }', 'outlives'],
    ['a[-1];', 'negative index'],
    ['enum A { B }', 'const enum'],
    ['a = 1n;', 'BigInt'],
    ['a.copyWithin(1);', 'copyWithin'],
    ...['Math.imul', 'Math.clz32', 'Math.trunc', 'Object.freeze', 'Number.isInteger'].map((name) => [name, name]),
  ])('rejects %s', async (code, message) => {
    for (const folder of ['firmware/wire', 'boards']) {
      expect(await complaints('language', code, folder)).toEqual([expect.stringContaining(message)]);
    }
    expect(await complaints('language', code, 'host-sim')).toEqual([]);
  });

  it('accepts what works', async () => {
    const code = `
      interface Spi { put(...bytes: number[]): void }
      const enum Time { Second = 1e9, Mask = 0xe0 }
      function later() { for (const x of new Uint16Array(b, 2, 4)) if (x) return; }
      class A extends B { c: number; constructor(readonly d: Later) { super(); } get e() { return later() ?? \`\${1}\`; } }
      class Later {}`;
    expect(await complaints('language', code)).toEqual([]);
  });
});

describe('globals', () => {
  it.each(['Map', 'Set', 'Symbol', 'BigInt', 'RangeError', 'Buffer', 'Date'])('rejects %s on a board', async (name) => {
    for (const folder of ['firmware/wire', 'boards']) {
      expect(await complaints('globals', `${name}();`, folder)).toEqual([expect.stringContaining(name)]);
    }
  });

  it.each(['E.sum([]);', 'setTimeout(() => {}, 1);', 'declare const SPI1: object;'])(
    'allows %s in boards/ only',
    async (code) => {
      expect(await complaints('globals', code)).toHaveLength(1);
      expect(await complaints('globals', code, 'boards')).toEqual([]);
    },
  );

  it('accepts types and what both engines have', async () => {
    expect(await complaints('globals', 'const a: ArrayLike<number> = new Uint8Array(Math.max(1, 2));')).toEqual([]);
  });
});

describe('allocation', () => {
  const LASTING = ['new A()', 'new Uint8Array(4)', '[1]', '({})', '() => 1', '/a/', 'a.concat(b)', 'a.push(1)'];
  const SHORT_LIVED = ['a.subarray(1)', 'new Uint8Array(a, 1)', '`${a}`', 'a + "b"', 'String(a)', 'for (b of a)'];

  it.each([...LASTING, ...SHORT_LIVED])('allows %s at start-up only', async (code) => {
    const startUp = `${code};
      class B { constructor() { ${code}; a.forEach(() => { ${code}; }); } /** @allocates at start-up */ m() { ${code}; } }
      /** Text.\n * @allocates at start-up\n */ export function f() { ${code}; }`;
    expect(await complaints('allocation', startUp)).toEqual([]);
    for (const later of [
      `function f() { ${code}; }`,
      `class B { m() { ${code}; } }`,
      `class B { constructor() { timer(() => { ${code}; }); } }`,
      `/** @allocates at start-up */ function f() { return () => { ${code}; }; }`,
      `/** @allocates */ function f() { ${code}; }`,
    ]) {
      expect(await complaints('allocation', later), later).toHaveLength(1);
      expect(await complaints('allocation', later, 'boards'), later).toHaveLength(LASTING.includes(code) ? 1 : 0);
    }
  });

  it('follows a call to a function that allocates', async () => {
    const code = 'class A { m() { this.make(); } /** @allocates at start-up */ make() { return []; } }';
    expect(await complaints('allocation', code)).toEqual([expect.stringContaining('this.make')]);
  });
});

it.each([
  ['firmware/nodes', '../protocols/a.js', 0],
  ['firmware/core', '../wire/a.js', 0],
  ['firmware/drivers', '../access/a.js', 0],
  ['firmware', './nodes/a.js', 0],
  ['boards', '../firmware/nodes/a.js', 0],
  ['host-sim/cli', 'commander', 0],
  ['firmware/wire', '../tables/a.js', 1],
  ['firmware/protocols', '../nodes/a.js', 1],
  ['firmware/drivers', '../nodes/a.js', 1],
  ['firmware/access', '../protocols/a.js', 1],
  ['firmware/nodes', '../drivers/a.js', 1],
  ['firmware/nodes', '../parts.js', 1],
  ['firmware/nodes', '../../boards/a.js', 1],
  ['firmware/nodes', 'node:fs', 1],
  ['firmware/new', '../wire/a.js', 1],
  ['boards', '../host-sim/a.js', 1],
  ['host-sim/cli', '../../test/a.js', 1],
  ['host-sim/sim/run', '../network/a.js', 0],
  ['host-sim/sim/network/nic', '../a.js', 0],
  ['host-sim/sim/run', 'node:fs', 0],
  ['host-sim/sim/network', '../run/a.js', 1],
  ['host-sim/scenario', './access/a.js', 1],
  ['host-sim/models/media', '../../sim/network/a.js', 1],
  ['host-sim/models/new', '../engine/a.js', 1],
  ['host-sim/scenario/plan', 'node:fs', 1],
  ['host-sim/models/engine', 'crypto', 1],
])('an import in %s of %s draws %i complaints', async (folder, source, count) => {
  for (const code of [`import type { A } from '${source}';`, `export * from '${source}';`]) {
    expect(await complaints('imports', code, folder)).toHaveLength(count);
  }
});

it('what runs in a browser takes only types from a folder that needs Node', async () => {
  const from = "{ A } from '../../capture/a.js';";
  expect(await complaints('imports', `import ${from}`, 'host-sim/sim/network')).toHaveLength(1);
  expect(await complaints('imports', `import type ${from}`, 'host-sim/sim/network')).toEqual([]);
});

it.each(['frame.halves[6];', 'frame.view.getInt32(26);', "import { IpField } from '../wire/ipv4.js';"])(
  '%s is allowed only in firmware/wire/',
  async (code) => {
    const rulesIn = async (folder) =>
      (await eslint.lintText(code, { filePath: join(root, folder, 'sample.ts') }))[0].messages.map(
        ({ ruleId }) => ruleId,
      );
    expect(await rulesIn('firmware/nodes')).toContain('no-restricted-syntax');
    expect(await rulesIn('firmware/wire')).not.toContain('no-restricted-syntax');
  },
);
