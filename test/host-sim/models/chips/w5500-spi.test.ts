import { describe, expect, test } from 'vitest';
import { createChip } from '../../../../host-sim/models/chips/create.js';
import { Bench, frameOf, MS, OWN, US } from './bench.js';
import {
  CLOSE,
  COMMON,
  CR,
  IMR,
  MR,
  OPEN,
  PHYCFGR,
  RTR,
  RX_RSR,
  RXBUF,
  SHAR,
  SOCKET,
  SR,
  TX_FSR,
  VERSIONR,
  Wiz,
} from './w5500-driver.js';

describe('SPI frames', () => {
  test('the header is answered with 1, 2, 3, and registers have their reset values', () => {
    const wiz = new Wiz();
    expect([...wiz.transfer([0, 0x39, 0, 0])]).toEqual([1, 2, 3, 4]);
    expect([wiz.word(RTR, COMMON), wiz.word(TX_FSR), wiz.word(RXBUF), wiz.byte(IMR)]).toEqual([2000, 2048, 0x202, 255]);
  });

  test('the block and the write bit are obeyed literally', () => {
    const wiz = new Wiz();
    wiz.transfer([0, SHAR, 0x00, ...OWN]);
    wiz.transfer([0, SHAR, 0x0c, ...OWN]);
    expect([...wiz.read(COMMON, SHAR, 6)]).toEqual([0, 0, 0, 0, 0, 0]);
    expect([...wiz.read(SOCKET, SHAR, 6)]).toEqual(OWN);
    expect([...wiz.write(COMMON, SHAR, OWN).read(COMMON, SHAR, 6)]).toEqual(OWN);
    expect(wiz.write(4, 0, [1]).violations).toEqual(['reserved-block']);
  });

  test.each([
    [0x04, [0xaa, 0, SHAR + 1, 0x04, 0xbb]],
    [0x05, [0xaa, 0xbb, 0, 0, 0]],
  ])('with control byte %i and no CS edge, a second frame leaves %j', (control, expected) => {
    const wiz = new Wiz();
    wiz.transfer([0, SHAR, control, 0xaa, 0, SHAR + 1, control, 0xbb]);
    expect([...wiz.read(COMMON, SHAR, 5)]).toEqual(expected);
  });

  test('a 16-bit register can be written bytewise', () => {
    const wiz = new Wiz().write(COMMON, RTR + 1, [0x34]).write(COMMON, RTR, [0x12]);
    expect(wiz.word(RTR, COMMON)).toBe(0x1234);
  });

  test.each([
    [{ mode: 3 }, [], []],
    [{ mode: 1 }, ['spi-mode'], []],
    [{ hertz: 40e6 }, [], ['spi-too-fast']],
    [{ hertz: 81e6 }, ['spi-too-fast'], []],
  ])('a master with %j breaks %j', (master, violations, warnings) => {
    const wiz = Object.assign(new Wiz(), master);
    expect(wiz.word(RTR, COMMON) === 2000).toBe(violations.length === 0);
    expect([wiz.violations, wiz.warnings]).toEqual([violations, warnings]);
  });
});

describe('reset', () => {
  test.each([
    [0, 0, ['too-soon-after-reset']],
    [1, 0, ['too-soon-after-reset']],
    [2, 0, []],
    [0, MS, []],
  ])('a write after MR.RST, %i polls and %i ns is obeyed, with the warnings %j', (count, time, warnings) => {
    const wiz = new Wiz().write(COMMON, MR, [0x80]);
    expect(Array.from({ length: count }, () => wiz.byte(MR, COMMON))).toEqual([0x80, 0].slice(0, count));
    wiz.wait(time);
    expect([...wiz.write(COMMON, SHAR, OWN).read(COMMON, SHAR, 6)]).toEqual(OWN);
    expect([wiz.byte(MR, COMMON), wiz.violations, wiz.warnings]).toEqual([0, [], warnings]);
  });

  test('for 1 ms after power-up, reads give 0 and writes are lost', () => {
    const bench = new Bench((surroundings) => createChip('w5500', surroundings));
    const writeAndRead = () => [0x04, 0x00].map((control) => bench.transfer([0, SHAR, control, 0xaa])[3])[1];
    expect([writeAndRead(), bench.violations]).toEqual([0, ['too-soon-after-reset']]);
    bench.wait(MS);
    expect(writeAndRead()).toBe(0xaa);
  });

  test('a slow chip shows its version only after more than 10 ms', () => {
    const wiz = new Wiz();
    wiz.chip.inject('slow-start');
    wiz.write(COMMON, MR, [0x80]).wait(10 * MS);
    expect(wiz.byte(VERSIONR, COMMON)).toBe(0);
    wiz.wait(10 * MS);
    expect(wiz.byte(VERSIONR, COMMON)).toBe(4);
  });

  test('a chip that reset itself shows a closed socket, and the driver is not blamed for using it', () => {
    const wiz = Wiz.running();
    wiz.arrive(frameOf(60));
    wiz.chip.inject('reset');
    wiz.wait(MS);
    expect([wiz.send(frameOf(60)).wire, wiz.byte(SR), wiz.chip.counters.notListening]).toEqual([[], 0, 1]);
    expect([wiz.violations, wiz.warnings]).toEqual([[], ['socket-closed']]);
    expect(wiz.configure().open().send(frameOf(60)).wire).toHaveLength(1);
  });
});

