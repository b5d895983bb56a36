import { describe, expect, test } from 'vitest';
import { BROADCAST, frameOf, LLDP, MS, OTHER, OWN, US, withFcs } from './bench.js';
import {
  COMMON,
  IMR,
  IR,
  OPEN,
  PHYCFGR,
  RECEIVED,
  RECV,
  RX_RAM,
  RX_RD,
  RX_RSR,
  SEND,
  SEND_OK,
  SIMR,
  SIR,
  SOCKET,
  TX_FSR,
  TX_RAM,
  TX_RD,
  TX_WR,
  Wiz,
} from './w5500-driver.js';

const FRAME = frameOf(100);
const FULL = frameOf(1514);

describe('receiving', () => {
  test('no space is freed without RECV, and a full buffer drops in silence', () => {
    const wiz = new Wiz().configure(2).open();
    wiz.arrive(FULL);
    const { at, length } = wiz.peek();
    wiz
      .writeWord(RX_RD, at + length)
      .write(SOCKET, IR, [RECEIVED])
      .arrive(FULL);
    expect([wiz.word(RX_RD), wiz.word(RX_RSR), wiz.byte(IR), wiz.chip.counters.overflow]).toEqual([at, 1516, 0, 1]);
    wiz.command(RECV).arrive(frameOf(1514, 1));
    expect([wiz.take(), wiz.chip.idle(), wiz.findings]).toEqual([frameOf(1514, 1), true, []]);
  });

  test.each([
    [530, 0],
    [531, 1],
  ])('in 2 KB, after a full frame, one of %i bytes overflows %i times', (size, lost) => {
    const wiz = new Wiz().configure(2).open();
    wiz.arrive(FULL);
    wiz.arrive(frameOf(size));
    expect(wiz.chip.counters.overflow).toBe(lost);
  });

  test('room is free only when the handler has come to RECV', () => {
    const wiz = new Wiz().configure(2).open();
    wiz.arrive(FULL);
    expect(wiz.handler(() => [wiz.take(), wiz.word(RX_RSR)])).toEqual([FULL, 0]);
    wiz.arrive(FULL);
    wiz.wait(0);
    wiz.arrive(frameOf(1514, 1));
    expect([wiz.chip.counters.overflow, wiz.take()]).toEqual([1, frameOf(1514, 1)]);
  });

  test('RECV in mid-record is legal, and frame bytes then pass for a length', () => {
    const wiz = Wiz.running();
    wiz.arrive(FRAME);
    const { at } = wiz.peek();
    wiz.writeWord(RX_RD, at + 2).command(RECV);
    expect([wiz.peek().length, wiz.word(RX_RSR), wiz.findings]).toEqual([0x0211, 100, []]);
    expect(wiz.writeWord(RX_RD, at + 104).command(RECV).violations).toEqual(['read-pointer-past-data']);
  });

  test('pointers start anywhere', () => {
    expect(new Set([1, 2, 3].flatMap((seed) => [RX_RD, TX_WR].map((r) => Wiz.running({ seed }).word(r)))).size).toBe(6);
  });

  test.each([1, 2, 30])('a record straddles the end of the buffer and FFFF when %i bytes are left', (left) => {
    const wiz = Wiz.running();
    for (let gap; (gap = (-left - wiz.word(RX_RD)) & 0xffff) > 0; wiz.take()) {
      wiz.arrive(frameOf((gap > 1516 ? 1000 : gap) - 2));
    }
    wiz.arrive(FRAME);
    expect(wiz.read(RX_RAM, 0x4000 - left, 102)).toEqual(Buffer.concat([Buffer.of(0, 102), FRAME]));
    expect([wiz.take(), wiz.word(RX_RD), wiz.findings]).toEqual([FRAME, 102 - left, []]);
  });

  test('Sn_RX_RSR tears when a frame arrives between its bytes', () => {
    const wiz = Wiz.running();
    wiz.chip.select(8e6, 0);
    const high = [0, RX_RSR, 0x08, 0].map((byte) => wiz.chip.exchange(byte))[3];
    wiz.arrive(FULL);
    expect([high, wiz.chip.exchange(0)]).toEqual([0, 0xec]);
    wiz.chip.deselect();
    expect(wiz.word(RX_RSR)).toBe(0x05ec);
  });

  test('a torn read of either size can be injected, and the next read is right', () => {
    const wiz = Wiz.running();
    wiz.chip.inject('torn-read');
    wiz.chip.inject('torn-read');
    wiz.send(FULL).arrive(FULL);
    expect([wiz.word(RX_RSR), wiz.word(TX_FSR)]).toEqual([0x00ec, 0x3a00]);
    expect([wiz.word(RX_RSR), wiz.word(TX_FSR)]).toEqual([0x05ec, 0x4000]);
  });

  test.each([0, 1, 0xfffe])('a length of %i can be injected, and OPEN recovers', (length) => {
    const wiz = Wiz.running();
    wiz.chip.inject('corrupt-length', length);
    wiz.arrive(FRAME);
    expect([wiz.peek().length, wiz.word(RX_RSR)]).toEqual([length, 102]);
    wiz.command(OPEN).arrive(FRAME);
    expect(wiz.take()).toEqual(FRAME);
  });

  test('frames with a bad FCS, full-size tagged frames and an injected overflow never appear', () => {
    const wiz = Wiz.running();
    wiz.chip.inject('overflow');
    wiz.arriveRaw(FRAME);
    wiz.arrive(frameOf(1518));
    wiz.arrive(FRAME);
    expect([wiz.word(RX_RSR), wiz.chip.counters]).toMatchObject([0, { badFcs: 1, oversize: 1, overflow: 1 }]);
  });

  test.each([
    [0x04, [1, 1, 1, 1, 1, 1]],
    [0x84, [1, 0, 1, 0, 1, 1]],
    [0xc4, [1, 0, 0, 0, 1, 1]],
    [0xa4, [1, 0, 1, 0, 0, 0]],
  ])('Sn_MR %i admits own, other, broadcast, LLDP, IPv4 and IPv6 groups: %j', (mode, admitted) => {
    const destinations = [OWN, OTHER, BROADCAST, LLDP, [1, 0, 0x5e, 0, 0, 1], [0x33, 0x33, 0, 0, 0, 1]];
    const counts = destinations.map((to) => {
      const wiz = new Wiz().configure().open(mode);
      wiz.arrive(frameOf(60, 0, to));
      return [wiz.word(RX_RSR) / 62, wiz.chip.counters.filtered];
    });
    expect(counts).toEqual(admitted.map((count) => [count, 1 - count]));
  });
});

