import { describe, expect, test } from 'vitest';
import { Distributions } from '../../../../host-sim/models/engine/seeds.js';
import { InputError } from '../../../../host-sim/util/errors.js';
import { type BenchOptions, frameOf, MS, US, withFcs } from './bench.js';
import { Enc, TXIF } from './enc28j60-driver.js';
import { IR, RX_RD, SEND_OK, SOCKET, Wiz } from './w5500-driver.js';

const CHIPS = [
  { name: 'enc28j60', start: (options?: BenchOptions) => Enc.running(options), lacks: 'torn-read' },
  { name: 'w5500', start: (options?: BenchOptions) => Wiz.running(options), lacks: 'late-collision' },
] as const;

/** Whether the last frame has left. */
function done(bench: Enc | Wiz): boolean {
  if (bench instanceof Enc) return (bench.read('EIR') & TXIF) !== 0;
  const flag = bench.byte(IR) & SEND_OK;
  bench.write(SOCKET, IR, [flag]);
  return flag !== 0;
}

describe.each(CHIPS)('$name', ({ start, lacks }) => {
  test('carries frames of mixed sizes both ways, many times round its buffers', () => {
    const bench = start();
    const random = new Distributions([7, 7]);
    let intact = 0;
    for (let i = 0; i < 3000; i++) {
      const frame = frameOf(60 + random.below(1455), i);
      bench.arrive(frame);
      if (bench.send(bench.take()).wire.pop()?.equals(withFcs(frame))) intact++;
    }
    expect([intact, bench.findings, bench.chip.idle()]).toEqual([3000, [], true]);
  });

  test.each([false, true])('frames sent in one handler are seen to end, and leave on time (shared: %s)', (shared) => {
    const bench = start({ shared });
    const asked = bench.handler(() =>
      [0, 1, 2].map((mark) => {
        const time = bench.send(frameOf(1000, mark), 0).now;
        expect(done(bench)).toBe(false);
        bench.wait(MS);
        expect(done(bench)).toBe(true);
        return time;
      }),
    );
    expect([bench.wire, bench.chip.idle()]).toEqual([[], false]);
    bench.wait(0);
    expect(bench.wire).toEqual([0, 1, 2].map((mark) => withFcs(frameOf(1000, mark))));
    asked.forEach((time, i) => expect(Math.abs(bench.starts[i] - time)).toBeLessThan(5 * US));
    expect([bench.findings, bench.chip.idle()]).toEqual([[], true]);
  });

  test('a frame that collisions hold up is not seen to end early', () => {
    const bench = start({ shared: true });
    bench.collisions.push(...Array<number>(12).fill(40 * US));
    bench.send(frameOf(60), 200 * US);
    bench.handler(() => {
      bench.wait(500 * MS);
      expect(done(bench)).toBe(false);
    });
    bench.wait(0);
    expect([done(bench), bench.wire.length]).toEqual([true, 1]);
  });

  test('a frame that arrives before a handler has come to starting the receiver is lost', () => {
    const bench = start();
    bench.handler(() => (bench instanceof Enc ? bench.configure().listen() : bench.configure().open().word(RX_RD)));
    bench.arrive(frameOf(60));
    expect(bench.chip.counters.notListening).toBe(1);
  });

  test('frames that the driver gave up do not pile up behind one that is held up', () => {
    const bench = start({ shared: true });
    bench.collisions.push(...Array<number>(15).fill(40 * US));
    for (let mark = 0; mark < 4; mark++) {
      if (bench instanceof Wiz) bench.open();
      bench.send(frameOf(60, mark), 200 * US);
    }
    bench.wait(1000 * MS);
    expect([bench.wire, bench.chip.counters.unsent]).toEqual([[0, 3].map((mark) => withFcs(frameOf(60, mark))), 2]);
  });

  test('MISO can stick or float, and be restored', () => {
    const bench = start();
    const heard = () => new Set(bench.transfer(Buffer.alloc(32, 0x3a)));
    bench.chip.inject('miso-low');
    expect(heard()).toEqual(new Set([0]));
    bench.chip.inject('miso-high');
    expect(heard()).toEqual(new Set([255]));
    bench.chip.inject('miso-floating');
    expect(heard().size).toBeGreaterThan(16);
    bench.chip.inject('miso-restored');
    bench.arrive(frameOf(60));
    expect(bench.take()).toEqual(frameOf(60));
  });

  test('counts what a collision leaves as a fragment', () => {
    const bench = start();
    bench.arriveRaw(Buffer.alloc(5));
    expect([bench.chip.counters.fragment, bench.chip.idle()]).toEqual([1, true]);
  });

  test('without power it has no alarms and takes no frames', () => {
    const bench = start();
    bench.handler(() => bench.send(frameOf(60), 0));
    bench.chip.powerDown();
    bench.arrive(frameOf(60));
    bench.link(false);
    expect([bench.engine.nextTime(), bench.chip.idle(), bench.wire]).toEqual([Infinity, true, []]);
  });

  test('refuses a fault that it cannot have', () => {
    expect(() => start().chip.inject(lacks)).toThrow(InputError);
  });

  test.each([1, 2, 3, 4])('no bytes on SPI make it throw or hang (seed %i)', (seed) => {
    const random = new Distributions([seed, 9]);
    const rules = new Set<string>();
    for (let round = 0; round < 30; round++) {
      const bench = start({ seed, shared: round % 2 === 1 });
      for (let step = 0; step < 400; step++) {
        const bytes = Array.from({ length: 2 + random.below(5) }, () => random.below(256));
        if (bench instanceof Wiz) bytes.splice(0, 3, 0, random.below(0x30), 0x0c, [1, 0x20, 0x40, 7][random.below(4)]);
        bench.handler(() => bench.transfer(bytes));
        if (random.below(4) === 0) bench.wait(random.below(MS));
        if (random.below(8) === 0) bench.arrive(frameOf(60 + random.below(1455)));
        if (random.below(40) === 0) bench.link(random.below(3) > 0);
      }
      for (const rule of bench.violations) rules.add(rule);
    }
    expect(rules.size).toBeGreaterThan(3);
  });
});
