import { describe, expect, test } from 'vitest';
import { BROADCAST, frameOf, MS, OWN, withFcs } from './bench.js';
import { Enc, INTIE, PHCON2, PHLCON, PKTDEC, PKTIF, TXERIF, TXIF, TXRTS } from './enc28j60-driver.js';
import * as w from './w5500-driver.js';

// The steps that two widely used drivers take, in their order and with their values. Real chips accept them.

function poll(isDone: () => boolean): void {
  for (let polls = 0; !isDone(); polls++) if (polls === 1000) throw new Error('the driver would wait in vain');
}

describe("WIZnet's ioLibrary", () => {
  const [GAR, SUBR, SIPR] = [0x01, 0x05, 0x0f];

  class IoLibrary extends w.Wiz {
    /** It carries the addresses over the reset, and never waits. */
    start(): this {
      const sizes = [
        [w.SHAR, 6],
        [GAR, 4],
        [SUBR, 4],
        [SIPR, 4],
      ];
      const saved = sizes.map(([address, size]) => [address, this.read(w.COMMON, address, size)] as const);
      this.write(w.COMMON, w.MR, [0x80]).byte(w.MR, w.COMMON);
      for (const [address, bytes] of saved) this.write(w.COMMON, address, bytes);
      for (const register of [w.TXBUF, w.RXBUF]) {
        for (let socket = 0; socket < 8; socket++) this.write(4 * socket + 1, register, [socket ? 0 : 16]);
      }
      return this;
    }

    order(command: number): this {
      this.command(command, 0);
      poll(() => this.byte(w.CR) === 0);
      return this;
    }

    openRaw(): this {
      this.order(w.CLOSE).write(w.SOCKET, w.IR, [0x1f]).write(w.SOCKET, w.MR, [0x84]).writeWord(0x04, 0xc000);
      this.order(w.OPEN);
      poll(() => this.byte(w.SR) !== 0);
      return this;
    }

    /** The length and the frame are released one after the other. */
    receive(): Buffer {
      const piece = (count: number) => {
        const at = this.word(w.RX_RD);
        const bytes = this.read(w.RX_RAM, at, count);
        this.writeWord(w.RX_RD, at + count).order(w.RECV);
        return bytes;
      };
      poll(() => this.word(w.RX_RSR) > 0);
      return piece(piece(2).readUInt16BE() - 2);
    }

    transmit(frame: Buffer): void {
      poll(() => this.word(w.TX_FSR) >= frame.length);
      this.load(frame).order(w.SEND);
      poll(() => (this.byte(w.IR) & w.SEND_OK) !== 0);
      this.write(w.SOCKET, w.IR, [w.SEND_OK]);
    }
  }

  test.each([1e6, 8e6, 33e6])('starts, receives and sends at %i Hz', (hertz) => {
    const wiz = Object.assign(new IoLibrary({ rate: 100e6 }), { hertz }).write(w.COMMON, w.SHAR, OWN);
    expect([wiz.start().byte(w.VERSIONR, w.COMMON), wiz.openRaw().word(w.TX_FSR)]).toEqual([4, 16384]);
    const frames = [60, 61, 1514].map((size) => frameOf(size, size));
    for (const frame of frames) wiz.arrive(frame);
    frames.forEach(() => wiz.transmit(wiz.receive()));
    expect([wiz.wire, wiz.violations, wiz.warnings]).toEqual([frames.map(withFcs), [], ['too-soon-after-reset']]);
  });

  test('adds a bit to MR right after the reset, and does not reset the chip again', () => {
    const wiz = new IoLibrary().start();
    wiz.write(w.COMMON, w.MR, [wiz.byte(w.MR, w.COMMON) | 0x10]);
    expect([wiz.byte(w.MR, w.COMMON), wiz.byte(w.TXBUF)]).toEqual([0x10, 16]);
  });

  test('works on a slow chip, whose version still comes late', () => {
    const wiz = new IoLibrary();
    wiz.chip.inject('slow-start');
    wiz.start().openRaw().transmit(frameOf(60));
    expect([wiz.wire.length, wiz.byte(w.VERSIONR, w.COMMON)]).toEqual([1, 0]);
    wiz.wait(15 * MS);
    expect(wiz.byte(w.VERSIONR, w.COMMON)).toBe(4);
  });
});

describe('EtherCard', () => {
  const [RING_END, TX_START] = [0x0bff, 0x0c00];

  class EtherCard extends Enc {
    start(): this {
      this.transfer([0xff, 0xff]);
      this.wait(2 * MS);
      poll(() => (this.read('ESTAT') & 1) === 1);
      this.writePair('ERXST', 0).writePair('ERXRDPT', 0).writePair('ERXND', RING_END);
      this.writePair('ETXST', TX_START).writePair('ETXND', 0x11ff).writePhy(PHLCON, 0x476);
      // The pattern is a broadcast destination and ARP's type.
      this.write('ERXFCON', 0xb1).writePair('EPMM0', 0x303f).writePair('EPMCS', 0xf7f9);
      this.write('MACON1', 1).set('MACON3', 0x32);
      this.writePair('MAIPG', 0x0c12).write('MABBIPG', 0x12).writePair('MAMXFL', 1500);
      [4, 5, 2, 3, 0, 1].forEach((offset, i) => this.write('MAADR', OWN[i], offset));
      this.writePhy(PHCON2, 0x100).set('EIE', INTIE | PKTIF);
      return this.listen();
    }

    /** A frame is counted off at once, and its room is given back only at the next call. */
    receive(): Buffer | null {
      if (this.next > 0) this.writePair('ERXRDPT', this.next - 1);
      if (this.read('EPKTCNT') === 0) return null;
      const { pointer, bytes } = this.peek();
      this.next = pointer;
      this.set('ECON2', PKTDEC);
      return bytes.subarray(0, -4);
    }

    transmit(frame: Buffer): void {
      this.pulse().clear('EIR', TXIF | TXERIF);
      this.writePair('EWRPT', TX_START).writePair('ETXND', TX_START + frame.length);
      this.transfer([0x7a, 0]);
      this.transfer([0x7a, ...frame]);
      this.set('ECON1', TXRTS);
      poll(() => (this.read('EIR') & (TXIF | TXERIF)) !== 0);
    }
  }

  test.each([1, 2, 3, 4, 5, 6])('starts, receives and sends with seed %i', (seed) => {
    const enc = new EtherCard({ seed, shared: true }).start();
    const frames = [60, 1496, 61, 1000, 1496].map((size, i) => frameOf(size, i));
    for (const frame of frames) {
      enc.arrive(frame);
      enc.transmit(enc.receive()!);
    }
    enc.transmit(frameOf(42));
    expect(enc.wire).toEqual([...frames, Buffer.concat([frameOf(42)], 60)].map(withFcs));
    expect([enc.violations, enc.warnings]).toEqual([[], ['even-read-pointer', 'bit-field-on-mac', 'duplex-not-set']]);
  });

  test('still hears ARP requests when it has turned broadcasts off, as it does after DHCP', () => {
    const enc = new EtherCard().start().write('ERXFCON', 0xb0);
    const [ip, arp] = [0x0800, 0x0806].map((type) => frameOf(60, 0, BROADCAST, type));
    enc.arrive(ip);
    enc.arrive(arp);
    expect([enc.receive(), enc.receive()]).toEqual([arp, null]);
  });

  test('fails on a module whose LEDB is wired for full duplex', () => {
    expect(new EtherCard({ fullDuplexAtReset: true }).start().violations).toEqual(['mac-phy-duplex']);
  });
});