describe('sending', () => {
  test('the chip pads and adds the FCS, and takes the time of the link', () => {
    const wiz = Wiz.running({ rate: 100e6 })
      .send(frameOf(42))
      .write(SOCKET, IR, [SEND_OK])
      .send(FULL, 100 * US);
    expect([wiz.byte(IR), wiz.word(TX_FSR)]).toEqual([0, 16384 - 1514]);
    wiz.wait(20 * US);
    expect([wiz.byte(IR), wiz.word(TX_FSR), wiz.findings]).toEqual([SEND_OK, 16384, []]);
    expect(wiz.wire).toEqual([withFcs(Buffer.concat([frameOf(42)], 60)), withFcs(FULL)]);
  });

  test.each([
    [5 * US, false, ['beyond-free-size']],
    [2 * MS, true, []],
  ])('in 2 KB, a second full frame written after %i ns spares the first: %s', (time, spared, rules) => {
    const wiz = Object.assign(new Wiz(), { hertz: 32e6 }).configure(2).open();
    wiz.handler(() => wiz.send(FULL, time).load(frameOf(1514, 1))).wait(2 * MS);
    expect([wiz.wire[0].equals(withFcs(FULL)), wiz.violations]).toEqual([spared, rules]);
  });

  test('two frames under one SEND leave as one', () => {
    const wiz = Wiz.running().load(FRAME);
    const at = wiz.word(TX_RD);
    wiz
      .write(TX_RAM, at + 100, FRAME)
      .writeWord(TX_WR, at + 200)
      .command(SEND, MS);
    expect(wiz.wire).toEqual([withFcs(Buffer.concat([FRAME, FRAME]))]);
  });

  test('more than 1514 bytes are flagged, and so are none', () => {
    expect(Wiz.running().send(frameOf(1515)).violations).toEqual(['frame-too-long']);
    expect(Wiz.running({ shared: true }).send(frameOf(9000), 10 * MS).wire[0]).toHaveLength(1522);
    expect(Wiz.running().command(SEND).violations).toEqual(['empty-send']);
  });

  test('SEND before SEND_OK works, with a warning', () => {
    const wiz = Wiz.running()
      .send(FULL, 5 * US)
      .send(FRAME);
    expect(wiz.wire).toEqual([withFcs(FULL), withFcs(FRAME)]);
    expect([wiz.starts[1] - wiz.starts[0], wiz.violations, wiz.warnings]).toEqual([
      1538 * 800,
      [],
      ['send-before-send-ok'],
    ]);
  });

  test.each([
    ['a stuck transmitter', (wiz: Wiz) => wiz.chip.inject('stuck-transmit')],
    ['an injected loss of the link', (wiz: Wiz) => wiz.chip.inject('link-loss')],
  ])('after %s SEND_OK never comes, and OPEN recovers', (_, cause) => {
    const wiz = Wiz.running();
    cause(wiz);
    expect([wiz.send(FRAME, 2000 * MS).byte(IR), wiz.wire, wiz.chip.idle()]).toEqual([0, [], false]);
    expect([wiz.command(OPEN).send(FRAME).byte(IR), wiz.wire]).toEqual([SEND_OK, [withFcs(FRAME)]]);
    expect([wiz.chip.counters.unsent, wiz.findings]).toEqual([1, []]);
  });

  test.each([false, true])('a cable pulled in mid-send leaves no SEND_OK (shared: %s)', (shared) => {
    const wiz = Wiz.running({ shared }).send(FULL, 100 * US);
    wiz.link(false);
    wiz.wait(10 * MS);
    expect([wiz.byte(IR), wiz.byte(PHYCFGR, COMMON) & 1]).toEqual([0, 0]);
    wiz.link(true);
    expect(wiz.command(OPEN).send(FRAME).byte(IR)).toBe(SEND_OK);
  });
});

