import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError, simulate } from '../../../../host-sim/index.js';
import { etherling, root, scratchFolder } from '../../../support/outside.js';
import { eventsOf } from '../../../support/scenario.js';
import { hostsOn, logged } from './rig.js';

const traffic = [{ from: ['h1', 'h2'], to: 'h3', send: 5 }];
const LISTEN_TWICE = join(root, 'examples/plugins/listen-twice.js');

function written(name, text) {
  const file = join(scratchFolder(), name);
  writeFileSync(file, text);
  return file;
}

test.each(['csma-cd', 'aloha', 'slotted-aloha', 'csma', 'maca', 'csma-ca'])('a backoff rule rules %s', (protocol) => {
  const rule = written('rule.ts', 'export const backoff = (attempt: number, { seat }): number => 40 * seat + attempt;');
  const report = logged(hostsOn('bus', 3, protocol, { traffic }), { plugins: [rule] });
  const backoffs = eventsOf(report, 'backoff', 'h2');
  expect(backoffs.length).toBeGreaterThan(0);
  expect(backoffs.map(({ slots }) => slots)).toEqual(backoffs.map(({ attempt }) => 40 + attempt));
  expect(report.traffic[0].delivered).toBe(10);
});

test('a rule that returns nothing changes nothing', () => {
  const scenario = hostsOn('bus', 3, 'csma-cd', { traffic });
  expect(logged(scenario, { plugins: [written('none.js', 'export function backoff() {}')] })).toEqual(logged(scenario));
});

test("each station has its own copy of a plugin's variables", () => {
  const rule = written(
    'count.js',
    '\ufefflet calls = 0;\r\nexport function backoff(_, p) { return calls++ + p.seat; }',
  );
  const report = logged(hostsOn('bus', 3, 'csma-cd', { traffic }), { plugins: [rule] });
  expect(['h1', 'h2'].map((node) => eventsOf(report, 'backoff', node)[0].slots)).toEqual([0, 1]);
});

test.each([{ bus: ['h'] }, { bus: ['h'], phy: 'uart' }])('the example protocol delivers all on %j', (link) => {
  const report = simulate(hostsOn('bus', 3, {}, { traffic, links: [link] }), { plugins: [LISTEN_TWICE] });
  expect([report.traffic[0].delivered, report.nodes.h1.sent, report.warnings]).toEqual([10, 5, []]);
});

test('a protocol that drops endless frames unsent lets time pass', () => {
  const plugin = written('never.js', 'export const protocol = (medium) => ({ frame() { medium.drop(); } });');
  const rest = { duration: '1ms', traffic: [{ from: 'h1', to: 'h2', saturate: true }] };
  expect(simulate(hostsOn('bus', 2, 'never', rest), { plugins: [plugin] }).nodes.h1.drops.excessiveCollisions).toBe(19);
});

test('a plugin that no link uses gets a warning', () => {
  const { warnings } = simulate(hostsOn('bus', 3, 'token', { traffic }), { plugins: [LISTEN_TWICE] });
  expect(warnings).toEqual([expect.stringMatching(/is not used: no shared link has "protocol: listen-twice"/)]);
});

test('a scenario cannot load a plugin', () => {
  expect(() => simulate(hostsOn('bus', 3, LISTEN_TWICE))).toThrow(/unknown protocol.*needs --plugin/);
  expect(() => simulate(hostsOn('bus', 3, { plugin: LISTEN_TWICE }))).toThrow(/unknown key "plugin"/);
});

test.each([
  ['const x = 1;', /bad.js: a plugin exports one of two functions/],
  ['export function backoff( {', /bad.js:1:/],
  ['export default () => 1;', /bad.js:1:1: a plugin is one file/],
  ['export const backoff = 3;', /`backoff` must be a function/],
  ['export function backoff() {\n  return new Map();\n}', /bad.js:2:\d+: Espruino has no Map/],
  ['export function backoff() {\n\n  return nothing;\n}', /bad.js:3:\d+: nothing is not defined/],
  ['export const backoff = () => -1;', /number of slots from 0 up, or nothing, not -1/],
  ['export const protocol = () => ({});', /must return an object with a function `frame`/],
  ['export const protocol = () => ({ frame() {}, colision() {} });', /no handler "colision".*collision/],
  ['export const protocol = (m) => ({\n frame() { m.send(); } });', /bad.js:2:\d+: m.send is not a function/],
])('%j is refused', (text, reason) => {
  const run = () => simulate(hostsOn('bus', 3, {}, { traffic }), { plugins: [written('bad.js', text)] });
  expect(run).toThrow(InputError);
  expect(run).toThrow(reason);
});

test('sweep takes a plugin to its threads', () => {
  const args = ['examples/sharing.yaml', '--plugin', LISTEN_TWICE, '--vary', 'access.protocol=listen-twice,csma-cd'];
  const { runs } = JSON.parse(etherling(['sweep', ...args, '--workers', '2', '--json']).stdout);
  expect(runs[0].report.links.bus.collided).toBeLessThan(runs[1].report.links.bus.collided);
});
