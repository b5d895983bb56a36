import { describe, expect, test } from 'vitest';
import { BROADCAST, frameOf, LLDP, MS, OTHER, OWN, withFcs } from './bench.js';
import { Enc, INTIE, PHCON1, PKTDEC, PKTIF, RING_END, RXERIF } from './enc28j60-driver.js';

describe('starting the receiver', () => {
  test.each([
    ['without RXEN', () => new Enc().configure(), 0],
    ['without MARXEN', () => new Enc().configure().write('MACON1', 0).listen(), 0],
    ['with both', () => Enc.running(), 1],
  ])('%s', (_, start, count) => {
    const enc = start();
    enc.arrive(frameOf(60));
    expect([enc.read('EPKTCNT'), enc.chip.counters.notListening]).toEqual([count, 1 - count]);
    expect(enc.findings).toEqual([]);
  });

  test.each([
    ['ERXND', (enc: Enc) => enc.writePair('ERXND', 0x0fff)],
    ['FULDPX', (enc: Enc) => enc.write('MACON3', 0x32)],
    ['PDPXMD', (enc: Enc) => enc.writePhy(PHCON1, 0)],
  ])('%s may change only while RXEN is clear', (_, change) => {
    expect(change(new Enc().configure()).violations).toEqual([]);
    expect(change(Enc.running()).violations).toEqual(['changed-while-receiving']);
  });

  test('a ring that does not start at 0 misplaces frames', () => {
    const enc = new Enc().configure().writePair('ERXST', 0x0600).listen();
    enc.arrive(frameOf(60));
    expect(enc.readRam(60, 0x0606)).not.toEqual(frameOf(60));
    expect(enc.readRam(60, 0x0006)).toEqual(frameOf(60));
    expect(enc.violations).toEqual(['ring-start']);
  });
});

describe('the read pointer', () => {
  test.each([
    [0, false, ['even-read-pointer']],
    [1, true, []],
  ])('at the next frame less %i', (less, intact, rules) => {
    const enc = Enc.running();
    enc.arrive(frameOf(60));
    enc.next = enc.peek().pointer;
    enc.writePair('ERXRDPT', enc.next - less).arrive(frameOf(60));
    expect([enc.peek().pointer === 140, enc.violations]).toEqual([intact, rules]);
  });

  test('may be 0 at the start', () => {
    const enc = new Enc().configure().writePair('ERXRDPT', 0).listen();
    enc.arrive(frameOf(60));
    expect([enc.peek().pointer, enc.violations, enc.warnings]).toEqual([70, [], ['even-read-pointer']]);
  });

  test('makes the chip deaf when 0 less 1 is written', () => {
    const enc = Enc.running().writePair('ERXRDPT', -1);
    enc.arrive(frameOf(60));
    expect([enc.read('EPKTCNT'), enc.violations]).toEqual([0, ['read-pointer-outside-ring']]);
  });

  test('changes only with its high byte', () => {
    const enc = Enc.running().write('ERXRDPT', 0x45);
    expect(enc.readPair('ERXRDPT')).toBe(RING_END);
    expect(enc.write('ERXRDPT', 0x01, 1).readPair('ERXRDPT')).toBe(0x0145);
  });

  test.each([
    [false, 2],
    [true, 0],
  ])('moved on: %s loses %i of six full frames', (moved, lost) => {
    const enc = Enc.running();
    for (let i = 0; i < 6; i++) {
      enc.arrive(frameOf(1514));
      if (moved) enc.take();
    }
    expect(enc.chip.counters.overflow).toBe(lost);
  });

  test('frees room only when the handler has come to writing it', () => {
    const enc = Enc.running();
    for (let i = 0; i < 4; i++) enc.arrive(frameOf(1514));
    enc.handler(() => enc.take());
    enc.arrive(frameOf(1514));
    enc.wait(0);
    enc.arrive(frameOf(1514));
    expect([enc.chip.counters.overflow, enc.read('EPKTCNT')]).toEqual([1, 4]);
  });
});

