import { describe, expect, test } from 'vitest';
import { BROADCAST, frameOf, MS, US, withFcs } from './bench.js';
import { Enc, LATECOL, PHCON1, PHCON2, RING_END, TX_START, TXABRT, TXERIF, TXIF, TXRTS } from './enc28j60-driver.js';

const FRAME = frameOf(100);
const padded = (frame: Buffer, size: number) => withFcs(Buffer.concat([frame], size));

describe('sending takes time', () => {
  test('a full frame takes 1,526 byte times, and then has its status', () => {
    const enc = Enc.running().send(frameOf(1514), 0);
    enc.engine.runUntil(enc.starts[0] + 1_220_799);
    expect(enc.chip.idle()).toBe(false);
    enc.engine.runUntil(enc.starts[0] + 1_220_800);
    expect([enc.chip.idle(), enc.read('ECON1') & TXRTS, enc.read('EIR')]).toEqual([true, 0, TXIF]);
    expect([...enc.transmitStatus()]).toEqual([0xee, 0x05, 0xc0, 0, 0xee, 0x05, 0]);
    expect([enc.wire, enc.findings]).toEqual([[withFcs(frameOf(1514))], []]);
  });

  test.each([
    ['the frame', (enc: Enc) => enc.writeRam(TX_START + 50, Buffer.of(0))],
    ['ETXND', (enc: Enc) => enc.writePair('ETXND', TX_START + 60)],
  ])('changing %s meanwhile corrupts it', (_, change) => {
    const [hasty, patient] = [0, MS].map((time) => {
      const enc = Enc.running();
      enc.handler(() => change(enc.send(FRAME, time))).wait(MS);
      return [enc.wire[0].equals(withFcs(FRAME)), enc.violations];
    });
    expect(hasty).toEqual([false, ['changed-while-sending']]);
    expect(patient).toEqual([true, []]);
  });

  test('TXRST before the end cuts it short', () => {
    const enc = Enc.running();
    enc.handler(() => enc.send(FRAME, 0).pulse()).wait(MS);
    expect([enc.wire, enc.violations, enc.chip.counters.unsent]).toEqual([[], ['send-cut-short'], 1]);
  });

  test.each([
    [RING_END - 200, false, ['send-inside-ring']],
    [0x1fff - 100, true, ['send-inside-ring']],
    [0x1fff - 107, false, []],
  ])('from %i its status overwrites the first header: %s', (at, overwritten, rules) => {
    const enc = Enc.running();
    enc.arrive(frameOf(60));
    enc.load(FRAME, 0, at).pulse().go();
    expect([enc.peek().pointer !== 70, enc.violations]).toEqual([overwritten, rules]);
  });
});

describe('padding and the FCS', () => {
  const short = frameOf(42);
  const tagged = frameOf(42, 0, BROADCAST, 0x8100);

  test.each([
    [0x01, 0, short, short, ['no-fcs', 'no-padding']],
    [0x21, 0, short, short, ['no-fcs', 'no-padding']],
    [0x11, 0, short, withFcs(short), ['no-padding']],
    [0x51, 0, short, withFcs(short), ['no-padding']],
    [0x31, 0, short, padded(short, 60), []],
    [0x71, 0, short, padded(short, 64), []],
    [0xb1, 0, short, padded(short, 60), []],
    [0xb1, 0, tagged, padded(tagged, 64), []],
    [0x01, 7, short, padded(short, 60), []],
    [0x31, 1, withFcs(FRAME), withFcs(FRAME), []],
  ])('MACON3 %i, control byte %i', (macon3, control, frame, sent, rules) => {
    const enc = Enc.running().write('MACON3', macon3).load(frame, control).pulse().go();
    expect([enc.wire, enc.violations]).toEqual([[sent], rules]);
  });

  test('a frame above MAMXFL is aborted, unless huge ones are allowed', () => {
    const enc = Enc.running().writePair('MAMXFL', 1500).send(frameOf(1514));
    expect([enc.wire, enc.read('EIR'), enc.transmitStatus()[3]]).toEqual([[], TXIF | TXERIF, 0x40]);
    expect(enc.violations).toEqual(['frame-too-long']);
    expect(enc.write('MACON3', 0x37).send(frameOf(1514)).wire).toHaveLength(1);
  });
});

