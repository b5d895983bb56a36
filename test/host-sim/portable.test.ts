import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { rollup } from 'rollup';
import { expect, test } from 'vitest';
import { simulate } from '../../host-sim/index.js';
import { root } from '../support/outside.js';

const from = (file) => JSON.stringify(join(root, 'dist/host-sim', file));

test("a scenario is read, planned and simulated with none of Node's modules or globals", async () => {
  const entry = `
    import { resolve } from ${from('scenario/resolve/index.js')};
    import { sourceFromText } from ${from('scenario/source.js')};
    import { Run } from ${from('sim/network/run.js')};
    import { World } from ${from('sim/network/world.js')};
    import { collectReport } from ${from('sim/report/collect.js')};
    export default (text) => {
      const world = new World(resolve(sourceFromText(text, 'lab.yaml')));
      for (const run = new Run(world); run.advance(); );
      return JSON.stringify(collectReport(world));
    };`;
  const served = {
    name: 'entry',
    resolveId: (id) => (id === 'entry' ? id : null),
    load: (id) => (id === 'entry' ? entry : null),
  };
  const build = await rollup({
    input: 'entry',
    plugins: [served, nodeResolve({ browser: true, preferBuiltins: false })],
    treeshake: false,
    onwarn: ({ code, message }) => expect(code, message).not.toBe('UNRESOLVED_IMPORT'),
  });
  const [{ code }] = (await build.generate({ format: 'iife', name: 'run' })).output;
  const run = runInNewContext(`${code};run`, { TextEncoder, URL });
  for (const name of ['router-and-dhcp', 'spanning-tree', 'modules', 'bench-bridge']) {
    const text = readFileSync(join(root, `examples/${name}.yaml`), 'utf8');
    expect(JSON.parse(run(text)), name).toEqual(simulate({ text }));
  }
});

test('importing the package loads neither rollup, terser nor the compiler', () => {
  const asModule = (code) => `data:text/javascript,${encodeURIComponent(code)}`;
  const hook = `import { writeSync } from 'node:fs';
    export const resolve = (name, context, next) => (writeSync(1, name + '\\n'), next(name, context));`;
  const register = `import { register } from 'node:module'; register(${JSON.stringify(asModule(hook))});`;
  const run = ['--import', asModule(register), join(root, 'dist/host-sim/index.js')];
  const imported = execFileSync(process.execPath, run, { encoding: 'utf8' }).split('\n');
  expect(imported).toContain('yaml');
  expect(imported.filter((name) => /^(rollup|terser|typescript)$/.test(name))).toEqual([]);
});
