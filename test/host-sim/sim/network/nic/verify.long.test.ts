import { expect, test } from 'vitest';
import { etherling, lacksInterpreter } from '../../../../support/outside.js';

const POLLED_WITH_NOISE = ['nodes.board.nic=w5500', 'nodes.board.board=puck', 'faults.1.chip=miso-floating'];

test.skipIf(lacksInterpreter()).each([
  ['modules', []],
  ['module-faults', []],
  ['module-faults', POLLED_WITH_NOISE],
])('the drivers do the same on Espruino in examples/%s.yaml with %j', (name, settings) => {
  const overrides = settings.flatMap((setting) => ['--set', setting]);
  const { ok, nodes } = JSON.parse(etherling(['verify', `examples/${name}.yaml`, '--json', ...overrides]).stdout);
  expect(ok).toBe(true);
  for (const { steps } of Object.values(nodes)) expect(steps).toBeGreaterThan(10);
});
