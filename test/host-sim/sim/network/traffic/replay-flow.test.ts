import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readCapture } from '../../../../../host-sim/capture/reader.js';
import { simulate } from '../../../../../host-sim/index.js';
import { ethernetCaptures, pcapOf, plainFrame, withFcs } from '../../../../support/captures.js';
import { lacksShared, scratchFolder } from '../../../../support/outside.js';
import { eventsOf, ns } from '../../../../support/scenario.js';
import { cooked, device, packet, pcapng } from '../../../capture/packets.js';

/** Replays a capture that lies beside the scenario. `wire` is what crossed the cable. */
function replay(capture, { item = {}, mtu = 1500, pcap = 'out.pcap' } = {}) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'in.pcap'), capture);
  const scenario = {
    nodes: { A: { type: 'host', mtu }, B: { type: 'host', mtu, promiscuous: true, ip: '172.31.9.9/30' } },
    links: [{ cable: ['A', 'B'] }],
    traffic: [{ from: 'A', replay: 'in.pcap', ...item }],
  };
  writeFileSync(join(folder, 'lab.json'), JSON.stringify(scenario));
  const report = simulate(join(folder, 'lab.json'), { events: true, pcap: join(folder, pcap) });
  const wire = Array.from(readCapture(join(folder, pcap)), ({ bytes }) => Buffer.from(bytes));
  return { report, wire, starts: eventsOf(report, 'tx-start', 'A').map(({ t }) => ns(t)) };
}

const timed = (...times) =>
  pcapOf(
    times.map(([seconds, fraction]) => ({ bytes: plainFrame(60), seconds, fraction })),
    { nanoseconds: true },
  );

test('frames keep their spacing to the nanosecond, from `at` on', () => {
  const { report, starts } = replay(gzipSync(timed([1.7e9, 999_999_999], [1.7e9 + 3, 6])), { item: { at: '1ms' } });
  expect(starts).toEqual([1_000_000, 2_001_000_007]);
  expect(report).toMatchObject({ traffic: [{ offered: 2, delivered: 2 }], warnings: [] });
});

test('frames that come faster than the link, or out of order, wait their turn and none is lost', () => {
  const { starts } = replay(timed([5, 0], ...Array(99).fill([4, 0])));
  expect(starts).toEqual(Array.from({ length: 100 }, (_, i) => i * 67_200));
});

test('`until` ends it', () => {
  expect(replay(timed([0, 0], [1, 0], [2, 0]), { item: { until: '1.5s' } }).starts).toEqual([0, 1e9]);
});

test('a clock that was set during the capture leaves no gap of decades', () => {
  const { starts, report } = replay(timed([0, 0], [1, 0], [1.7e9, 0], [1.7e9 + 1, 0]));
  expect(starts).toEqual([0, 1e9, 1e9 + 67_200, 2e9]);
  expect(report.warnings).toEqual([expect.stringContaining('years after')]);
});

test('a frame gets one FCS whether it had one or not, and a short one is padded', () => {
  const padded = Buffer.concat([plainFrame(42)], 60);
  const { wire } = replay(pcapOf([plainFrame(42), withFcs(plainFrame(1514)), plainFrame(100)]));
  expect(wire).toEqual([padded, plainFrame(1514), plainFrame(100)].map(withFcs));
});

test('an FCS that the file declares and that is wrong is put right, with a warning', () => {
  const { wire, report } = replay(pcapOf([plainFrame(68)], { link: 0x24000001 }));
  expect(wire).toEqual([withFcs(plainFrame(64))]);
  expect(report.warnings).toEqual([expect.stringContaining('bad FCS')]);
});

test('a cut frame has its old length again, and one too long is dropped', () => {
  const cut = (length) => ({ bytes: plainFrame(96), length });
  const { wire, report } = replay(pcapOf([cut(300), cut(4e9), plainFrame(1515)]));
  expect(wire).toEqual([withFcs(Buffer.concat([plainFrame(96)], 300))]);
  expect(report.nodes.A.drops.oversize).toBe(2);
  expect(report.warnings).toEqual([expect.stringMatching(/cut short.*: 1$/), expect.stringMatching(/"mtu".*: 2$/)]);
});

test('a truncated capture gives its whole frames and a warning', () => {
  const { wire, report } = replay(timed([0, 0], [1, 0], [2, 0]).subarray(0, -5));
  expect(wire).toHaveLength(2);
  expect(report.warnings).toEqual([expect.stringMatching(/in\.pcap: truncated at byte 247, inside frame 3/)]);
});

test.each([
  [{ item: { replay: 'none.pcap' } }, /lab\.json:1:\d+: traffic\.0\.replay: cannot read .*none\.pcap: no such file/],
  [{ item: { replay: 'lab.json' } }, /not a pcap/],
  [{ item: { replay: '.' } }, /not a plain file/],
  [{ pcap: 'in.pcap' }, /cannot write .*in\.pcap: it is a capture that the scenario replays/],
])('%j is refused', (options, message) => {
  expect(() => replay(timed([0, 0]), options)).toThrow(message);
});

test('another link type is refused by name', () => {
  expect(() => replay(pcapOf([plainFrame(60)], { link: 113 }))).toThrow(/LINUX_SLL/);
});

test('a pcapng file of cooked packets alone is refused, with the reason', () => {
  expect(() => replay(pcapng(device(113), packet(0, 0, cooked('88b5', ''))))).toThrow(/no destination address/);
});

test('of a file with several link types, only the Ethernet frames are sent', () => {
  const packets = [packet(0, 0, cooked('88b5', '')), packet(1, 1, plainFrame(60)), packet(2, 2, plainFrame(70))];
  const { wire, report } = replay(pcapng(device(113), device(1), device(101), ...packets));
  expect(wire).toEqual([withFcs(plainFrame(60))]);
  expect(report.warnings).toEqual([
    expect.stringMatching(/in\.pcap: passed over 2 packets: 1 of .*LINUX_SLL.*1 of .*RAW/),
  ]);
});

describe.skipIf(lacksShared())('outside captures', () => {
  test.each(ethernetCaptures())('$name arrives whole', ({ file, rows }) => {
    const { report, wire } = replay(readFileSync(file), { mtu: 9000 });
    const sizes = rows.map((row) => Math.max(64, Number(row['frame.len']) + (row['eth.fcs.status'] ? 0 : 4)));
    expect(wire.map((bytes) => bytes.length)).toEqual(sizes);
    expect(report.nodes.B.received).toBe(rows.length);
  });
});
