import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { simulate } from '../../../dist/host-sim/index.js';
import { etherling, executable, lacks, lacksShared, root, scratchFolder, shared } from '../../support/outside.js';

const TOUR = 'examples/tour.yaml';

function scenarioFile(text) {
  const file = join(scratchFolder(), 'lab.yaml');
  writeFileSync(file, text);
  return file;
}

it('shows a collision, an ARP exchange and a switch learning in the tour', () => {
  const { stdout, status } = etherling(['sim', TOUR, '--events']);
  expect(status).toBe(0);
  for (const line of [/A +1 +collision/, /rx +ARP C → A/, /S +02:00:00:00:00:03 +C +2 +1 +300 s/, /4 held, 0 failed/]) {
    expect(stdout).toMatch(line);
  }
});

it('prints what the library returns, and exits with 1 when an expectation fails', () => {
  const { stdout, stderr, status } = etherling(['sim', TOUR, '--json', '--seed', '9', '--set', 'traffic.0.ping=2']);
  expect([status, stderr]).toEqual([1, '']);
  expect(JSON.parse(stdout)).toEqual(simulate(join(root, TOUR), { seed: 9, set: { 'traffic.0.ping': 2 } }));
});

it.each([
  [['sim', 'absent.yaml'], 'cannot read absent.yaml: no such file'],
  [['sim', 'examples'], 'it is a folder'],
  [['sim', TOUR, '--seed', 'x'], 'whole number'],
  [['sim', TOUR, '--set', 'duration'], 'PATH=VALUE'],
  [['sim', TOUR, '--set', 'duration=5'], 'needs a unit'],
  [['sim', TOUR, '--pcap-at', 'A'], 'needs --pcap'],
  [['sim', TOUR, '--pcap', '/dev/null', '--pcap-at', 'S.9'], 'no port 9'],
  [['sim', TOUR, '--junit', 'absent/out.xml'], 'cannot write absent/out.xml'],
  [['sim', TOUR, '--html'], '--html <F> has no value: --json follows it'],
  [['sweep', TOUR, '--csv'], '--csv <F> has no value: --json follows it'],
  [['sim', TOUR, '--jsno'], 'unknown option'],
])('exits with 2 and one message for %j', (args, cause) => {
  const { stdout, stderr, status } = etherling([...args, '--json']);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toContain(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
});

it.each([
  [[], true],
  [['--set', 'nodes.A.nic=w5500'], false],
])('says so if a VCD file has no signals, with %j', (args, isEmpty) => {
  const vcd = join(scratchFolder(), 'lines.vcd');
  const { stderr, status } = etherling([
    'sim',
    scenarioFile('nodes: { A: { type: host }, B: { type: host } }\nlinks: [cable: [A, B]]'),
    '--vcd',
    vcd,
    ...args,
  ]);
  expect([status, stderr.includes('no signals'), !readFileSync(vcd, 'utf8').includes('$var')]).toEqual([
    0,
    isEmpty,
    isEmpty,
  ]);
});

it('does not write over the scenario, nor over an output when the scenario is wrong', () => {
  const file = scenarioFile('nodes: { A: { type: host } }');
  const old = scenarioFile('an earlier capture');
  expect(etherling(['sim', file, '--pcap', file]).status).toBe(2);
  expect(etherling(['sim', file, '--pcap', old, '--set', 'nodes.A.gateway=1.1.1.1']).status).toBe(2);
  expect([file, old].map((each) => readFileSync(each, 'utf8'))).toEqual([
    'nodes: { A: { type: host } }',
    'an earlier capture',
  ]);
});

it('keeps names as text in JUnit and on the terminal', () => {
  const name = '</script><img onerror=\\"x\\">&\\e[2J';
  const file = scenarioFile(`nodes: { "${name}": { type: host } }\nexpect: { "nodes.${name}.sent": 1, duration: 0 }`);
  const { stdout, status } = etherling(['sim', file, '--junit', `${file}.xml`]);
  const xml = readFileSync(`${file}.xml`, 'utf8');
  expect([status, stdout.includes('\x1b'), xml.includes('\x1b')]).toEqual([1, false, false]);
  expect(xml.match(/<\/?[\w-]+/g).join('')).toBe(
    '<testsuites<testsuite<testcase<failure</failure</testcase<testcase<system-err</system-err</testsuite</testsuites',
  );
  expect(xml).toContain('tests="2" failures="1"');
  expect(xml).toContain('name="nodes.&#60;/script&#62;&#60;img onerror=&#34;x&#34;&#62;&#38;\ufffd[2J.sent"');
});

it.skipIf(lacks('script'))('shows progress on a terminal, and erases it', () => {
  const file = scenarioFile(`
    duration: 400s
    nodes: { h: { type: host, count: 2 } }
    links: [{ bus: [h] }]
    traffic: [{ from: h, to: broadcast, saturate: true }]`);
  const env = { ...process.env, NODE: process.execPath, MAIN: executable, FILE: file };
  const shown = execFileSync('script', ['-qec', '"$NODE" "$MAIN" sim "$FILE"', '/dev/null'], { env, encoding: 'utf8' });
  expect(shown).toMatch(/\] \d+ % [\d.]+ s simulated/);
  expect(shown).toContain(`\r\x1b[K${file}: 400 s simulated`);
});

