import { describe, expect, test } from 'vitest';
import { frameOf, MS, US } from './bench.js';
import { Enc, LINKIF, PHCON1, PHID1, PHIE, PHIR, PHLCON, PHSTAT1, PHSTAT2, PWRSV } from './enc28j60-driver.js';

test('registers start with the values in the datasheet', () => {
  const enc = new Enc();
  expect((['ERDPT', 'ERXST', 'ERXND', 'ERXRDPT', 'MAMXFL'] as const).map((name) => enc.readPair(name))).toEqual([
    0x05fa, 0x05fa, 0x1fff, 0x05fa, 0x0600,
  ]);
  const names = ['ESTAT', 'ECON2', 'ERXFCON', 'MACLCON1', 'MACLCON2', 'EREVID'] as const;
  expect(names.map((name) => enc.read(name))).toEqual([0x01, 0x80, 0xa1, 0x0f, 0x37, 6]);
  expect([PHID1, PHID1 + 1, PHLCON].map((address) => enc.readPhy(address))).toEqual([0x0083, 0x1400, 0x3422]);
  expect(enc.writePair('EWRPT', 0xffff).readPair('EWRPT')).toBe(0x1fff);
  expect(enc.findings).toEqual([]);
});

describe('banks, dummy bytes and CS', () => {
  test("a write in the wrong bank hits that bank's register", () => {
    const enc = new Enc();
    enc.transfer([0x42, 0x32]);
    expect([enc.read('MACON3'), enc.read('EWRPT')]).toEqual([0, 0x32]);
    expect(enc.write('MACON3', 0x32).read('MACON3')).toBe(0x32);
  });

  test('a MAC register gives junk without its dummy byte', () => {
    const enc = new Enc();
    expect(enc.read('MACLCON2')).toBe(0x37);
    expect(enc.violations).toEqual([]);
    expect(enc.transfer([enc.locate('MACLCON2'), 0])[1]).not.toBe(0x37);
    expect(enc.violations).toEqual(['missing-dummy-byte']);
  });

  test('an ETH register gives junk after a dummy byte', () => {
    const enc = new Enc();
    const answer = enc.transfer([enc.locate('ERXFCON'), 0, 0]);
    expect(answer[1]).toBe(0xa1);
    expect(answer[2]).not.toBe(0xa1);
    expect(enc.violations).toEqual(['extra-byte']);
  });

  test('a second command under the same CS is not run', () => {
    const enc = new Enc();
    enc.transfer([0x42, 0x34, 0x43, 0x12]);
    expect(enc.readPair('EWRPT')).toBe(0x0034);
    expect(enc.violations).toEqual(['extra-byte']);
    expect(enc.writePair('EWRPT', 0x1234).readPair('EWRPT')).toBe(0x1234);
  });

  test.each([
    [{ hold: 209 }, {}, ['cs-hold']],
    [{ hold: 210 }, {}, []],
    [{ mode: 3 }, {}, ['spi-mode']],
    [{ hertz: 21e6 }, {}, ['spi-too-fast']],
    [{ hertz: 20e6 }, {}, []],
    [{ hertz: 4e6 }, { revision: 4 }, ['spi-too-slow']],
    [{ hertz: 4e6 }, { revision: 5 }, []],
  ])('a MAC write with %j on %j breaks %j', (master, options, rules) => {
    const enc = Object.assign(new Enc(options), master).write('MACON3', 0x32);
    Object.assign(enc, { hold: 1000, mode: 0, hertz: 8e6 });
    expect(enc.violations).toEqual(rules);
    expect(enc.read('MACON3')).toBe(rules.length > 0 ? 0 : 0x32);
  });

  test('a byte that is no command is flagged', () => {
    const enc = new Enc();
    enc.transfer([0xc0, 0]);
    expect(enc.violations).toEqual(['unknown-command']);
  });
});

describe('bit field commands', () => {
  test('work on ETH registers only, in a model that is not lenient', () => {
    const enc = new Enc({ lenient: false });
    expect(enc.set('ERXFCON', 0x02).clear('ERXFCON', 0x80).read('ERXFCON')).toBe(0x23);
    expect(enc.violations).toEqual([]);
    expect(enc.set('MACON3', 0x32).read('MACON3')).toBe(0);
    expect(enc.violations).toEqual(['bit-field-on-mac']);
  });

  test('work on MAC registers too by default, with a warning', () => {
    const enc = new Enc();
    expect(enc.set('MACON3', 0x33).clear('MACON3', 1).read('MACON3')).toBe(0x32);
    expect([enc.violations, enc.warnings]).toEqual([[], ['bit-field-on-mac']]);
  });
});