describe('the count and the flags', () => {
  test('without PKTDEC the count sticks', () => {
    const enc = Enc.running();
    enc.arrive(frameOf(60));
    expect([enc.free(enc.peek().pointer).read('EPKTCNT'), enc.chip.idle()]).toEqual([1, false]);
    expect([enc.set('ECON2', PKTDEC).read('EPKTCNT'), enc.read('ECON2'), enc.chip.idle()]).toEqual([0, 0x80, true]);
  });

  test('PKTIF misses some frames, and EPKTCNT none', () => {
    const enc = Enc.running();
    let [flagged, counted] = [0, 0];
    for (let i = 0; i < 100; i++) {
      enc.arrive(frameOf(60));
      if (enc.read('EIR') & PKTIF) flagged++;
      counted += enc.read('EPKTCNT');
      enc.take();
    }
    expect(counted).toBe(100);
    expect(flagged).toBeGreaterThan(50);
    expect(flagged).toBeLessThan(100);
  });

  test('INT makes no new edge while low, unless INTIE is toggled', () => {
    const enc = Enc.running().write('EIE', INTIE | PKTIF);
    enc.arrive(frameOf(60));
    enc.arrive(frameOf(60));
    enc.take();
    expect([enc.fallingEdges, enc.interruptHigh]).toEqual([1, false]);
    expect(enc.clear('EIE', INTIE).set('EIE', INTIE).fallingEdges).toBe(2);
    enc.take();
    expect(enc.interruptHigh).toBe(true);
  });

  test('an overflow loses a frame whole, spares the others, and its flags stay until cleared', () => {
    const enc = Enc.running();
    for (let i = 0; i < 5; i++) enc.arrive(frameOf(1514, i));
    for (let i = 0; i < 4; i++) expect(enc.take()).toEqual(frameOf(1514, i));
    expect([enc.read('EIR'), enc.read('ESTAT')]).toEqual([RXERIF, 0x41]);
    expect([enc.clear('EIR', RXERIF).read('EIR'), enc.clear('ESTAT', 0x40).read('ESTAT')]).toEqual([0, 1]);
  });

  test.each([
    [548, 0],
    [549, 1],
  ])('after four full frames, one of %i bytes overflows %i times', (size, lost) => {
    const enc = Enc.running();
    for (const each of [1514, 1514, 1514, 1514, size]) enc.arrive(frameOf(each));
    expect(enc.chip.counters.overflow).toBe(lost);
  });

  test('the 256th frame is lost', () => {
    const enc = Enc.running();
    for (let i = 0; i < 256; i++) {
      enc.arrive(frameOf(60));
      if (i < 255) enc.free(enc.peek().pointer);
    }
    expect([enc.read('EPKTCNT'), enc.chip.counters.overflow]).toEqual([255, 1]);
  });

  test('an overflow and a corrupt length can be injected', () => {
    const enc = Enc.running();
    enc.chip.inject('overflow');
    enc.chip.inject('corrupt-length');
    enc.arrive(frameOf(60));
    expect([enc.read('EPKTCNT'), enc.read('EIR')]).toEqual([0, RXERIF]);
    enc.arrive(frameOf(60));
    expect(enc.peek().count).toBeGreaterThan(1518);
  });
});

