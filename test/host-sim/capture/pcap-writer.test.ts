import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { CaptureWriter } from '../../../host-sim/capture/pcap-writer.js';
import { lacks, scratchFolder } from '../../support/outside.js';

function writeFrames(file, count) {
  const writer = new CaptureWriter(file);
  const bytes = Buffer.alloc(1600);
  bytes.write('ffffffffffff02000000000188b5', 'hex');
  for (let i = 0; i < count; i++) {
    bytes.writeUInt32LE(crc32(bytes.subarray(0, 60 + i)), 60 + i);
    writer.write(i * 5_000_000_001, bytes, 64 + i);
  }
  writer.close();
  return writer;
}

test.skipIf(lacks('tshark')).each([
  ['a.pcap', ['-o', 'eth.fcs:Always']],
  ['a.pcapng', []],
])('tshark reads %s to the nanosecond, with every FCS good', (name, options) => {
  const file = join(scratchFolder(), name);
  writeFrames(file, 1000);
  const fields = ['-T', 'fields', '-e', 'frame.time_epoch', '-e', 'frame.len', '-e', 'eth.fcs.status'];
  const text = execFileSync('tshark', ['-r', file, '-o', 'eth.check_fcs:TRUE', ...options, ...fields], {
    stdio: 'pipe',
  });
  const expected = Array.from({ length: 1000 }, (_, i) => `${5 * i}.${String(i).padStart(9, '0')}\t${64 + i}\t1`);
  expect(String(text).trim().split('\n')).toEqual(expected);
});

test.skipIf(lacks('mkfifo')).each([
  ['stays', 1e9, false],
  ['leaves early', 100, true],
])('a named pipe whose reader %s gets what a file does', async (_, wanted, abandoned) => {
  const [pipe, copy, file] = ['pipe', 'copy', 'file'].map((name) => join(scratchFolder(), name));
  execFileSync('mkfifo', [pipe]);
  const reader = spawn('sh', ['-c', 'head -c "$0" "$1" > "$2"', String(wanted), pipe, copy]);
  expect(writeFrames(pipe, 1000).abandoned).toBe(abandoned);
  await once(reader, 'exit');
  writeFrames(file, 1000);
  expect(readFileSync(copy).equals(readFileSync(file).subarray(0, wanted))).toBe(true);
});

test('a file that cannot be made is named', () => {
  expect(() => new CaptureWriter(join(scratchFolder(), 'no/a.pcap'))).toThrow(/cannot write .*a\.pcap: no such file/);
});