describe('the PHY', () => {
  const status = (wiz: Wiz) => wiz.byte(PHYCFGR, COMMON) & 7;

  test('negotiates what the link is', () => {
    expect(new Wiz({ rate: 100e6 }).byte(PHYCFGR, COMMON)).toBe(0xbf);
    expect([status(new Wiz()), status(new Wiz({ shared: true }))]).toEqual([5, 1]);
  });

  test('has no link while bit 7 is clear', () => {
    const wiz = Wiz.running().write(COMMON, PHYCFGR, [0x38]);
    wiz.arrive(frameOf(60));
    expect([status(wiz), wiz.word(RX_RSR)]).toEqual([0, 0]);
    wiz.write(COMMON, PHYCFGR, [0xb8]).arrive(frameOf(60));
    expect([status(wiz), wiz.word(RX_RSR)]).toEqual([5, 62]);
  });

  test.each([
    ['10 half without the pulse', [0xc0], 5, ['phy-mode-without-reset']],
    ['10 half without OPMD', [0x00, 0x80], 5, []],
    ['10 half', [0x40, 0xc0], 1, ['duplex-mismatch']],
    ['10 full', [0x48, 0xc8], 5, []],
    ['100 full', [0x58, 0xd8], 0, ['rate-mismatch']],
    ['power down', [0x70, 0xf0], 0, []],
  ])('is set to %s on a cable of 10 Mb/s', (_, writes, expected, rules) => {
    const wiz = new Wiz();
    for (const value of writes) wiz.write(COMMON, PHYCFGR, [value]);
    expect([status(wiz), wiz.findings.map((finding) => finding.rule)]).toEqual([expected, rules]);
  });
});

describe('opening', () => {
  test('nothing comes or goes before OPEN', () => {
    const wiz = new Wiz().configure();
    wiz.arrive(frameOf(60));
    expect([wiz.send(frameOf(60)).wire, wiz.word(RX_RSR), wiz.violations]).toEqual([[], 0, ['socket-closed']]);
    wiz.open().arrive(frameOf(60));
    expect([wiz.byte(SR), wiz.word(RX_RSR), wiz.send(frameOf(60)).wire.length]).toEqual([0x42, 62, 1]);
  });

  test('only socket 0 has MACRAW', () => {
    const wiz = new Wiz().write(5, MR, [4, OPEN]);
    wiz.wait(MS);
    expect([wiz.byte(SR, 5), wiz.violations]).toEqual([0, ['macraw-socket']]);
  });

  test.each([0, 3, 32])('a buffer of %i KB leaves the socket closed', (kilobytes) => {
    const wiz = new Wiz().configure(kilobytes).open();
    expect([wiz.byte(SR), wiz.violations]).toEqual([0, ['buffer-size']]);
  });

  test('buffers that add up to more than 16 KB work, with a warning', () => {
    const wiz = new Wiz().write(SOCKET, RXBUF, [16, 16]).open();
    wiz.arrive(frameOf(60));
    expect([wiz.take(), wiz.violations, wiz.warnings]).toEqual([frameOf(60), [], ['buffer-sum']]);
    expect(Wiz.running().findings).toEqual([]);
  });
});

describe('commands', () => {
  test('take time, which passes inside one handler too', () => {
    const wiz = Object.assign(Wiz.running(), { hertz: 32e6 });
    wiz.handler(() => {
      wiz.command(CLOSE, 0);
      expect([0, 1, 2].map(() => wiz.byte(CR))).toEqual([CLOSE, CLOSE, 0]);
      expect(wiz.byte(SR)).toBe(0);
    });
  });

  test.each([
    [0, 0, ['command-busy']],
    [5 * US, 0x42, []],
  ])('OPEN %i ns after CLOSE leaves Sn_SR at %i', (time, status, rules) => {
    const wiz = Object.assign(Wiz.running(), { hertz: 32e6 }).command(CLOSE, time).command(OPEN);
    expect([wiz.byte(SR), wiz.violations]).toEqual([status, rules]);
  });
});