describe('duplex', () => {
  test.each([
    [0x0000, 1, ['echo']],
    [0x0100, 0, []],
  ])('half duplex with PHCON2 at %i echoes %i frames', (phcon2, count, warnings) => {
    const enc = new Enc({ shared: true }).configure().writePhy(PHCON2, phcon2).listen();
    enc.send(frameOf(60, 0, BROADCAST));
    expect([enc.read('EPKTCNT'), enc.warnings]).toEqual([count, warnings]);
  });

  test('PDPXMD starts as LEDB is wired, by default for half duplex', () => {
    const values = [undefined, false, true].map((fullDuplexAtReset) => new Enc({ fullDuplexAtReset }).readPhy(PHCON1));
    expect(values).toEqual([0, 0, 0x100]);
  });

  test('frames are damaged while MAC and PHY disagree', () => {
    const enc = new Enc().configure().writePhy(PHCON1, 0).listen();
    enc.handler(() => enc.send(FRAME)).wait(0);
    expect([enc.wire[0].equals(withFcs(FRAME)), enc.violations]).toEqual([false, ['mac-phy-duplex']]);
  });

  test('a setting that does not suit the link is flagged', () => {
    const full = new Enc({ shared: true }).configure().write('MACON3', 0x33).writePhy(PHCON1, 0x100).listen();
    const half = new Enc().configure().write('MACON3', 0x32).writePhy(PHCON1, 0).writePhy(PHCON2, 0x100).listen();
    expect([full.violations, half.violations, half.warnings]).toEqual([['duplex-mismatch'], [], ['duplex-mismatch']]);
    expect(Enc.running({ rate: 100e6 }).warnings).toEqual(['rate-mismatch']);
  });
});

describe('failed sends', () => {
  test('the status counts collisions', () => {
    const enc = Enc.running({ shared: true });
    enc.collisions.push(US, US, US);
    expect([enc.send(FRAME).transmitStatus()[2], enc.read('EIR'), enc.wire]).toEqual([0xc3, TXIF, [withFcs(FRAME)]]);
    expect(enc.send(FRAME).transmitStatus()[2]).toBe(0xc0);
  });

  test('the sixteenth collision aborts', () => {
    const enc = Enc.running({ shared: true });
    enc.collisions.push(...Array<number>(16).fill(US));
    enc.send(FRAME, 400 * MS);
    expect([enc.transmitStatus()[3], enc.read('EIR'), enc.read('ESTAT')]).toEqual([0x10, TXIF | TXERIF, TXABRT | 1]);
  });

  test('after a late collision only TXRST lets the frame be sent again, and TXABRT stays until cleared', () => {
    const enc = Enc.running();
    enc.chip.inject('late-collision');
    expect([enc.send(FRAME).transmitStatus()[3], enc.read('EIR'), enc.wire]).toEqual([0x20, TXIF | TXERIF, []]);
    expect([enc.go().read('ECON1') & TXRTS, enc.read('EIR'), enc.wire]).toEqual([TXRTS, 0, []]);
    expect(enc.violations).toEqual(['transmitter-not-reset']);
    expect(enc.pulse().read('EIR')).toBe(TXERIF);
    expect([enc.go().wire, enc.read('ESTAT')]).toEqual([[withFcs(FRAME)], LATECOL | TXABRT | 1]);
    expect(enc.clear('ESTAT', LATECOL | TXABRT).read('ESTAT')).toBe(1);
  });

  test('a stuck transmitter raises no flag, and only TXRST cures it', () => {
    const enc = Enc.running();
    enc.chip.inject('stuck-transmit');
    expect([enc.send(FRAME, 1000 * MS).read('ECON1') & TXRTS, enc.read('EIR')]).toEqual([TXRTS, 0]);
    expect([enc.chip.idle(), enc.violations]).toEqual([false, []]);
    expect(enc.clear('ECON1', TXRTS).go().wire).toEqual([]);
    expect(enc.send(FRAME).wire).toEqual([withFcs(FRAME)]);
  });

  test('without a link a frame ends as usual and goes nowhere', () => {
    const enc = Enc.running();
    enc.link(false);
    expect([enc.send(FRAME).read('EIR'), enc.wire, enc.chip.counters.unsent]).toEqual([TXIF, [], 1]);
  });
});