describe('reset', () => {
  test.each([
    [900 * US, 0, ['too-soon-after-reset']],
    [MS, 0x32, []],
  ])('a MAC write %i ns after SRC leaves %i, although CLKRDY is set', (delay, value, rules) => {
    const enc = new Enc();
    enc.transfer([0xff, 0xff]);
    expect(enc.read('ESTAT')).toBe(1);
    enc.wait(delay);
    enc.write('MACON3', 0x32).wait(MS);
    expect([enc.read('MACON3'), enc.violations]).toEqual([value, rules]);
  });

  test.each([
    [null, 0x20, ['reset-in-power-save']],
    [100 * US, 0x20, ['reset-in-power-save']],
    [300 * US, 0xa1, []],
  ])('SRC %s ns after power save leaves ERXFCON at %i', (delay, value, rules) => {
    const enc = new Enc().write('ERXFCON', 0x20).set('ECON2', PWRSV);
    if (delay !== null) enc.clear('ECON2', PWRSV).wait(delay);
    enc.transfer([0xff]);
    expect([enc.read('ERXFCON'), enc.violations]).toEqual([value, rules]);
  });

  test('a chip that reset itself is deaf until it is set up again, and the driver is not blamed meanwhile', () => {
    const enc = Enc.running();
    enc.arrive(frameOf(60));
    enc.chip.inject('reset');
    enc.arrive(frameOf(60));
    enc.read('MACON3');
    expect([enc.read('ECON1') & 4, enc.read('EPKTCNT'), enc.chip.counters.notListening]).toEqual([0, 0, 2]);
    expect([enc.violations, enc.warnings]).toEqual([[], ['too-soon-after-reset']]);
    enc.configure().listen().arrive(frameOf(60, 1));
    expect(enc.take()).toEqual(frameOf(60, 1));
    expect(enc.write('MACON3', 0x32).violations).toEqual(['changed-while-receiving']);
  });
});

describe('the PHY', () => {
  test('MIRD is stale while BUSY', () => {
    const enc = new Enc();
    expect([enc.readPhy(PHID1), enc.violations]).toEqual([0x83, []]);
    expect(enc.write('MIREGADR', PHLCON).write('MICMD', 1).read('MIRD')).toBe(0x83);
    expect(enc.violations).toEqual(['phy-busy']);
  });

  test('MIWRH starts the write with whatever MIWRL holds', () => {
    const enc = new Enc().write('MIREGADR', PHLCON).write('MIWR', 0x34, 1).write('MIWR', 0x76);
    expect(enc.readPhy(PHLCON)).toBe(0x3400);
    expect(enc.writePhy(PHLCON, 0x3476).readPhy(PHLCON)).toBe(0x3476);
  });

  test('a write started while BUSY is lost', () => {
    const enc = new Enc().write('MIREGADR', PHLCON).writePair('MIWR', 0x3476).write('MIWR', 0x11, 1);
    expect([enc.readPhy(PHLCON), enc.violations]).toEqual([0x3476, ['phy-busy']]);
  });

  test('BUSY clears after 10.24 µs inside one handler', () => {
    const enc = new Enc().write('MIREGADR', PHID1);
    enc.handler(() => {
      const started = enc.write('MICMD', 1).now - 2 * US;
      const address = enc.locate('MISTAT');
      const polls = [0, 1, 2, 3].map(() => [enc.now - started, enc.transfer([address, 0, 0])[2]]);
      expect(polls).toEqual([6, 9, 12, 15].map((time) => [time * US, time < 10.24 ? 1 : 0]));
    });
  });

  test('LSTAT is the link now, and LLSTAT remembers a drop until it is read', () => {
    const enc = new Enc();
    enc.link(false);
    expect(enc.readPhy(PHSTAT2) & 0x400).toBe(0);
    enc.link(true);
    expect([enc.readPhy(PHSTAT2) & 0x400, enc.readPhy(PHSTAT1), enc.readPhy(PHSTAT1)]).toEqual([0x400, 0x1800, 0x1804]);
    expect(enc.writePhy(PHCON1, 0x0800).readPhy(PHSTAT2) & 0x400).toBe(0);
  });

  test.each([
    [0x10, 0],
    [0x02, 0],
    [0x12, LINKIF],
  ])('with PHIE at %i a link change leaves %i in EIR, until PHIR is read', (enabled, flag) => {
    const enc = new Enc().writePhy(PHIE, enabled);
    enc.link(false);
    expect(enc.clear('EIR', LINKIF).read('EIR')).toBe(flag);
    expect(enc.readPhy(PHIR) & 0x10).toBe(0x10);
    expect(enc.read('EIR')).toBe(0);
  });
});

test.each([
  ['DMA', (enc: Enc) => enc.set('ECON1', 0x20), 'not-modelled'],
  ['the magic packet filter', (enc: Enc) => enc.write('ERXFCON', 0x08), 'not-modelled'],
  ['a write to EPKTCNT', (enc: Enc) => enc.write('EPKTCNT', 3), 'read-only'],
  ['PKTDEC with no frame', (enc: Enc) => enc.set('ECON2', 0x40), 'nothing-to-release'],
  ['PHY loopback', (enc: Enc) => enc.writePhy(PHCON1, 0x4100).send(frameOf(60)), 'phy-loopback'],
])('%s is reported and does nothing', (_, use, rule) => {
  const enc = use(Enc.running());
  expect([enc.findings.map((finding) => finding.rule), enc.read('EPKTCNT'), enc.wire]).toEqual([[rule], 0, []]);
});
