// Small programs as Thumb code on the emulated core, with JavaScript itself as the judge.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BareCore } from '../../../../host-sim/sim/verify/native/bare-core.js';
import { replayCode } from '../../../../host-sim/sim/verify/native/replay-code.js';
import { compile } from '../../../../host-sim/toolchain/compiler/compile.js';
import { REPLAY_NATIVES } from '../../../../host-sim/toolchain/compiler/natives.js';
import { compiledRig, lacksCompiler } from '../../../support/compiled.js';
import { arp, station } from '../../../support/frames.js';

/** `body` has the inputs `x` and `y`, and tells its results by `say`. Each run gives those, and then whether it ended. */
async function machine(body, start = '') {
  const entry = `${start}
    const lent = new Uint8Array(4);
    const say = (value) => callHost(0, 0, value);
    export function input() { takeInput(lent); const x = inputValue(0), y = inputValue(1); ${body} }`;
  const { bytes, state } = await replayCode(compile(entry, { natives: REPLAY_NATIVES, boards: [[0, 0]] }));
  let inputs, said;
  const core = new BareCore(bytes, state.layout.size, {
    takeInput: () => inputs,
    call: (values) => said.push(values[2]),
  });
  core.startUp([0, 0]);
  return (...given) => {
    [inputs, said] = [given, []];
    const hasEnded = core.takeInputs();
    return [...said, hasEnded];
  };
}

/** Operands of every representation. */
const LEAVES = {
  byte: 'x & 255',
  int: 'y | 0',
  unsigned: 'x >>> 0',
  time: '(x >>> 0) * 65536 + (y & 0xffff)',
  flag: 'x > y',
  fraction: '(y | 0) / 7',
  far: 'x & 1 ? Infinity : (y >>> 0) - 1e18',
  maybe: 'y & 1 ? null : x | 0',
};

const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { depthSize: 'small', maxDepth: 3 },
    fc.constantFrom(...Object.keys(LEAVES), '3', '-1', '1e9', '65535'),
    fc
      .tuple(
        tie('expression'),
        fc.constantFrom('+', '-', '&', '|', '^', '<<', '>>', '>>>', '<', '>='),
        tie('expression'),
      )
      .map((parts) => `(${parts.join(' ')})`),
    fc
      .tuple(fc.constantFrom('min', 'max'), tie('expression'), tie('expression'))
      .map(([name, a, b]) => `Math.${name}(${a}, ${b})`),
    fc.tuple(tie('expression'), tie('expression'), tie('expression')).map(([a, b, c]) => `(${a} ? +${b} : ${c} * 1)`),
    fc
      .tuple(fc.constantFrom('floor', 'ceil'), tie('expression'), fc.constantFrom('8', '1000', '(byte + 1)'))
      .map(([name, a, b]) => `Math.${name}(${a} / ${b})`),
    fc
      .tuple(fc.constantFrom('int', 'unsigned', 'time'), fc.constantFrom('% 65535', '% (byte + 1)', '* byte', '* 1e9'))
      .map((parts) => `(${parts.join(' ')})`),
    fc.constantFrom(
      'Math.floor(((x & 0x7fffffff) / 0x80000000) * 2e9)',
      'Math.abs(int)',
      '(maybe === int)',
      '!fraction',
      '~time',
    ),
  ),
}));

describe.skipIf(lacksCompiler())('compiled code', () => {
  it('does random arithmetic as JavaScript does', async () => {
    // One term may be infinite, since two could make NaN, at which compiled code stops.
    const expressions = fc
      .sample(expression, { seed: 5, numRuns: 400 })
      .filter((text) => text.length > 9 && text.split('far').length < 3);
    const leaves = Object.entries(LEAVES).map(([name, text]) => `const ${name} = ${text};`);
    const body = [
      ...leaves,
      ...expressions.map((text) => `say(Math.floor(Math.max(-4e18, Math.min(${text}, 4e18))));`),
    ].join('\n');
    const [run, reference] = [await machine(body), new Function('x', 'y', 'say', body)];
    for (const [x, y] of fc.sample(fc.tuple(fc.integer(), fc.integer()), { seed: 6, numRuns: 150 })) {
      const expected = [];
      reference(x, y, (value) => expected.push(value + 0));
      const got = run(x, y);
      expect(
        expressions.filter((_, index) => got[index] !== expected[index]),
        `x = ${x}, y = ${y}`,
      ).toEqual([]);
    }
  });

  it('stops at whatever JavaScript would throw at, give undefined for, or never end', async () => {
    const run = await machine(
      `const n = y | 0;
       if (x === 0) say(table[n]);
       if (x === 1) view.setInt32(n, 1);
       if (x === 2) say((n ? box : null).value);
       if (x === 3) for (let i = n; i; ) if (i > 0) i = 0;
       if (x === 4) say(down(n & 0xffff));
       if (x === 5) fillBytes(table, 1, n, 0);
       if (x === 6) say(7 % n);`,
      `const table = new Uint8Array([4, 5]), view = new DataView(new ArrayBuffer(8)), box = { value: 6 };
       function down(n) { return n ? (down(n - 1) * 3) ^ down(0) : 0; }`,
    );
    const cases = [
      [0, 1, 2],
      [0, 0, -1],
      [1, 4, 5],
      [2, 1, 0],
      [3, 1, -1],
      [4, 3, 9999],
      [5, 1, 2],
      [6, 2, 0],
    ];
    expect(cases.map(([x, good, bad]) => [run(x, good).at(-1), run(x, bad).at(-1)])).toEqual(
      cases.map(() => [true, false]),
    );
  });

  describe('a planted miscompilation is caught', () => {
    const host = { type: 'host', mac: station(1), ip: '10.0.0.1/24', buffers: 2 };
    async function mismatchWith(alter) {
      const a = await compiledRig(host, { alter });
      a.port[1].receive(arp({ sha: station(2), spa: '10.0.0.2', tpa: '10.0.0.1' }));
      return a.finish();
    }

    it('in what is sent', async () => {
      const mismatch = await mismatchWith((c) => c.replaceAll('UNALIGNED(i32', 'UNALIGNED(i16'));
      expect(mismatch.input).toMatch(/^receive#0/);
    });

    it('in what is only kept', async () => {
      const mismatch = await mismatchWith((c) => c.replaceAll('1200000000000', '1200000000001'));
      expect(mismatch).toMatchObject({
        input: 'the final tables and counters',
        simulator: expect.stringContaining('deadlines'),
      });
    });

    it('and nothing where there is none', async () => {
      expect(await mismatchWith((c) => c)).toBeUndefined();
    });
  });
});
