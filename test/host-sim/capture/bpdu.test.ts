import { expect, test } from 'vitest';
import { describeFrame } from '../../../host-sim/capture/describe.js';
import { pcapOf } from '../../support/captures.js';
import { lacks } from '../../support/outside.js';
import { asRow, ethernet, expectHarmless, fileOf, hexNumber, hexOf, noise, sizeOf, tsharkRows } from './packets.js';

const frameOf = (bpdu) => ethernet(`${hexNumber(3 + sizeOf(bpdu))} 424203 ${bpdu}`);
const COMMON = '3c 1000 02000000000a 00000004 2000 02000000000b 8002 0000 1400 0200 0f00';
const REGION = `0040 00 ${hexOf('lab').padEnd(64, '0')} 0007 ${'ab'.repeat(16)} 00004e20 8000 02000000000c 13`;
const MSTP = `0000 03 02 ${COMMON} 00 ${REGION}`;

test.each([
  [`0000 00 00 ${COMMON}`, 'STP root 4096/02:00:00:00:00:0a, cost 4, from 8192/02:00:00:00:00:0b port 2'],
  [`0000 02 02 ${COMMON} 00`, 'RSTP root 4096/02:00:00:00:00:0a, cost 4, from 8192/02:00:00:00:00:0b port 2'],
  [MSTP, 'MSTP root 4096/02:00:00:00:00:0a, cost 4, from 32768/02:00:00:00:00:0c port 2, region lab'],
])('case %#: $1', (bpdu, summary) => {
  expect(describeFrame(frameOf(bpdu)).summary).toBe(summary);
});

test('MSTP keeps its name where its own fields are cut off', () => {
  expect(describeFrame(frameOf(MSTP).subarray(0, 60)).summary).toMatch(/^MSTP .*cut short/);
});

test('any BPDU is harmless', () => {
  expectHarmless(noise([MSTP]).map(frameOf));
});

test.skipIf(lacks('tshark'))('the fields of MSTP agree with tshark', () => {
  const { region, revision, bridge, internalCost, remainingHops } = describeFrame(frameOf(MSTP)).bpdu.mst;
  const fields = 'config_name config_revision_level cist_bridge.hw cist_internal_root_path_cost cist_remaining_hops';
  const rows = tsharkRows(fileOf(pcapOf([frameOf(MSTP)])), fields.replace(/\S+/g, 'mstp.$&'));
  expect([asRow([region, revision, bridge.split('/')[1], internalCost, remainingHops])]).toEqual(rows);
});