describe('flags', () => {
  test('clear only by writing 1, and one RECV flag covers many frames', () => {
    const wiz = Wiz.running();
    wiz.arrive(FRAME);
    wiz.arrive(FRAME);
    expect(wiz.write(SOCKET, IR, [0]).byte(IR)).toBe(RECEIVED);
    wiz.write(SOCKET, IR, [RECEIVED]).take();
    expect([wiz.byte(IR), wiz.word(RX_RSR)]).toEqual([0, 102]);
  });

  test('INT makes no new edge while a second flag holds it low', () => {
    const wiz = Wiz.running().write(COMMON, SIMR, [1]).send(FRAME);
    wiz.arrive(FRAME);
    wiz.write(SOCKET, IR, [RECEIVED]).arrive(FRAME);
    expect([wiz.fallingEdges, wiz.byte(SIR, COMMON)]).toEqual([1, 1]);
    wiz.write(SOCKET, IR, [RECEIVED | SEND_OK]).arrive(FRAME);
    expect(wiz.fallingEdges).toBe(2);
  });

  test('the masks keep INT high, and Sn_IR still latches', () => {
    const wiz = Wiz.running().send(FRAME).write(SOCKET, IMR, [RECEIVED]).write(COMMON, SIMR, [1]);
    expect([wiz.fallingEdges, wiz.byte(IR)]).toEqual([0, SEND_OK]);
  });
});
