import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Alarm, Engine, Phase } from '../../../../host-sim/models/engine/engine.js';
import { Processor } from '../../../../host-sim/models/engine/processor.js';

it('rings by time, then by phase, then in the order of scheduling, as a sorted list does', () => {
  const phases = [Phase.SignalEnd, Phase.Decision, Phase.SignalStart];
  const action = fc.record({ alarm: fc.nat(29), delay: fc.option(fc.nat(6), { freq: 4 }) });
  const property = fc.property(
    fc.array(fc.array(action, { maxLength: 6 }), { maxLength: 80, size: 'max' }),
    (script) => {
      const engine = new Engine();
      const model = new Map();
      let order = 0;
      const act = () => {
        for (const { alarm, delay } of script.shift() ?? []) {
          if (delay === null) engine.cancel(alarms[alarm]);
          else engine.after(alarms[alarm], delay);
          if (delay === null) model.delete(alarm);
          else model.set(alarm, [engine.now + delay, alarm % 3, order++]);
        }
      };
      const ring = (index) => {
        const [first] = [...model].sort(([, a], [, b]) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2]);
        expect([index, engine.now]).toEqual([first[0], first[1][0]]);
        model.delete(index);
        act();
      };
      const alarms = Array.from({ length: 30 }, (_, index) => new Alarm(() => ring(index), phases[index % 3]));
      script = [...script];
      while (script.length > 0 || model.size > 0) if (!engine.step(Infinity)) act();
      expect(engine.nextTime()).toBe(Infinity);
    },
  );
  fc.assert(property, { seed: 6, numRuns: 200 });
});

it('lets a ringing alarm skip ahead only to before the next one, and within the run', () => {
  const engine = new Engine();
  const results = [];
  engine.at(
    new Alarm(() =>
      results.push(
        [10, 9].map((time) => engine.skipTo(time)),
        engine.now,
      ),
    ),
    1,
  );
  engine.at(
    new Alarm(() =>
      results.push(
        [21, 20].map((time) => engine.skipTo(time)),
        engine.now,
      ),
    ),
    10,
  );
  engine.runUntil(20);
  expect(results).toEqual([[false, true], 9, [false, true], 20]);
});

it('has a busy processor serve its inputs in turn, and its timers after them', () => {
  const engine = new Engine();
  const processor = new Processor(engine, 100);
  const served = [];
  const input = (name, isTimer) =>
    processor.input(() => (served.push([name, engine.now]), processor.spendLoops(3)), isTimer);
  const second = input('second');
  for (const each of [input('first'), input('timer', true), second, second]) each.raise();
  engine.runUntil(1e6);
  expect(served).toEqual([
    ['first', 0],
    ['second', 300],
    ['timer', 600],
  ]);
});
