// Each folder here is a release: what it offered, and its examples as users stored them. Nothing in them may change.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { simulate } from '../../host-sim/index.js';
import { loadScenario } from '../../host-sim/toolchain/load/scenario.js';
import { root } from '../support/outside.js';
import { examplesIn, surfaceOf } from './surface.js';

const releases = readdirSync(import.meta.dirname, { withFileTypes: true }).filter((entry) => entry.isDirectory());

describe.each(releases.map(({ name }) => name))('the release %s', (commit) => {
  const examples = join(import.meta.dirname, commit, 'examples');
  const at = (name) => join(examples, name);

  test('has every command, flag, export and JSON field still', async () => {
    const promised = readFileSync(join(import.meta.dirname, commit, 'surface.txt'), 'utf8')
      .trim()
      .split('\n');
    const offered = new Set(await surfaceOf(root, examples));
    expect(promised.filter((line) => !offered.has(line))).toEqual([]);
  });

  test.each(examplesIn(examples))('runs its example %s unchanged', (name) => {
    // It waits for a real program.
    if (name === 'real-world.yaml') expect(loadScenario(at(name)).nodes).toHaveLength(2);
    else expect(simulate(at(name)).expectations.filter(({ ok }) => !ok)).toEqual([]);
  });

  test('runs its apps and plugins unchanged', () => {
    const apps = { sensor: at('apps/readings.js'), pc: at('apps/listener.ts') };
    expect(simulate(at('apps/readings.yaml'), { apps }).log.length).toBeGreaterThan(0);
    for (const plugin of readdirSync(at('plugins'))) {
      const nodes = { A: { type: 'host' }, B: { type: 'host' } };
      const scenario = {
        nodes,
        links: [{ bus: ['A', 'B'] }],
        traffic: [{ from: ['A', 'B'], to: 'broadcast', send: 3 }],
      };
      const { traffic, warnings } = simulate(scenario, { plugins: [at(`plugins/${plugin}`)] });
      expect([traffic[0].delivered, warnings], plugin).toEqual([6, []]);
    }
  });
});
