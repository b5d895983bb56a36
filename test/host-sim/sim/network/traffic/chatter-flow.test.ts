import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readCapture } from '../../../../../host-sim/capture/reader.js';
import { LIMITS } from '../../../../../host-sim/scenario/schema/limits.js';
import { etherling, lacks, scratchFolder } from '../../../../support/outside.js';
import { eventsOf, run } from '../../../../support/scenario.js';

const pair = (item, x = 'ip: 192.168.100.200/24', top = '') => `
  ${top}
  nodes: { X: { type: host, ${x} }, B: { type: host, ip: 192.168.100.201/24, promiscuous: true } }
  links: [{ cable: [X, B], rate: 1Gbps }]
  traffic: [{ from: X, ${item} }]`;

function capture(text, options = {}) {
  const pcap = join(scratchFolder(), 'out.pcap');
  const report = run(text, { pcap, ...options });
  return { report, pcap, frames: Array.from(readCapture(pcap), ({ bytes }) => Buffer.from(bytes)) };
}

const ipAt = (frame, at) => frame.subarray(at, at + 4).join('.');
const arpsOf = (frames) =>
  frames
    .filter((frame) => frame.readUInt16BE(12) === 0x0806 && frame[6] !== 2)
    .map((frame) => ({ mac: frame.toString('hex', 6, 12), from: ipAt(frame, 28), about: ipAt(frame, 38) }));
const addressesOf = (frames) => [...new Set(arpsOf(frames).flatMap(({ from, about }) => [from, about]))];

/** Within four standard deviations. */
const expectNear = (actual, mean, variance) => expect(Math.abs(actual - mean)).toBeLessThan(4 * Math.sqrt(variance));
const expectShare = (count, total, share) => expectNear(count, total * share, total * share * (1 - share));

describe('arrivals', () => {
  test('are Poisson: N·T of them, and a gap is longer than k means with the chance e^-k', () => {
    const report = run(pair('chatter: 500, at: 2s, until: 22s'), { events: true });
    const times = eventsOf(report, 'tx-start', 'X').map(({ t }) => t);
    expectNear(times.length, 500 * 20, 500 * 20);
    expect([times[0] > 2, times.at(-1) < 22]).toEqual([true, true]);
    const gaps = times.slice(1).map((time, i) => time - times[i]);
    for (const k of [0.25, 1, 3]) expectShare(gaps.filter((gap) => gap > k / 500).length, gaps.length, Math.exp(-k));
    expect(report).toMatchObject({ traffic: [{ offered: times.length, delivered: times.length }], warnings: [] });
  });

  test('follow the seed', () => {
    const [first, again, other] = [1, 1, 2].map((seed) => capture(pair('chatter: 100, until: 1s'), { seed }).frames);
    expect(again).toEqual(first);
    expect(other[0]).not.toEqual(first[0]);
  });

  test('end with `duration`, and there are none at a rate of 0', () => {
    expectNear(run(pair('chatter: 0.5', undefined, 'duration: 1h')).traffic[0].offered, 1800, 1800);
    expect(run(pair('chatter: 0')).traffic[0].offered).toBe(0);
  });

  test('are shared among a group, whose members speak for different stations', () => {
    const { report, frames } = capture(`
      nodes: { h: { type: host, count: 5, ip: 10.1.1.1/26 } }
      links: [{ bus: [h] }]
      traffic: [{ from: h, chatter: 300, until: 10s }]`);
    expectNear(report.traffic[0].offered, 3000, 3000);
    const bindings = new Set(arpsOf(frames).map(({ mac, from }) => `${mac} ${from}`));
    expect([bindings.size, addressesOf(frames).length]).toEqual([50, 50]);
  });
});

describe('addresses', () => {
  const office = (x) => `
    nodes:
      X: { type: host, ip: ${x} }
      A: { type: host, ip: 10.0.0.2/25, gateway: 10.0.0.3, arp: { entries: { 10.0.0.4: X } } }
      D: { type: host, ip: dhcp }
      R:
        type: router
        ports: { 1: { ip: 10.0.0.1/25, dhcp: { from: 10.0.0.10, to: 10.0.0.76, gateway: 10.0.0.5 } } }
        routes: [{ to: default, via: 10.0.0.6 }]
    links: [{ bus: [X, A, D, R.1] }]
    traffic:
      - { from: X, chatter: 300, at: 1s, until: 11s }
      - { from: A, to: 10.0.0.7, ping: 1 }`;

  test.each(['10.0.0.8/25', 'dhcp'])('of a sender with %s are the free ones of its subnet', (x) => {
    const addresses = addressesOf(capture(office(x)).frames);
    const free = [8, 9, ...Array.from({ length: 50 }, (_, i) => 77 + i)].map((host) => `10.0.0.${host}`);
    expect(addresses).toHaveLength(50);
    expect(addresses.filter((ip) => !free.includes(ip) || x.startsWith(`${ip}/`))).toEqual([]);
  });

  test.each([
    ['10.0.0.8/25', 50],
    ['10.9.9.1/29', 5],
    ['10.9.9.1/31', 0],
  ])('of a sender with %s number %i in its subnet, and nobody answers them or learns them', (x, inside) => {
    const { report, frames } = capture(office(x));
    const quiet = run(office(x).replace('chatter: 300', 'chatter: 0'));
    const outside = addressesOf(frames).filter((ip) => !ip.startsWith('10.'));
    expect(outside).toEqual(Array(50 - inside).fill(expect.stringMatching(/^172\.(1[6-9]|2\d|3[01])\./)));
    const state = ({ nodes }) => ['A', 'D', 'R'].map((name) => [nodes[name].sent, nodes[name].arp.map(({ ip }) => ip)]);
    expect([state(report), report.warnings]).toEqual([state(quiet), []]);
  });
});

