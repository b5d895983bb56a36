import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bundle } from '../../../../host-sim/toolchain/bundle/bundle.js';
import { exactNumber } from '../../../../host-sim/toolchain/bundle/numbers.js';
import { Expression, valueSource } from '../../../../host-sim/toolchain/bundle/plan-source.js';
import { OUTSIDE_NAMES } from '../../../../host-sim/toolchain/bundle/properties.js';
import { runPrinting } from '../../../support/espruino.js';
import { lacksInterpreter, root } from '../../../support/outside.js';

const FRAME = `import { Frame } from 'firmware/wire/frame.js';`;

function runOnNode(code) {
  const lines = [];
  runInNewContext(code, { print: (line) => lines.push(JSON.parse(line)) });
  return lines;
}

describe('bundle', () => {
  it("mangles the firmware's properties and says how, and leaves the entry's own alone", async () => {
    const { code, names } = await bundle(
      `${FRAME} print(JSON.stringify(Object.keys(new Frame(4)).concat(Object.keys({ mine: 1 }))));`,
    );
    const fields = ['size', 'halves', 'words', 'bytes', 'view'].map((name) => names.get(name));
    expect(runOnNode(code)).toEqual([[...fields, 'mine']]);
    expect(fields.every((name) => name.length <= 2)).toBe(true);
  });

  it('keeps a name that the caller lists or that user code mentions, even in a string', async () => {
    const { code } = await bundle(`${FRAME} import { peek } from 'app'; print(JSON.stringify(peek(new Frame(4))));`, {
      modules: {
        app: `export const peek = (frame) => [frame.size, frame[String('words')].length, Object.keys(frame)];`,
      },
      keep: ['view'],
    });
    const [[size, words, keys]] = runOnNode(code);
    expect([size, words]).toEqual([0, 1]);
    expect(keys.filter((key) => key.length > 2)).toEqual(['size', 'words', 'view']);
  });

  it("keeps every name that boards/ declares for Espruino's API", () => {
    const members = readFileSync(join(root, 'boards/espruino.d.ts'), 'utf8').matchAll(
      /^ +(?:readonly )?(\w+)\??[(:]/gm,
    );
    const names = [...members].map((match) => match[1]);
    expect(names).toContain('CRC32');
    expect(names.filter((name) => !OUTSIDE_NAMES.has(name))).toEqual([]);
  });

  it('holds only what the entry uses', async () => {
    const entry = `import { Random } from 'firmware/core/random.js'; import 'firmware/parts.js'; print(new Random([1, 2]).next());`;
    const whole = await bundle(entry);
    const pruned = await bundle(entry, { prune: true });
    expect(whole.code.length).toBeLessThan(600);
    expect([whole.names.has('below'), pruned.names.has('below')]).toEqual([true, false]);
    expect(runOnNode(pruned.code)).toEqual(runOnNode(whole.code));
  });

  it('refuses what Espruino lacks', async () => {
    await expect(bundle('print(new Map().size);')).rejects.toThrow('Espruino has no Map');
  });

  it('spells out text as text, in ASCII', async () => {
    const text = '"\'`${x}\\\n\u2028é€</script>*/';
    const { code } = await bundle(
      `print(JSON.stringify(${valueSource({ [text]: text, sum: new Expression('1+1') })}));`,
    );
    expect(code).toMatch(/^[ -~]+$/);
    expect(runOnNode(code)).toEqual([{ [text]: text, sum: 2 }]);
  });
});

/** Each gives another answer, or an error, when Espruino runs it as written. */
const TRAPS = {
  'a super call in a class that has a subclass': `
    class A { m(x) { return x + 'a'; } static s() { return 's'; } }
    class B extends A { m(x) { return super.m(x) + 'b'; } get g() { return 'g'; } static s() { return super.s() + 't'; } }
    class C extends B {}
    show([new C().m('>'), new C().g, B.s(), new C() instanceof A]);`,
  'a subclass made by a constructor that super() called': `
    class P { constructor() { this.p = 1; } }
    class Q extends P { constructor() { super(); this.q = 2; } }
    class A { constructor() { this.a = new Q(); } }
    const pick = () => A;
    show(new (class extends pick() { constructor() { super(); this.b = 3; } })());`,
  'a function used above its declaration': `show([twice(2), twice(3)]); function twice(x) { show(x); return 2 * x; }`,
  'a var after its use': `
    function inner() { function set() { late = show(1); return late; } return [set(), set()]; var late; }
    inner(); inner(); show(typeof late);`,
  'a var in a branch that is not taken': `
    function f(flag) { if (flag) { var x = show(0); } for (x = 0; x < 2; x++) show(x); }
    f(false); f(show); show(Object.keys(globalThis).filter((key) => key.length === 1));`,
  'a return that ends its function': `function f(n) { for (; n--; ) if (show(n) > 1) return; } f(2); f(show(1));`,
  '+= whose right side changes its left': `const o = { x: 1, m() { this.x = 10; return 1; } }; o.x += o.m(); show(o.x);`,
};

describe.skipIf(lacksInterpreter())('on the real interpreter', () => {
  it.each(Object.entries(TRAPS))('%s means what it does on Node', async (_, source) => {
    const entry = `function show(value) { print(JSON.stringify(value)); return 1; } ${source}`;
    const expected = runOnNode(`(() => { ${entry} })()`);
    const { code } = await bundle(entry);
    expect(await runPrinting(code)).toEqual(expected);
    expect(runOnNode(code)).toEqual(expected);
  });

  it('gets every number to the last bit', async () => {
    const doubles = fc.sample(fc.double({ min: 0, noNaN: true, noDefaultInfinity: true }), { seed: 1, numRuns: 200 });
    const literals = ['1e3', '1e9', '12e11', '1e18', '1e23', '123456789e15', '.1', '.7', '3.3', '1e-7', '0xffffffff'];
    literals.push(...doubles.map(String));
    const [words] = await runPrinting(
      `print(JSON.stringify([].slice.call(new Int32Array(new Float64Array([${literals.map(exactNumber)}]).buffer))))`,
    );
    expect(words).toEqual([...new Int32Array(Float64Array.from(literals, Number).buffer)]);
  });
});