describe('frames in the ring', () => {
  test('start at even addresses, carry their FCS and are described by their status', () => {
    const enc = Enc.running();
    enc.arrive(frameOf(61));
    enc.arrive(frameOf(64, 0, BROADCAST, 0x8100));
    expect(enc.peek()).toEqual({ pointer: 72, count: 65, status: 0x00c0, bytes: withFcs(frameOf(61)) });
    enc.next = 72;
    expect(enc.peek()).toMatchObject({ pointer: 146, status: 0x43c0 });
  });

  test.each([2, 4, 6, 8, 30, 68, 70])('wrap when %i bytes are left', (left) => {
    const enc = Enc.running();
    for (const size of [1514, 1514, 1514, 1514, 550 - left]) {
      enc.arrive(frameOf(size));
      enc.take();
    }
    expect(enc.next).toBe(RING_END + 1 - left);
    enc.arrive(frameOf(60, 9));
    const bytewise = Array.from({ length: 64 }, (_, i) => enc.readRam(1, enc.next + 6 + i)[0]);
    expect(withFcs(frameOf(60, 9)).equals(Buffer.from(bytewise))).toBe(left === 70);
    expect(enc.take()).toEqual(frameOf(60, 9));
    expect([enc.next, enc.findings]).toEqual([70 - left, []]);
  });

  test('arrive between any two commands', () => {
    const enc = Enc.running();
    enc.arrive(frameOf(60, 1));
    const { pointer } = enc.peek();
    enc.arrive(frameOf(60, 2));
    expect(enc.readPair('ERXWRPT')).not.toBe(pointer);
    expect(enc.free(pointer).set('ECON2', PKTDEC).take()).toEqual(frameOf(60, 2));
  });

  test('lie in RAM that starts as junk, the same for one seed', () => {
    const [first, again, other] = [1, 1, 2].map((seed) => new Enc({ seed }).readRam(64, 0));
    expect(new Set(first).size).toBeGreaterThan(32);
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });

  test.each([
    [1500, 0],
    [1518, 1],
  ])('with MAMXFL at %i, %i full frames arrive', (limit, count) => {
    const enc = new Enc().configure().writePair('MAMXFL', limit).listen();
    enc.arrive(frameOf(1514));
    enc.wait(MS);
    expect([enc.read('EPKTCNT'), enc.chip.counters.oversize]).toEqual([count, 1 - count]);
  });
});

describe('filters', () => {
  const destinations = [OWN, OTHER, BROADCAST, LLDP];

  test.each([
    [0xa1, [1, 0, 1, 0]],
    [0xa3, [1, 0, 1, 1]],
    [0x22, [0, 0, 1, 1]],
    [0x20, [1, 1, 1, 1]],
    [0x24, [0, 0, 0, 1]],
    [0x63, [0, 0, 1, 0]],
  ])('ERXFCON %i admits own, other, broadcast and hashed: %j', (setting, admitted) => {
    const counts = destinations.map((to) => {
      const enc = Enc.running().write('ERXFCON', setting).write('EHT0', 0x40, 1);
      enc.arrive(frameOf(60, 0, to));
      return [enc.read('EPKTCNT'), enc.chip.counters.filtered];
    });
    expect(counts).toEqual(admitted.map((count) => [count, 1 - count]));
  });

  // The datasheet's example: two ways to ask for one source address. The window must end within the FCS.
  test.each([
    [0, 0x0fc0, 60, 0xff, 1],
    [0, 0x0fc0, 60, 0xfe, 0],
    [6, 0x003f, 66, 0xff, 1],
    [6, 0x003f, 65, 0xff, 0],
  ])(
    'a pattern at %i with mask %i, in %i bytes from a source ending in %i, admits %i',
    (at, mask, size, last, count) => {
      const enc = Enc.running().writePair('EPMO', at).writePair('EPMM0', mask).writePair('EPMCS', 0x5bfc);
      const frame = frameOf(size);
      frame.set([0x00, 0x04, 0xa3, 0xff, 0xff, last], 6);
      enc.write('ERXFCON', 0x10).arrive(frame);
      expect([enc.read('EPKTCNT'), enc.findings]).toEqual([count, []]);
    },
  );

  test('a bad FCS is dropped under CRCEN, and marked without it', () => {
    const enc = Enc.running();
    enc.arriveRaw(frameOf(64));
    expect([enc.read('EPKTCNT'), enc.chip.counters.badFcs]).toEqual([0, 1]);
    enc.write('ERXFCON', 0).arriveRaw(frameOf(64));
    expect(enc.peek().status & 0x90).toBe(0x10);
  });

  test('control frames need PASSALL', () => {
    const enc = Enc.running();
    enc.arrive(frameOf(60, 0, OWN, 0x8808));
    enc.write('MACON1', 3).arrive(frameOf(60, 0, OWN, 0x8808));
    expect([enc.read('EPKTCNT'), enc.peek().status & 0x800]).toEqual([1, 0x800]);
  });
});
