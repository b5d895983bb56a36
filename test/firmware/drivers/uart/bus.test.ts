import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Drop } from '../../../../firmware/core/drops.js';
import { Frame } from '../../../../firmware/wire/frame.js';
import { PHYS, bench, bytesOf, frameOf, onTheWire } from '../../../support/bench.js';

const filled = (size, byte) => frameOf(Array(size - 4).fill(byte));
const counting = (size) => frameOf(Array.from({ length: size - 4 }, (_, index) => (index * 7) & 255));
const dropped = ({ runtime }) => runtime.drops.reduce((sum, count) => sum + count);
const seeded = (numRuns) => ({ seed: 5, numRuns });

/** Puts bytes on a uart wire as some other program would. */
function sendRaw(station, bytes) {
  const frame = new Frame(bytes.length);
  frame.bytes.set(bytes);
  station.hardware.write(bytes[0], frame, 1, bytes.length - 1);
}

describe.each(PHYS)('the %s driver', (phy) => {
  test.each([
    ['the shortest frame', counting(64)],
    ['whole pieces', counting(96)],
    ['the longest frame', counting(1522)],
    ['sync bytes', filled(200, 0xd5)],
    ['marks', filled(200, 0xab)],
    ['zeros', filled(64, 0)],
    ['a frame with its framing', frameOf(onTheWire(counting(64)))],
  ])('carries %s', (_, frame) => {
    const { station, settle } = bench(phy, 'pico');
    const [a, b] = [station({ clock: 0.9 }), station({ clock: 1.1 })];
    a.driver.start(frame);
    settle();
    expect(b.received).toEqual([bytesOf(frame)]);
    expect([a.log, a.received, b.log]).toEqual([['finished'], [], ['carrier', 'quiet']]);
  });

  test('never lets two win, whether their frames are alike or start in the same bit', () => {
    const offsets = fc.oneof(
      fc.constant(0),
      fc.double({ min: 0, max: 1, noNaN: true }),
      fc.integer({ min: 0, max: 900 }),
    );
    const boards = fc.constantFrom(undefined, 'pico', 'puck');
    const property = fc.property(offsets, fc.nat(60), boards, fc.boolean(), (bits, differAt, board, jams) => {
      const { station, wait, settle, bit } = bench(phy, board);
      const [a, b, listener] = [station({ jams }), station({ jams }), station()];
      // At 60 they are the same frame.
      const frames = [filled(64, 0xff), frameOf(Array.from({ length: 60 }, (_, at) => (at === differAt ? 0 : 0xff)))];
      a.driver.start(frames[0]);
      wait(bits * bit);
      b.driver.start(frames[1]);
      settle();
      const winners = [a, b].flatMap(({ log }, index) => (log.includes('collision') ? [] : [bytesOf(frames[index])]));
      // The second may have come when the first was over.
      if (bits < 700) expect(winners.length).toBeLessThan(2);
      expect(listener.received).toEqual(expect.arrayContaining(winners));
      if (bits === 0) expect(winners).toEqual([]);
    });
    fc.assert(property, seeded(120));
  });

  test('finishes a collided frame that nobody stops', () => {
    const { station, settle, engine, timing } = bench(phy);
    const stations = [station({ jams: false }), station({ jams: false })];
    for (const { driver } of stations) driver.start(counting(256));
    settle();
    for (const { log } of stations)
      expect(log.filter((entry) => /collision|finished/.test(entry))).toEqual(['collision', 'finished']);
    expect(engine.now).toBeGreaterThan(timing.bodyTime(256));
  });

  test('row 28: edges mean busy, silence idle, and a low wire a collision', () => {
    const { station, wait, settle, wire, bit } = bench(phy);
    const [a, b] = [station(), station()];
    a.driver.start(counting(64));
    wait(30 * bit);
    expect(b.log).toEqual(['carrier']);
    b.driver.start(counting(64));
    expect(b.log).toEqual(['carrier', 'collision']);
    settle();
    expect(b.log.at(-1)).toBe('quiet');
    wire.setState('stuck-low');
    settle();
    b.log.length = 0;
    b.driver.start(counting(64));
    settle();
    expect(b.log).toEqual(['carrier', 'collision', 'quiet']);
  });

  test('row 29: after a collision both let go, and a frame sent again arrives from its first bit', () => {
    const { station, settle, wire, engine, timing } = bench(phy);
    const [a, b] = [station(), station()];
    for (const { driver } of [a, b]) driver.start(counting(1518));
    settle();
    expect(wire.high).toBe(true);
    expect(engine.now).toBeLessThan(1.5 * timing.slot);
    a.driver.start(counting(1518));
    settle();
    expect(b.received).toEqual([bytesOf(counting(1518))]);
  });

  test('row 33: where two send opposite bits, the wire is low and the 1 is only let go', () => {
    const { station, settle, wire } = bench(phy);
    const stations = [station({ jams: false }), station({ jams: false })];
    const seen = new Set();
    wire.onChange = () => seen.add([...wire.contacts.map(({ pulling }) => +pulling), +wire.high].join(''));
    stations.forEach(({ driver }, index) => driver.start(filled(64, 0xff * index)));
    settle();
    expect([...seen].sort()).toEqual(['001', '010', '100', '110']);
  });

  test('finds its feet after any noise', () => {
    const pulses = fc.array(fc.tuple(fc.nat(400), fc.integer({ min: 1, max: 300 })), { maxLength: 30 });
    const property = fc.property(pulses, (noise) => {
      const { station, settle, wait, wire, bit, timing } = bench(phy, 'pico');
      const [a, b, noisy] = [station(), station(), wire.contact()];
      let time = 0;
      for (const [pause, length] of noise)
        noisy.lows.add((time += 1 + (pause * bit) / 10), (time += (length * bit) / 10));
      a.driver.start(counting(200));
      settle();
      // What its sender takes for sent has arrived.
      expect(b.received.length >= 1 || a.log.includes('collision')).toBe(true);
      wait(timing.gap);
      a.driver.start(counting(64));
      settle();
      expect([a.log.at(-1), b.received.at(-1)]).toEqual(['finished', bytesOf(counting(64))]);
    });
    fc.assert(property, seeded(40));
  });

  test('a station too busy to see the silence behind a dead frame still gets the next', () => {
    const { station, wait, settle, bit, timing } = bench(phy);
    const [dying, next, busy] = [station(), station(), station()];
    dying.driver.start(counting(1518));
    wait(300 * bit);
    dying.platform.powerOff();
    dying.hardware.powerOff();
    busy.processor.spendTime(3.2 * timing.slot);
    wait(3 * timing.slot);
    expect(next.log).toEqual(['carrier', 'quiet']);
    next.driver.start(counting(64));
    settle();
    expect(busy.received).toEqual([bytesOf(counting(64))]);
  });
});