test.skipIf(lacks('tshark'))('tshark finds every frame sound, and the protocols in their shares', () => {
  const { pcap, frames } = capture(pair('chatter: 1000, until: 10s'));
  const settings = ['eth.fcs:Always', 'eth.check_fcs:TRUE', 'ip.check_checksum:TRUE', 'udp.check_checksum:TRUE'];
  const checksums = ['eth.fcs', 'ip.checksum', 'udp.checksum', 'icmpv6.checksum'].map((name) => `${name}.status`);
  const fields = ['frame.protocols', 'eth.dst', 'ip.dst', 'ipv6.dst', '_ws.expert.message', ...checksums];
  const args = [...settings.flatMap((setting) => ['-o', setting]), ...fields.flatMap((field) => ['-e', field])];
  const options = { encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'], maxBuffer: 1 << 26 } as const;
  const lines = execFileSync('tshark', ['-n', '-r', pcap, '-T', 'fields', ...args], options).split('\n');
  const rows = lines.slice(0, -1).map((line) => line.split('\t'));

  const SHARES = [
    [0.35, /:arp ff:ff:ff:ff:ff:ff$/],
    [0.15, /:udp:(nbns|nbdgm:smb:browser) ff:ff:ff:ff:ff:ff 192\.168\.100\.255$/],
    [0.3, /:udp:(mdns 01:00:5e:00:00:fb 224\.0\.0\.251|ssdp 01:00:5e:7f:ff:fa 239\.255\.255\.250)$/],
    [0.2, /:ipv6:.*(icmpv6|llmnr) 33:33:\S+ +ff02::\S+$/],
  ] as const;
  const counts = SHARES.map(([, kind]) => rows.filter((row) => kind.test(row.slice(0, 4).join(' ').trim())).length);
  SHARES.forEach(([share], i) => expectShare(counts[i], frames.length, share));
  expect(counts.reduce((sum, count) => sum + count)).toBe(frames.length);

  // tshark notes each SSDP request line, and takes mDNS's constant id of 0 for a retransmission.
  expect(rows.filter((row) => !/^$|^[\w-]+ \* HTTP[^,]*$|^DNS \w+ retransmission[^,]*$/.test(row[4]))).toEqual([]);
  expect(new Set(rows.flatMap((row) => row.slice(5)))).toEqual(new Set(['1', '']));
});

test('its largest frame fits the least "mtu" that is allowed, and a TDMA slot', () => {
  const { report, frames } = capture(`
    nodes: { X: { type: host, ip: 192.168.100.200/25, mtu: 349 }, B: { type: host, promiscuous: true } }
    links: [{ bus: [X, B], access: { protocol: tdma } }]
    traffic: [{ from: X, chatter: 100, until: 3s }]`);
  expect(Math.max(...frames.map(({ length }) => length))).toBe(LIMITS.chatterFrame);
  expect([report.traffic[0].delivered, report.warnings]).toEqual([report.traffic[0].offered, []]);
});

test('the text report has its rate', () => {
  const { stdout } = etherling(['sim', '-'], { input: pair('chatter: 20, until: 1s') });
  expect(stdout).toMatch(/chatter X, 20 frames\/s +\d+ +\d+/);
});

test.each([
  ['chatter: 10', /traffic\.0\.chatter: this traffic has no end/],
  ['chatter: -1, until: 1s', /expected a number from 0 to 1000000, not -1/],
  ['chatter: true, until: 1s', /expected a number from 0 to 1000000, not true/],
  ['chatter: .inf, until: 1s', /expected a number from 0 to 1000000/],
  ['chatter: 10, until: 1s, to: B', /"chatter" has no "to"; it takes at, until/],
  ['chatter: 10, send: 1', /exactly one of .*chatter/],
  ['chatter: 10, at: 2s, until: 1s', /"until" is before "at"/],
  ['chatter: 10, until: 1s', /needs an "mtu" of at least 349, and that of X is 348/, 'mtu: 348'],
])('%s is refused', (item, message, x = undefined) => {
  expect(() => run(pair(item, x))).toThrow(message);
});
