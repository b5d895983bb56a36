import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { etherling, lacksShared, scratchFolder, shared } from '../../../support/outside.js';

const { exp } = Math;
/** Of 64 bytes at 10 Mb/s, in nanoseconds. */
const FRAME = 51_200;
const a = 0.01;

/** The built simulator is several times faster than the source is here. */
function link(file, ...settings) {
  const { stdout, stderr } = etherling(['sim', file, '--json', ...settings.flatMap((setting) => ['--set', setting])]);
  expect(stderr).toBe('');
  return Object.values(JSON.parse(stdout).links)[0];
}

function linkOf(scenario) {
  const file = join(scratchFolder(), 'curve.json');
  writeFileSync(file, JSON.stringify(scenario));
  return link(file);
}

const nodes = (count) => ({ h: { type: 'host', count }, R: { type: 'host' } });
const expectNear = (measured, theory) =>
  expect(Math.abs(measured - theory), `${measured} against ${theory}`).toBeLessThan(Math.max(0.03 * theory, 0.005));

describe.each([
  ['pure ALOHA', { protocol: 'aloha' }, 0, [0.1, 0.5, 1, 2], (G) => G * exp(-2 * G)],
  ['slotted ALOHA', { protocol: 'slotted-aloha', slot: `${FRAME}ns` }, 0, [0.1, 1, 2, 3], (G) => G * exp(-G)],
  [
    'non-persistent CSMA',
    { protocol: 'csma', persistence: 0 },
    a,
    [0.1, 1, 4, 10],
    (G) => (G * exp(-a * G)) / (G * (1 + 2 * a) + exp(-a * G)),
  ],
  [
    '1-persistent CSMA',
    { protocol: 'csma', persistence: 1 },
    a,
    [0.1, 1, 2, 3],
    (G) =>
      (G * (1 + G + a * G * (1 + G + (a * G) / 2)) * exp(-G * (1 + 2 * a))) /
      (G * (1 + 2 * a) - (1 - exp(-a * G)) + (1 + a * G) * exp(-G * (1 + a))),
  ],
])('%s follows its formula', (_, access, delay, loads, formula) => {
  test.each(loads)('at G = %d', (load) => {
    const { utilization } = linkOf({
      duration: `${100_000 * FRAME}ns`,
      access: { ...access, preamble: 0, gap: 0, attempts: 1, ack: false },
      nodes: nodes(200),
      links: [{ bus: ['h', 'R'], delay: `${delay * FRAME}ns` }],
      traffic: [{ from: 'h', to: 'R', load }],
    });
    expectNear(utilization, formula(load));
  });
});

describe.each([
  [false, { 2: 0.8473, 3: 0.8368, 5: 0.8097, 10: 0.7532, 20: 0.6788, 50: 0.5529 }],
  [true, { 2: 0.8189, 3: 0.8279, 5: 0.8342, 10: 0.8371, 20: 0.8356, 50: 0.827 }],
])("802.11 DCF with rts: %s follows Bianchi's model", (rts, model) => {
  test.each(Object.entries(model))('for %s stations', (count, theory) => {
    const seconds = 60;
    const times = { preamble: '128us', slot: '50us', sifs: '28us', difs: '128us' };
    const { frames } = linkOf({
      duration: `${seconds}s`,
      access: { ...times, cwMin: 31, cwMax: 255, attempts: 'unlimited', rts },
      nodes: nodes(Number(count)),
      links: [{ radio: ['h', 'R'], delay: '1us' }],
      traffic: [{ from: 'h', to: 'R', saturate: true, size: 1041 }],
    });
    expectNear((frames * 8184) / (1e6 * seconds), theory);
  });
});

test('RTS and CTS rescue hidden terminals', () => {
  const files = ['examples/hidden-terminal.yaml'];
  if (!lacksShared()) files.push(join(shared, 'scenarios/hidden-terminal.yaml'));
  for (const file of files) {
    expect(link(file).utilization).toBeLessThan(0.15);
    expect(link(file, 'access.rts=true').utilization).toBeGreaterThan(0.75);
  }
});

test('exposed terminals take turns although neither harms the other', () => {
  const file = 'examples/exposed-terminal.yaml';
  expect(link(file).utilization).toBeLessThan(1);
  expect(link(file, 'links.0.radio.C=200m', 'links.0.radio.D=280m').utilization).toBeGreaterThan(1.7);
});
