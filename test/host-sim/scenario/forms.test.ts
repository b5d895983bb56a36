import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { simulate } from '../../../host-sim/index.js';
import { scratchFolder } from '../../support/outside.js';
import { run } from '../../support/scenario.js';

const CLEAN = `# Größe
nodes:
  A: { type: host, mac: "02:00:00:00:ab:0c", promiscuous: true }
  Bé: { type: host }
links:
  - { bus: [A, Bé], rate: 100Mbps, length: 250m, access: { protocol: csma-cd } }
traffic:
  - { from: A, to: Bé, send: 3, size: 1000, every: 1500us }
expect:
  nodes.Bé.received: 3
`;
const expected = run(CLEAN);

describe('a file gives the same result when saved', () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  it.each([
    ['with a BOM', `\ufeff${CLEAN}`],
    ['with CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['with CR', CLEAN.replaceAll('\n', '\r')],
    ['in UTF-16LE', utf16(`\ufeff${CLEAN.replaceAll('\n', '\r\n')}`)],
    ['in UTF-16BE', utf16(`\ufeff${CLEAN}`).swap16()],
    ['in UTF-16 without a BOM', utf16(CLEAN)],
    ['in Windows-1252', Buffer.from(CLEAN, 'latin1')],
    ['with decomposed accents', CLEAN.normalize('NFD')],
    ['with no-break spaces', CLEAN.replaceAll('  ', '\u00a0\u00a0')],
    ['with the fence of a code block', `\`\`\`yaml\n${CLEAN}\`\`\`\n`],
    ['between document marks', `---\n${CLEAN}...\n`],
    ['as JSON with tabs', JSON.stringify(parse(CLEAN), null, '\t')],
  ])('%s', (_, content) => {
    const file = join(scratchFolder(), 'saved.yaml');
    writeFileSync(file, content);
    expect(simulate(file)).toEqual(expected);
  });
});

it.each([
  ['100Mbps', ['100 Mb/s', '100Mbit/s', '100mbps', '100MBPS', '0.1Gbps', '1e8bps', '100 MBit/s']],
  ['1500us', ['1500µs', '1500μs', '1.5ms', '1.5 MS', '0.0015s', '150000bit', '150000 bits', '1_500us']],
  ['250m', ['0.25km', '250 M', '250 metres']],
  ['"02:00:00:00:ab:0c"', ['02:00:00:00:AB:0C', '02-00-00-00-AB-0C', '0200.0000.ab0c', '02000000ab0c', '2:0:0:0:ab:c']],
  ['size: 1000', ['Size: 1000', 'SIZE: "1000"', 'size: 1000 bytes', 'size: 1e3']],
  ['type: host }', ['Type: Host }', 'TYPE: HOST, ip: }']],
  ['true', ['True', 'yes', 'ON']],
  ['csma-cd', ['CSMA/CD', 'Csma-Cd']],
  ['traffic:', ['Traffic:', 'faults:\ntraffic:']],
  ['nodes.Bé.received: 3', ['Nodes.Bé.Received: "3"']],
  ['from: A', ['from: a', 'from: [A]']],
])('reads %s in its other forms', (clean, forms) => {
  for (const form of forms) expect(run(CLEAN.replace(clean, form)), form).toEqual(expected);
});

it('keeps the digits of hex that looks like a number', () => {
  const { nodes } = run('nodes: { A: { type: host, mac: 020000000010 }, B: { type: host, mac: 0200000000e1 } }');
  expect([nodes.A.mac, nodes.B.mac]).toEqual(['02:00:00:00:00:10', '02:00:00:00:00:e1']);
});

it('takes names in any script, with dots, and those that JavaScript uses', () => {
  const report = run(`
    nodes: { 東京: { type: host }, v1.2: { type: host }, constructor: { type: host }, Коммутатор: { type: switch } }
    links: [{ cable: [東京, Коммутатор.7] }, { cable: [v1.2, Коммутатор] }, { cable: [constructor, Коммутатор] }]
    traffic: [{ from: [東京, constructor], to: v1.2, ping: 1 }]
    expect: { nodes.Коммутатор.portOf.v1.2: 1, nodes.Коммутатор.portOf.東京: 7, nodes.constructor.pings.answered: 1 }`);
  expect(report.expectations.map(({ ok }) => ok)).toEqual([true, true, true]);
});

it('follows aliases and merge keys', () => {
  const { nodes } = run('nodes: { A: &h { type: host, mtu: 9000 }, B: *h, C: { <<: *h, ip: 10.9.0.1/16 } }');
  expect(Object.values(nodes).map(({ ip }) => ip)).toEqual(['10.0.0.1', '10.0.0.2', '10.9.0.1']);
});

it('gives absent addresses in order, passes over written ones, and counts up through a group', () => {
  const { nodes } = run(`
    nodes:
      A: { type: host }
      g: { type: host, count: 2, ip: 10.0.0.2/8, mac: "02:00:00:00:00:02" }
      B: { type: host }`);
  expect(Object.values(nodes).map(({ ip, mac }) => `${ip} ${mac.slice(-2)}`)).toEqual([
    '10.0.0.1 01',
    '10.0.0.2 02',
    '10.0.0.3 03',
    '10.0.0.4 04',
  ]);
});

it('gives a bare switch the lowest port that no link names', () => {
  const { nodes } = run(`
    nodes: { h: { type: host, count: 3 }, S: { type: switch } }
    links: [{ cable: [h1, S] }, { cable: [h2, S.1] }, { cable: [h3, S] }]
    traffic: [{ from: h, to: broadcast, send: 1 }]`);
  expect(nodes.S.portOf).toEqual({ h1: 2, h2: 1, h3: 3 });
});

it('sets values by path, creating what is absent, and leaves the scenario object as it was', () => {
  const scenario = parse(CLEAN);
  const set = {
    'Traffic.0.send': 5,
    'nodes.A.arp.ttl': '1s',
    'expect.nodes.Bé.received': 5,
    'faults.0': { link: 'link1', drop: 1 },
  };
  expect(simulate(scenario, { set }).expectations).toEqual([
    { path: 'nodes.Bé.received', ok: false, actual: 4, expected: 5 },
  ]);
  expect(scenario).toEqual(parse(CLEAN));
});

it.each([
  ['traffic.0.lastAt: 3081.89us', true],
  ['traffic.0.lastAt: 3081.891us', false],
  ['traffic.0.lastAt: { min: 3ms, max: 3.1ms }', true],
  ['traffic.0.lastAt: { max: 3ms }', false],
  ['links.link1.utilization: { min: 7%, max: 0.08 }', true],
  ['traffic.0.senders.A.throughput: { min: 7Mbps }', true],
  ['nodes.A.mac: 02-00-00-00-AB-0C', true],
  ['nodes.A.ip: 10.0.0.2', false],
  ['warnings.length: 0', true],
  ['warnings: []', true],
  ['events.length: { min: 9 }', true],
])('judges the expectation %s', (line, ok) => {
  expect(run(CLEAN.replace('nodes.Bé.received: 3', line)).ok).toBe(ok);
});