describe.skipIf(lacks('tshark'))('tshark', () => {
  function read(scenario, fields, ...flags) {
    const pcap = join(scratchFolder(), 'out.pcap');
    const report = JSON.parse(etherling(['sim', scenario, '--json', '--pcap', pcap, ...flags]).stdout);
    const options = ['eth.fcs:Always', 'eth.check_fcs:TRUE', 'ip.check_checksum:TRUE', 'udp.check_checksum:TRUE'];
    const args = [
      '-n',
      '-r',
      pcap,
      '-T',
      'fields',
      ...options.flatMap((o) => ['-o', o]),
      ...fields.flatMap((f) => ['-e', f]),
    ];
    const lines = execFileSync('tshark', args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'] }).split('\n');
    return { report, rows: lines.slice(0, -1).map((line) => line.split('\t')) };
  }

  const EVERYTHING = `
    duration: 70s
    nodes:
      A: { type: host, ip: dhcp, arp: { probe: true } }
      B: { type: host, ip: 10.2.0.2/24, gateway: 10.2.0.1 }
      S: { type: switch, count: 2, stp: { forwardDelay: 4s }, ports: { 1: { trunk: [7] }, 2: { vlan: 7 } } }
      R:
        type: router
        ports: { 1: { ip: 10.1.0.1/24, dhcp: { from: 10.1.0.9, to: 10.1.0.9, lease: 40s } }, 2: { ip: 10.2.0.1/24 } }
    links: [{ cable: [S1.1, S2.1] }, { cable: [A, S1.2] }, { cable: [R.1, S2.2] }, { bus: [R.2, B] }]
    traffic:
      - { from: A, to: B, ping: 2, at: 30s, data: 1471 }
      - { from: B, to: A, ping: 1, at: 40s, data: 0 }
      - { from: A, to: 10.2.0.7, ping: 1, at: 40s }
      - { from: A, to: 10.7.0.7, ping: 1, at: 40s }
      - { from: A, to: R, send: 2, at: 50s }`;

  it('finds every FCS and checksum good and nothing malformed, in frames of every protocol', () => {
    const statuses = ['eth.fcs', 'ip.checksum', 'icmp.checksum', 'udp.checksum'].map((field) => `${field}.status`);
    const { report, rows } = read(scenarioFile(EVERYTHING), ['frame.protocols', '_ws.malformed', ...statuses]);
    expect(rows).toHaveLength(Object.values(report.nodes).reduce((sum, { sent }) => sum + sent, 0));
    // 1 is good. In an error's quotation of a packet, tshark cannot check the ICMP checksum, and says 2.
    const isGood = ([, malformed, fcs, ...sums]) =>
      !malformed && fcs === '1' && sums.every((sum) => /^(1(,[12])?)?$/.test(sum));
    expect(rows.filter((row) => !isGood(row))).toEqual([]);
    const seen = rows.map(([protocols]) => protocols).join();
    for (const protocol of [':stp', ':vlan', ':arp', ':dhcp', ':icmp:ip:icmp', ':icmp:data'])
      expect(seen).toContain(protocol);
  });

  it('sees at one port only what it sent and heard, at the time of the last bit', () => {
    const { report, rows } = read(TOUR, ['frame.time_epoch'], '--pcap-at', 'S.2', '--events');
    const atPort = report.events.filter(
      ({ node, port, event }) => node === 'S' && port === 2 && /^(rx|tx-end)$/.test(event),
    );
    expect(rows.map(([time]) => Number(time))).toEqual(atPort.map(({ t }) => t));
    expect(rows).toHaveLength(8);
  });
});

describe.skipIf(lacksShared())('the reference scenarios', () => {
  const folder = join(shared, 'scenarios');
  it.each(existsSync(folder) ? readdirSync(folder) : ['none'])('%s meets its expectations', (name) => {
    const { expectations, warnings } = simulate(join(folder, name));
    expect([expectations.filter(({ ok }) => !ok), warnings]).toEqual([[], []]);
  });
});
