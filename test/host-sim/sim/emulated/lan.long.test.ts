// Names, groups, tags and link changes under Espruino's real firmware.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { lacksCompiler } from '../../../support/compiled.js';
import { lacksFirmware, root, scratchFolder } from '../../../support/outside.js';
import { emulate } from '../../../support/scenario.js';

const hardware = (board, nic, native) => `board: ${board}, nic: ${nic}, native: ${native}`;
const errorsOf = ({ nodes }) => Object.values(nodes).flatMap(({ board }) => board?.errors ?? []);

describe.skipIf(lacksFirmware() || lacksCompiler())('on emulated boards', { timeout: 900_000 }, () => {
  test.each([
    [hardware('pico', 'enc28j60', false), hardware('wifi', 'w5500', true), hardware('pico', 'w5500', false)],
    [hardware('mdbt42q', 'w5500', true), hardware('pico', 'enc28j60', false), hardware('pico', 'enc28j60', true)],
  ])('the example lan holds with %s, %s and %s', async (sensor, pc, router) => {
    const text = readFileSync(join(root, 'examples/lan.yaml'), 'utf8')
      .replace('sensor: { type', `sensor: { ${sensor}, type`)
      .replace('pc: { type', `pc: { ${pc}, type`)
      .replace('    type: router\n', `$&${router.replace(/(^|, )/g, '\n    ')}\n`);
    const report = await emulate(text);
    expect([report.expectations.filter(({ ok }) => !ok), report.warnings, errorsOf(report)]).toEqual([[], [], []]);
  });

  test.each([false, true])(
    'an app with native: %s sends to a name, and is told of one that nobody has',
    async (native) => {
      const [A, B] = ['a.js', 'b.js'].map((file) => join(scratchFolder(), file));
      writeFileSync(
        A,
        `['one', 'two'].forEach((text) => net.sendUdp('pc.local', 9, text));
      net.after(4000, () => ['pc.local', 'nobody.local'].forEach((name) => net.ping(name, (answer) => net.log(answer.result))));`,
      );
      writeFileSync(B, 'net.onUdp(9, ({ data }) => net.log(net.text(data)));');
      const report = await emulate(
        `duration: 15s
nodes: { A: { type: host, ${hardware('pico', 'w5500', native)} }, B: { type: host, hostname: pc } }
links: [{ cable: [A, B] }]`,
        { apps: { A, B } },
      );
      expect([report.log.map(({ text }) => text), errorsOf(report)]).toEqual([
        ['one', 'two', 'answered', 'notSent'],
        [],
      ]);
    },
  );
});
