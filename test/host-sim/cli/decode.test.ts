import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { ethernetCaptures, pcapOf, plainFrame, withFcs } from '../../support/captures.js';
import { etherling, executable, lacksShared } from '../../support/outside.js';
import { cooked2, device, packet, pcapng } from '../capture/packets.js';

const hex = (value, digits) => `0x${value.toString(16).padStart(digits, '0')}`;

describe.skipIf(lacksShared())('outside captures', () => {
  test.each(ethernetCaptures())('decode agrees with tshark on $name', ({ file, rows }) => {
    const { frames } = JSON.parse(etherling(['decode', file, '--json']).stdout);
    expect(frames).toHaveLength(rows.length);
    frames.forEach((frame, i) => {
      const { 'eth.type': outerType, 'eth.len': length, ...expected } = rows[i];
      const tags = outerType === '0x88a8' ? 2 : Number(outerType === '0x8100');
      expect(frame.vlans).toHaveLength(tags);
      if (tags === 0) expect(frame.type).toBe(length ? null : Number(outerType));
      else if (frame.arp) expect(frame.type).toBe(0x0806);
      expect({
        'frame.number': String(frame.number),
        'frame.len': String(frame.length),
        'frame.cap_len': String(frame.captured),
        'eth.dst': frame.dst,
        'eth.src': frame.src,
        'vlan.id': String(frame.vlans.at(-1) ?? ''),
        'llc.dsap': frame.llc ? hex(frame.llc.dsap, 2) : '',
        'arp.opcode': String(frame.arp?.op ?? ''),
        'arp.src.hw_mac': frame.arp?.senderMac ?? '',
        'arp.src.proto_ipv4': frame.arp?.senderIp ?? '',
        'arp.dst.proto_ipv4': frame.arp?.targetIp ?? '',
        'eth.fcs.status': { good: '1', bad: '0', absent: '' }[frame.fcs],
      }).toEqual(expected);
    });
  });
});

test('another link type is refused by name', () => {
  expect(etherling(['decode', '--json'], { input: pcapOf([plainFrame(60)], { link: 105 }) })).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/105 \(IEEE802_11, Wi-Fi/),
  });
});

describe('a file with interfaces of several link types', () => {
  const frame = plainFrame(60);
  const foreign = [device(101), device(1), device(276), packet(0, 0, frame)];
  const input = pcapng(...foreign, packet(1, 0, frame), packet(0, 0, frame), packet(2, 0, cooked2('88b5', '')));
  const NOTE = /^etherling: passed over 2 packets: 2 of link type 101 \(RAW.*\n$/;

  test('the table has its heading and the numbers of the file, and one note follows', () => {
    const { stdout, stderr, status } = etherling(['decode', '--fields'], { input });
    expect(stdout).toMatch(/^ +No\..*\n +2 +0\.0+ +02:00:00:00:00:09 +ff:ff/);
    expect(stdout).toMatch(/^ +4 +0\.0+ +02:00:00:00:00:01 +\? +20 +absent .*\[outgoing, interface 3\]$/m);
    expect(stdout).toMatch(/^ +0 +SLL2 +protocol +0x88b5$/m);
    expect({ stderr, status }).toEqual({ stderr: expect.stringMatching(NOTE), status: 0 });
  });

  test('the JSON counts what was passed over', () => {
    expect(JSON.parse(etherling(['decode', '--json'], { input }).stdout)).toMatchObject({
      frames: [{ number: 2 }, { number: 4, dst: null }],
      passedOver: [{ linkType: 101, count: 2 }],
    });
  });

  test('it is an error if no packet can be read', () => {
    const run = etherling(['decode', '--json'], { input: pcapng(...foreign) });
    expect(run).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('link type 101') });
  });
});

const three = pcapOf([1, 2, 3].map((n) => ({ bytes: withFcs(plainFrame(60)), seconds: 1.7e9 + n, fraction: 250 })));

test('gzip on standard input prints a table, with times from the first frame', () => {
  const { stdout, status } = etherling(['decode', '-'], { input: gzipSync(three) });
  expect(status).toBe(0);
  expect(stdout.split('\n')[2]).toMatch(/^ +2 +1\.000000000 +02:00:00:00:00:09 +ff:ff:ff:ff:ff:ff +64 +good +exp/);
});

test('times are exact months after the first frame, and before it', () => {
  const times = [
    [1.7e9, 500_000],
    [1.7e9 + 24251275, 617_830],
    [1.7e9 - 1, 750_000],
  ];
  const input = pcapOf(times.map(([seconds, fraction]) => ({ bytes: plainFrame(60), seconds, fraction })));
  const printed = etherling(['decode'], { input }).stdout.match(/\S+\.\d{9}/g);
  expect(printed).toEqual(['0.000000000', '24251275.117830000', '-0.750000000']);
});

test('a truncated file gives one JSON value with its whole frames, then says where it broke', () => {
  const { stdout, stderr, status } = etherling(['decode', '-', '--json'], { input: three.subarray(0, -1) });
  expect(JSON.parse(stdout).frames.map((frame) => frame.time)).toEqual([1700000001.00025, 1700000002.00025]);
  expect(stderr).toBe('etherling: standard input: truncated at byte 263, inside frame 3, after 2 whole frames\n');
  expect(status).toBe(2);
});

test('a capture without frames is no error', () => {
  expect(etherling(['decode', '--json'], { input: pcapOf([]) })).toMatchObject({
    stdout: '{"frames":[]}\n',
    status: 0,
  });
});

test('--fields lists the header fields', () => {
  expect(etherling(['decode', '--fields'], { input: three }).stdout).toMatch(/^ +12 +Ethernet +type +0x88b5$/m);
});

test('a frame from a live pipe is printed before the next one comes', async () => {
  const child = spawn(process.execPath, [executable, 'decode']);
  child.stdin.write(pcapOf([plainFrame(60)]));
  const [text] = await once(child.stdout, 'data');
  child.stdin.end();
  expect(String(text)).toContain('02:00:00:00:00:09');
  expect(await once(child, 'exit')).toEqual([0, null]);
});
