import { expect, test } from 'vitest';
import { describeFrame } from '../../../host-sim/capture/describe.js';
import { fromHex, pcapOf } from '../../support/captures.js';
import { lacks } from '../../support/outside.js';
import { asRow, ethernet, expectHarmless, fileOf, ipv4, noise, tsharkRows } from './packets.js';

const ROUTER_ALERT = '94040000';
const frameOf = (message) => ethernet(`0800 ${ipv4('02', message, ROUTER_ALERT)}`);

const CASES = [
  ['1100 eeff 00000000', 'v1 general query'],
  ['1164 ee9b 00000000', 'v2 general query'],
  ['110a 0dfa e00000fb', 'v2 query 224.0.0.251'],
  ['1200 0d04 e00000fb', 'v1 report 224.0.0.251'],
  ['1600 0904 e00000fb', 'v2 report 224.0.0.251'],
  ['1700 0804 e00000fb', 'v2 leave 224.0.0.251'],
  ['1164 ec1e 00000000 027d 0000', 'v3 general query'],
  ['119a f8de e8010101 027d 0001 0a000006', 'v3 query 232.1.1.1 from {10.0.0.6}'],
  [
    '2200 f6ee 0000 0002 0401 0000 e00000fb 00000000 0500 0002 e8010101 0a000006 0a000007',
    'v3 report 224.0.0.251 to-exclude {}, 232.1.1.1 allow {10.0.0.6 10.0.0.7}',
  ],
  ['1600 0905 e00000fb', 'v2 report 224.0.0.251 (bad IGMP checksum)'],
];

test.each(CASES)('%s is %s, whatever pads the frame', (message, line) => {
  const padded = Buffer.concat([frameOf(message), fromHex('5a'.repeat(14))]);
  expect(describeFrame(padded).summary).toBe(`IGMP 10.0.0.1 > 10.0.0.2, ttl 1: ${line}`);
});

test.each([
  ['a query of 10 bytes', '1164 ee9b 00000000 0000'],
  ['more sources than there are', '1164 0000 00000000 027d ffff 0a000006'],
  ['more records than there are', '2200 0000 0000 ffff 0400 0000 e00000fb'],
  ['more auxiliary data than there is', '2200 0000 0000 0001 04ff 0000 e00000fb'],
])('%s is malformed', (_, message) => {
  expect(describeFrame(frameOf(message)).problem).toMatch(/^cut short in .* IGMP/);
});

test('a message that the capture cut keeps its version, and its checksum is not judged', () => {
  const { igmp } = describeFrame(frameOf('1164 ec1e 00000000 027d 0000').subarray(0, -4));
  expect(igmp).toMatchObject({ version: 3, checksum: 'unchecked' });
});

test('any message is harmless', () => {
  expectHarmless(noise(CASES.map(([message]) => message)).map(frameOf));
});

test.skipIf(lacks('tshark'))('messages agree with tshark', () => {
  const frames = CASES.map(([message]) => frameOf(message));
  const ours = frames.map((bytes) => {
    const { version, checksum, groups, maxResponse } = describeFrame(bytes).igmp;
    const addresses = groups.map(({ group }) => group).join() || '0.0.0.0';
    const sources = groups.flatMap((group) => group.sources ?? []);
    return asRow([version, +(checksum === 'good'), addresses, sources, 10 * (maxResponse ?? 0)]);
  });
  const rows = tsharkRows(
    fileOf(pcapOf(frames)),
    'igmp.version igmp.checksum.status igmp.maddr igmp.saddr igmp.max_resp',
  );
  expect(ours).toEqual(rows.map((row) => row.with(4, row[4] || '0')));
});
