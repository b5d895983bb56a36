import { describe, expect, it } from 'vitest';
import { CsmaCd } from '../../../firmware/access/csma-cd.js';
import { Drop } from '../../../firmware/core/drops.js';
import { TraceEvent } from '../../../firmware/core/observer.js';
import { Runtime } from '../../../firmware/core/runtime.js';
import { Engine } from '../../../host-sim/models/engine/engine.js';
import { IdealPlatform } from '../../../host-sim/models/engine/platform.js';
import { frameOf } from '../../support/rig.js';

/** A station whose medium the test plays. A bit takes a nanosecond, so every time is in bits. */
function station(settings = {}) {
  const engine = new Engine();
  const calls = [];
  const draws = [];
  const traced = (kind, _, attempt, slots) => kind === TraceEvent.Backoff && draws.push({ attempt, slots });
  const runtime = new Runtime(new IdealPlatform(engine, [3, 5]), { traced });
  const log = (what) => calls.push(`${what} ${engine.now}`);
  const phy = {
    attach() {},
    onStart() {},
    start: () => (log('start'), phy.onStart()),
    jam: () => log('jam'),
    stop: () => log('stop'),
  };
  const timing = { slot: 512, gap: 96, jam: 32, preamble: 64, attempts: 16, draws: [], ...settings };
  const mac = new CsmaCd({ runtime, number: 1, capacity: 64 }, phy, timing);
  mac.attach({ ready() {}, linkChanged() {} });
  const at = (time, action = () => undefined) => (engine.runUntil(time), action());
  return { mac, phy, runtime, calls, draws, at, engine, send: () => mac.send(frameOf(Buffer.alloc(64), 64)) };
}

describe('deference', () => {
  it('sends at once on a quiet medium, refuses a second frame, and keeps the gap after its own', () => {
    const s = station();
    expect([s.send(), s.send()]).toEqual([true, false]);
    s.at(576, () => s.mac.finished());
    s.send();
    s.at(2000);
    expect([s.calls, s.runtime.sent]).toEqual([['start 0', 'start 672'], 1]);
  });

  it.each([10, 1050])('starts the gap when the carrier ends, for a frame that comes at %i', (sendAt) => {
    const s = station();
    s.mac.carrierChanged(true);
    if (sendAt < 1000) s.at(sendAt, s.send);
    s.at(1000, () => s.mac.carrierChanged(false));
    if (sendAt > 1000) s.at(sendAt, s.send);
    s.at(5000);
    expect(s.calls).toEqual(['start 1096']);
  });

  it('sends a waiting frame when the gap ends, even if a carrier has come back', () => {
    const s = station();
    s.mac.carrierChanged(true);
    s.send();
    s.at(1000, () => s.mac.carrierChanged(false));
    s.at(1090, () => s.mac.carrierChanged(true));
    s.at(1096);
    expect(s.calls).toEqual(['start 1096']);
  });
});

describe('a collision', () => {
  it.each([
    [0, 96, 0],
    [63, 96, 0],
    [200, 232, 0],
    [512, 544, 0],
    [513, 545, 1],
  ])('at bit %i ends the burst at bit %i, and counts %i as late', (time, end, late) => {
    const s = station({ draws: [2] });
    s.send();
    s.at(time, () => s.mac.collision());
    s.at(5000);
    expect(s.calls).toEqual(['start 0', `jam ${time}`, `stop ${end}`, `start ${end + 1024}`]);
    expect([s.runtime.collisions, s.runtime.lateCollisions]).toEqual([1, late]);
  });

  it('is followed by the gap, even after a draw of 0', () => {
    const s = station({ draws: [0] });
    s.send();
    s.mac.collision();
    s.at(5000);
    expect(s.calls.at(-1)).toBe('start 192');
  });

  it('number n draws evenly from 0 to 2^min(n, 10) - 1, and the 16th drops the frame', () => {
    const frames = 6400;
    const s = station();
    s.phy.onStart = () => s.mac.collision();
    for (let i = 0; i < frames; i++) {
      s.send();
      while (s.engine.step(Infinity));
    }
    expect([s.runtime.collisions, s.runtime.drops[Drop.ExcessiveCollisions]]).toEqual([16 * frames, frames]);
    const after = (n) => s.draws.filter(({ attempt }) => attempt === n).map(({ slots }) => slots);
    expect(after(16)).toEqual([]);
    for (let n = 1; n <= 15; n++) {
      const range = 2 ** Math.min(n, 10);
      const slots = after(n);
      expect([Math.min(...slots), Math.max(...slots)]).toEqual([0, range - 1]);
      // Four standard errors of a uniform mean.
      const mean = slots.reduce((a, b) => a + b) / frames;
      expect(Math.abs(mean - (range - 1) / 2)).toBeLessThan((4 * range) / Math.sqrt(12 * frames));
    }
    // After the fifth, P(K = 4) is 1/32: 200 of 6,400, with a standard deviation of 14.
    expect(Math.abs(after(5).filter((slots) => slots === 4).length - 200)).toBeLessThan(42);
  });
});

describe('a link that goes', () => {
  it.each([
    ['sends', () => undefined, ['start 0', 'stop 10']],
    ['jams', (s) => s.mac.collision(), ['start 0', 'jam 0', 'stop 10']],
  ])('while the station %s frees the medium and drops the frame', (_, before, calls) => {
    const s = station();
    s.send();
    before(s);
    s.at(10, () => s.mac.linkChanged(false));
    s.at(1e6);
    expect([s.calls, s.runtime.drops[Drop.LinkDown], s.mac.idle()]).toEqual([calls, 1, true]);
  });

  it('costs an idle station nothing, nor does one that comes', () => {
    const s = station();
    s.mac.linkChanged(false);
    s.send();
    s.mac.linkChanged(true);
    expect([s.calls, s.runtime.drops[Drop.LinkDown]]).toEqual([['start 0'], 0]);
  });
});

it("takes another station's collision or last bit for none of its own", () => {
  const s = station();
  s.mac.collision();
  s.mac.finished();
  expect([s.calls, s.runtime.collisions, s.runtime.sent]).toEqual([[], 0, 0]);
});
