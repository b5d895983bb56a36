import { describe, expect, it } from 'vitest';
import { crc32 } from '../../firmware/wire/crc32.js';
import { Frame } from '../../firmware/wire/frame.js';
import { bulk } from '../../host-sim/models/engine/bulk.js';
import { runBundled } from '../support/espruino.js';
import { lacksInterpreter } from '../support/outside.js';

const SIZE = 1524;
const PRELUDE = `
  import { BoardBulk, BoardPlatform } from 'boards/platform.js';
  import { Watchdog } from 'boards/watchdog.js';
  import { Frame } from 'firmware/wire/frame.js';
  const bulk = new BoardBulk();
  function patterned(step) {
    const frame = new Frame(${SIZE});
    for (let i = 0; i < ${SIZE}; i++) frame.bytes[i] = i * step + (i >> 8);
    return frame;
  }
  const show = (value) => print(JSON.stringify(value));`;

function patterned(step) {
  const frame = new Frame(SIZE);
  for (let i = 0; i < SIZE; i++) frame.bytes[i] = i * step + (i >> 8);
  return frame;
}

const RANGES = [0, 2, 14, 34].flatMap((offset) => [0, 1, 2, 19, 64, SIZE - offset].map((count) => [offset, count]));

describe.skipIf(lacksInterpreter())('the platform on the real interpreter', () => {
  it('gives the reference CRC and the same sums as the host', async () => {
    const [results] = await runBundled(`${PRELUDE}
      const frame = patterned(151);
      show(${JSON.stringify(RANGES)}.map((r) => [bulk.crc32(frame, r[0], r[1]), bulk.sum(frame, r[0], r[1])]));`);
    const frame = patterned(151);
    expect(results).toEqual(RANGES.map(([at, count]) => [crc32(frame, at, count), bulk.sum(frame, at, count)]));
    expect(results.some(([crc]) => crc < 0)).toBe(true);
  });

  it('copies between frames and within one, in both directions, and fills only its range', async () => {
    const steps = `
      bulk.copy(a, 3, b, 10, 100); bulk.copy(a, 9, b, 0, 0); bulk.copy(a, 204, a, 200, 90);
      bulk.copy(a, 400, a, 404, 1120); bulk.fill(a, 150, 7, 0xab); bulk.fill(a, 160, 0, 1);`;
    const [bytes] = await runBundled(
      `${PRELUDE} const a = patterned(3), b = patterned(7); ${steps} show([].slice.call(a.bytes));`,
    );
    const a = patterned(3);
    new Function('bulk', 'a', 'b', steps)(bulk, a, patterned(7));
    expect(bytes).toEqual([...a.bytes]);
  });

  it('re-arms and stops timers, and never clears the id that another timer has taken over', async () => {
    const fired = await runBundled(`${PRELUDE}
      const platform = new BoardPlatform([1, 2], new Watchdog());
      const timer = (name, then) => platform.timer(() => { show([name, platform.now()]); if (then) then(); });
      const stopped = timer('stopped'), last = timer('last');
      const moved = timer('moved', () => setTimeout(() => { last.start(1e6); moved.stop(); stopped.stop(); }, 1));
      moved.start(1e6); moved.start(30e6); stopped.start(1e6); stopped.stop();`);
    expect(fired.map(([name]) => name)).toEqual(['moved', 'last']);
    expect(fired[0][1]).toBeGreaterThan(29e6);
    expect(Number.isInteger(fired[0][1])).toBe(true);
  });
});