describe('on a uart', () => {
  test('the bytes are those of the specification', () => {
    const { station, mount, settle } = bench('uart');
    const [a, tap, heard] = [station(), mount().open(), []];
    tap.attach({ arrived: () => heard.push(tap.byteAt(0)) });
    a.driver.start(counting(300));
    settle();
    expect(heard).toEqual(onTheWire(counting(300), heard.slice(3, 8)));
    expect(Math.max(...heard.slice(1, 8))).toBeLessThan(128);
  });

  test.each([
    ['a wrong sync byte', 0, 0xd4, Drop.LineError],
    ['a top bit in the header', 5, 0x83, Drop.LineError],
    ['a size under 64', 1, 63, Drop.LineError],
    ['a wrong mark', 57, 0xaa, Drop.Fragment],
  ])('row 30: a frame with %s is rejected and counted, and the next is taken', (_, at, byte, reason) => {
    const { station, settle } = bench('uart');
    const [stranger, b] = [station(), station()];
    const good = onTheWire(counting(64));
    sendRaw(stranger, [...good.with(at, byte), ...good]);
    settle();
    expect(b.received).toEqual([bytesOf(counting(64))]);
    expect([b.runtime.drops[reason], dropped(b)]).toEqual([1, 1]);
  });

  test('a frame that is too long is passed over', () => {
    const { station, settle } = bench('uart');
    const [a, b] = [station(), station()];
    a.driver.start(counting(2000));
    settle();
    expect([b.received, b.runtime.drops[Drop.Oversize], b.log]).toEqual([[], 1, ['carrier', 'quiet']]);
  });

  test('row 34: 3 % off the rate is read, and 15 % off is counted', () => {
    const { station, settle } = bench('uart');
    const [a, ...listeners] = [1, 0.97, 1.03, 0.85, 1.15].map((share) => station({ baud: 9600 * share }));
    a.driver.start(counting(200));
    settle();
    expect(listeners.map(({ received }) => received.length)).toEqual([1, 1, 0, 0]);
    expect(listeners.map((listener) => dropped(listener) > 0)).toEqual([false, false, true, true]);
  });

  test('an ESP32 on 2v29 loses a frame sent in one burst, and none with the pauses of its slot', () => {
    const arrivals = [{ pause: 0, ahead: 200 }, {}].map((settings) => {
      const { station, settle } = bench('uart', 'esp32');
      const [a, b] = [station({ settings }), station()];
      a.driver.start(counting(300));
      settle();
      return b.received.length;
    });
    expect(arrivals).toEqual([0, 1]);
  });

  test('a board whose input queue overflows says so', () => {
    const { station, settle } = bench('uart', 'pico');
    const [a, b] = [station(), station()];
    b.processor.spendTime(3e9);
    a.driver.start(counting(1518));
    settle();
    expect([b.received, b.runtime.drops[Drop.Overflow]]).toEqual([[], 1]);
  });
});

test('row 34: manchester reads a sender whose bits take 0.7 to 1.4 of its own, and counts errors beyond', () => {
  const { station, settle } = bench('manchester');
  const [a, ...listeners] = [1, 0.71, 1.39, 0.65, 1.5].map((clock) => station({ clock }));
  a.driver.start(counting(64));
  settle();
  expect(listeners.map(({ received }) => received.length)).toEqual([1, 1, 0, 0]);
  expect(listeners.map(dropped)).toEqual([0, 0, 1, 1]);
});
