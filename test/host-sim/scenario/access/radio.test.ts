import { expect, test } from 'vitest';
import { ChipSum, walshCode } from '../../../../host-sim/models/media/cdma.js';
import { Frame } from '../../../../firmware/wire/frame.js';
import { eventsOf } from '../../../support/scenario.js';
import { hostsOn, logged, transmissions } from './rig.js';

const us = (seconds) => Math.round(seconds * 1e9) / 1e3;
const starts = (report, node = undefined) => eventsOf(report, 'tx-start', node).map(({ t }) => us(t));
const host = (draws = undefined) => ({ type: 'host', draws });

/** 802.11b at 1 Mb/s: a preamble of 192 µs, and 8 µs a byte. */
const air = (bytes) => 192 + 8 * bytes;
const [SIFS, SLOT, DIFS] = [10, 20, 50];
const [DATA, RTS, ACK] = [air(100 + 16), air(20), air(14)];

const dcf = (access, nodes, traffic, faults = []) =>
  logged({
    access,
    nodes,
    links: [{ radio: Object.keys(nodes), delay: 0 }],
    traffic: traffic.map((item) => ({ send: 1, size: 100, ...item })),
    faults,
  });

test('an exchange is DIFS, RTS, CTS, data and ACK, with SIFS between them', () => {
  const report = dcf({ rts: true }, { A: host(), B: host() }, [{ from: 'A', to: 'B' }]);
  const cts = DIFS + RTS + SIFS;
  const data = cts + ACK + SIFS;
  expect(transmissions(report)).toEqual(['A rts', 'B cts', 'A data', 'B ack']);
  expect(starts(report)).toEqual([DIFS, cts, data, data + DATA + SIFS]);
});

test('only a frame above the threshold has an RTS, and a broadcast has neither that nor an ACK', () => {
  const traffic = [
    { from: 'A', to: 'B' },
    { from: 'A', to: 'B', size: 101, at: '5ms' },
    { from: 'A', to: 'broadcast', size: 500, at: '10ms' },
  ];
  expect(transmissions(dcf({ rts: 100 }, { A: host(), B: host() }, traffic)).join()).toBe(
    'A data,B ack,A rts,B cts,A data,B ack,A data',
  );
});

test('a backoff freezes while the medium is busy, and goes on where it stopped', () => {
  const traffic = [
    { from: 'A', to: 'R' },
    { from: ['B', 'C'], to: 'R', at: '100us' },
  ];
  const report = dcf({}, { A: host(), B: host(3), C: host(10), R: host() }, traffic);
  const exchange = DATA + SIFS + ACK + DIFS;
  const second = DIFS + exchange + 3 * SLOT;
  expect([...starts(report, 'B'), ...starts(report, 'C')]).toEqual([second, second + exchange + 7 * SLOT]);
});

test('a sender misses its ACK after PIFS, doubles its window, and gives up after seven tries', () => {
  const report = dcf({}, { A: host(), B: host() }, [{ from: 'A', to: 'B', send: 40 }], [{ node: 'B', state: 'off' }]);
  const backoffs = eventsOf(report, 'backoff');
  expect(us(backoffs[0].t)).toBe(DIFS + DATA + SIFS + SLOT);
  expect([starts(report).length, report.nodes.A.sent, report.nodes.A.drops.excessiveCollisions]).toEqual([280, 40, 40]);
  [32, 64, 128, 256, 512, 1024, 1024].forEach((window, attempt) => {
    const most = Math.max(...backoffs.filter((event) => event.attempt === attempt).map(({ slots }) => slots));
    expect([most >= window / 2, most < window]).toEqual([true, true]);
  });
});

const line = (access, traffic) =>
  logged({
    access,
    nodes: { A: host(0), B: host(0), C: host(0), D: host(0) },
    links: [{ radio: { A: '0m', B: '80m', C: '160m', D: '240m' }, range: '100m' }],
    traffic: traffic.map((item) => ({ send: 1, size: 1000, ...item })),
  });

test.each([{ protocol: 'csma-ca', rts: true }, { protocol: 'maca' }])(
  'under $protocol a hidden station that hears the CTS keeps quiet',
  (access) => {
    const report = line(access, [
      { from: 'A', to: 'B' },
      { from: 'C', to: 'B', at: '2ms' },
    ]);
    expect(eventsOf(report, 'nav', 'C')[0].for).toBeGreaterThan(0.008);
    expect(eventsOf(report, 'tx-start', 'C')[0].t).toBeGreaterThan(report.traffic[0].lastAt);
    expect(report.links.link1).toMatchObject({ frames: 2, collided: 0 });
  },
);

test('under maca an exposed station that hears only the RTS is free to send', () => {
  const report = line({ protocol: 'maca' }, [
    { from: 'B', to: 'A' },
    { from: 'C', to: 'broadcast', at: '2ms' },
  ]);
  expect(eventsOf(report, 'tx-start', 'C')[0].t).toBeLessThan(report.traffic[0].lastAt);
  expect(report.traffic.map(({ delivered }) => delivered)).toEqual([1, 1]);
});

test('a radio senses no collision, but the link counts it', () => {
  const access = { protocol: 'aloha', attempts: 1, ack: false };
  const report = logged(hostsOn('radio', 3, access, { traffic: [{ from: ['h1', 'h2'], to: 'h3', send: 1 }] }));
  expect([report.nodes.h1.collisions, report.links.link1.collided, report.nodes.h3.received]).toEqual([0, 2, 0]);
});

test('chips that are summed come apart again, unless two senders have one code', () => {
  const frameOf = (...bytes) => {
    const frame = Object.assign(new Frame(4), { size: 4 });
    frame.bytes.set(bytes);
    return frame;
  };
  const frames = [frameOf(1, 2, 3, 4), frameOf(255, 0, 170, 85), frameOf(9, 99, 199, 0)];
  const heard = (rows) => {
    const sum = new ChipSum(8, 72);
    // The starts run past the end of the ring.
    frames.forEach((frame, index) => sum.add(frame, walshCode(rows[index], 8), 60 + 5 * index));
    return rows.map((row, index) => {
      const frame = frameOf();
      sum.correlate(frame, walshCode(row, 8), 60 + 5 * index);
      return frame.bytes.join() === frames[index].bytes.join();
    });
  };
  expect([...walshCode(3, 8)]).toEqual([1, -1, -1, 1, 1, -1, -1, 1]);
  expect(heard([0, 3, 6])).toEqual([true, true, true]);
  expect(heard([3, 3, 6])).toEqual([false, false, true]);
});
