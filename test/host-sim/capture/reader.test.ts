import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CaptureWriter } from '../../../host-sim/capture/pcap-writer.js';
import { readCapture } from '../../../host-sim/capture/reader.js';
import { InputError } from '../../../host-sim/util/errors.js';
import { fromHex, pcapOf, plainFrame, withFcs, words } from '../../support/captures.js';
import { lacks, scratchFolder } from '../../support/outside.js';
import { block, device, fileOf, packet, pcapng, tsharkRows } from './packets.js';

function read(contents, options = {}, file = join(scratchFolder(), 'capture')) {
  if (contents) writeFileSync(file, contents);
  const frames = [];
  try {
    for (const frame of readCapture(file, options)) frames.push({ ...frame, bytes: Buffer.from(frame.bytes) });
    return { frames };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { frames, error: error.reason };
  }
}

const good = withFcs(plainFrame(61));
const bad = Buffer.concat([plainFrame(61), fromHex('01020304')]);

describe('formats', () => {
  test.each([
    [false, false, 5000],
    [true, false, 5000],
    [false, true, 5],
    [true, true, 5],
  ])('pcap, big-endian %s, nanoseconds %s', (bigEndian, nanoseconds, expected) => {
    const file = pcapOf([{ bytes: good, seconds: 4e9, fraction: 5 }], { bigEndian, nanoseconds });
    expect(read(file)).toMatchObject({ frames: [{ seconds: 4e9, nanoseconds: expected, bytes: good, fcs: 'good' }] });
  });

  test.each(['a.pcap', 'a.pcapng'])('what the writer puts in %s comes back', (name) => {
    const file = join(scratchFolder(), name);
    const frames = Array.from({ length: 300 }, (_, i) => withFcs(plainFrame(60 + 31 * i, i)));
    const writer = new CaptureWriter(file);
    frames.forEach((bytes, i) => writer.write(i * 1_000_000_007, bytes, bytes.length));
    writer.close();
    const back = read(null, {}, file).frames;
    expect(back.map(({ seconds, nanoseconds, bytes }, i) => [seconds, nanoseconds, bytes.equals(frames[i])])).toEqual(
      frames.map((_, i) => [i, 7 * i, true]),
    );
  });

  test('pcapng: each interface has its own clock, and unknown blocks and new sections are passed', () => {
    const binaryClock = device(1, 9 | (1 << 16), 0x8a, 14 | (8 << 16), 100, 0);
    const unknown = block(0xbad, [], Buffer.alloc(300_000));
    const simple = block(3, [good.length], good);
    const first = pcapng(device(1), binaryClock, packet(0, 1_500_000, good), unknown, packet(1, 1280, good), simple);
    const { frames, error } = read(Buffer.concat([first, pcapng(device(1, 9 | (1 << 16), 3), packet(0, 7, good))]));
    expect(error).toBeUndefined();
    expect(frames.map((frame) => frame.seconds + frame.nanoseconds / 1e9)).toEqual([1.5, 101.25, 101.25, 0.007]);
    expect(frames.map((frame) => frame.fcs)).toEqual(Array(4).fill('good'));
  });

  test.skipIf(lacks('tshark'))(
    'pcapng: frames have the numbers that tshark gives them, behind blocks without a packet',
    () => {
      const journal = block(9, [], Buffer.from('__REALTIME_TIMESTAMP=1700000000000000\nMESSAGE=up\n'));
      const others = [block(0xbad, [0, 0]), block(0x40000bad, [0, 0]), journal, block(5, [0, 0, 0])];
      const file = fileOf(pcapng(device(1), ...others.flatMap((other) => [other, packet(0, 0, good)])));
      const ours = read(null, {}, file).frames.map(({ number, description }) => [String(number), description.src]);
      expect(ours).toEqual(tsharkRows(file, 'frame.number eth.src').filter(([, src]) => src));
    },
  );

  test('gzip of several members, one that shrinks a lot and one that does not', () => {
    const frames = [...Array(3000).fill(plainFrame(1500)), ...Array.from({ length: 200 }, () => randomBytes(999))];
    const file = pcapOf(frames);
    const back = read(Buffer.concat([gzipSync(file.subarray(0, 4e6)), gzipSync(file.subarray(4e6))]));
    expect(back.error).toBeUndefined();
    expect(Buffer.concat(back.frames.map((frame) => frame.bytes)).equals(Buffer.concat(frames))).toBe(true);
  });
});

