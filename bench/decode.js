// Time and peak memory of `etherling decode --json` on 1 GB of frames. Usage: node bench/decode.js [frame size] [gz]
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { crc32 } from 'node:zlib';
import { CaptureWriter } from '../dist/host-sim/capture/pcap-writer.js';

const size = Number(process.argv[2] ?? 64);
const gzipped = process.argv[3] === 'gz';
const count = Math.ceil(1e9 / (size + 16));
const main = fileURLToPath(new URL('../dist/host-sim/cli/main.js', import.meta.url));
const reportPeak = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

const frame = Buffer.alloc(size);
frame.write('020000000002020000000001080045000000000100004011' + '00000a0000010a00000204000007', 'hex');
frame.writeUInt16BE(size - 18, 16);
frame.writeUInt16BE(size - 38, 38);
frame.writeUInt32LE(crc32(frame.subarray(0, -4)), size - 4);

const folder = mkdtempSync(join(tmpdir(), 'etherling-'));
try {
  const file = join(folder, 'large.pcap');
  const writer = new CaptureWriter(file);
  for (let i = 0; i < count; i++) writer.write(i * 67_200, frame, size);
  writer.close();
  if (gzipped) spawnSync('gzip', ['-1', file]);
  const started = performance.now();
  const command = ['--import', reportPeak, main, 'decode', gzipped ? `${file}.gz` : file, '--json'];
  const run = spawnSync(process.execPath, command, { stdio: ['ignore', 'ignore', 'pipe'], encoding: 'utf8' });
  if (run.status !== 0) throw new Error(run.stderr);
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  console.log(`${count} frames of ${size} bytes: ${seconds} s, peak ${Math.round(Number(run.stderr) * 1.024e-3)} MB`);
} finally {
  rmSync(folder, { recursive: true });
}