describe('the FCS', () => {
  const arp = (trailer) => fromHex(`${'02'.repeat(12)} 0806 000108000604 0001 ${'00'.repeat(38)} ${trailer}`);
  test.each([
    ['nothing tells', pcapOf([bad]), 'absent'],
    ['earlier frames had one', pcapOf([good, bad]), 'good bad'],
    ['earlier frames were mixed', pcapOf([good, arp(''), bad]), 'good absent absent'],
    ['four bytes follow the padding', pcapOf([arp('01020304')]), 'bad'],
    ['four zeros follow the padding', pcapOf([arp('00000000')]), 'absent'],
    ['the pcap header says so', pcapOf([bad], { link: 0x24000001 }), 'bad'],
    ['the pcap header says not', pcapOf([arp('01020304')], { link: 0x04000001 }), 'absent'],
    ['the interface says so', pcapng(device(1, 13 | (1 << 16), 4), packet(0, 0, bad)), 'bad'],
    ["the packet's flags say so", pcapng(device(1), packet(0, 0, bad, [2 | (4 << 16), 4 << 5])), 'bad'],
    ['the frame was cut', pcapOf([good, { bytes: good, length: 100 }]), 'good absent'],
  ])('where %s', (_, file, verdicts) => {
    expect(read(file).frames.map((frame) => frame.fcs)).toEqual(verdicts.split(' '));
  });

  test('the caller has the last word', () => {
    expect(read(pcapOf([bad]), { fcs: 'present' }).frames).toMatchObject([{ fcs: 'bad', lengthWithoutFcs: 61 }]);
    expect(read(pcapOf([good]), { fcs: 'absent' }).frames).toMatchObject([{ fcs: 'absent', lengthWithoutFcs: 65 }]);
  });
});

describe('bad files', () => {
  const twoOld = pcapOf([good, good]);
  const twoNew = pcapng(device(1), packet(0, 0, good), packet(0, 0, good));
  const wrongSum = gzipSync(twoOld);
  wrongSum[wrongSum.length - 6] ^= 1;

  test.each([
    [Buffer.alloc(0), 0, /it is empty/],
    [Buffer.from('nodes: {}'), 0, /not a pcap or pcapng file/],
    [fromHex('28b52ffd00'), 0, /zstdcat/],
    [pcapOf([good], { link: 127 }), 0, /127 \(IEEE802_11_RADIOTAP/],
    [pcapng(device(105)), 0, /105 \(IEEE802_11/],
    [pcapng(device(1), device(101), packet(1, 0, good)), 0, /the capture has link type 101 \(RAW/],
    [pcapng(device(1), packet(1, 0, good)), 0, /interface 1, which is not described/],
    [pcapng(device(1), words([6, 0, 0])), 0, /at byte 48: a block claims 0 bytes/],
    [Buffer.concat([twoOld, words([0, 0, -1, -1])]), 2, /frame 3 claims 4294967295 bytes/],
    [gzipSync(twoOld).subarray(0, -4), 2, /gzip stream is truncated/],
    [wrongSum, 0, /gzip stream is damaged/],
  ])('case %#: $1 frames, then $2', (file, count, message) => {
    const { frames, error } = read(file);
    expect(error).toMatch(message);
    expect(frames).toHaveLength(count);
  });

  test.each([
    ['pcap', twoOld, [24, 105]],
    ['pcapng', twoNew, [28, 48, 148]],
  ])('%s cut at any byte gives its whole frames and the place', (_, file, boundaries) => {
    for (let size = 4; size < file.length; size++) {
      const { frames, error } = read(file.subarray(0, size));
      expect(frames).toHaveLength(size >= boundaries.at(-1) ? 1 : 0);
      if (boundaries.includes(size)) expect(error).toBeUndefined();
      else expect(error).toContain(`truncated at byte ${size},`);
    }
  });

  test('whatever bytes are changed, the answer is frames or a message', () => {
    const scratch = join(scratchFolder(), 'capture');
    const changes = fc.array(fc.tuple(fc.nat(300), fc.nat(255)), { minLength: 1, maxLength: 5 });
    const property = fc.property(fc.constantFrom(twoOld, twoNew, gzipSync(twoNew)), changes, (original, changed) => {
      const file = Buffer.from(original);
      for (const [at, byte] of changed) file[at % file.length] = byte;
      for (const frame of read(file, {}, scratch).frames) expect(frame.bytes.length).toBeLessThanOrEqual(frame.length);
    });
    fc.assert(property, { seed: 8, numRuns: 1500 });
  });
});
