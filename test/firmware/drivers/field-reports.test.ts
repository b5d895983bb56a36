// Faults that other drivers for these chips have shown in the field, each named by its public report.
import { describe, expect, test, vi } from 'vitest';
import { RxFilter } from '../../../firmware/core/runtime.js';
import { frameOf, MS, Rig, SECOND } from './rig.js';

/** A frame arrives in the middle of each turn of the driver, after it has looked how many wait. */
function arriveDuringReads(rig, count) {
  const method = rig.chip.name === 'w5500' ? 'getFrameAt' : 'getFrame';
  const getFrame = rig.spi[method].bind(rig.spi);
  let sent = 1;
  rig.spi[method] = (frame, size, ...command) => {
    getFrame(frame, size, ...command);
    if (size >= 60 && sent < count) rig.arrive(frameOf(sent++));
  };
  rig.arrive(frameOf(0));
}

function transfersDuring(rig, time) {
  const select = vi.spyOn(rig.chip, 'select');
  rig.run(time);
  return select.mock.calls.length;
}

describe('ENC28J60', () => {
  const started = (options) => Rig.started('enc28j60', options);

  test('EtherCard 182: goes on hearing after a frame that ends exactly at the end of the ring', () => {
    const rig = started();
    // With its header each takes 512 bytes, and thirteen fill the ring.
    for (let i = 0; i < 40; i++) {
      rig.arrive(frameOf(i, 506));
      rig.run(MS);
    }
    expect([rig.received.length, rig.works()]).toEqual([40, true]);
  });

  test('RIOT 9043: a transmitter that stalls with no flag is reset', () => {
    const rig = started();
    rig.chip.inject('stuck-transmit');
    rig.send(frameOf(1));
    rig.run(800 * MS);
    expect([rig.drops, rig.works()]).toEqual([{ sendFailed: 1 }, true]);
  });

  test('RIOT 9784 and 9806: a frame is released before the client, which may have no room, sees it', () => {
    const rig = started();
    const released = [];
    rig.onReceive = () => released.push(rig.chip.idle());
    rig.arrive(frameOf(1));
    expect(transfersDuring(rig, 100 * MS)).toBeLessThan(20);
    expect(released).toEqual([true]);
  });

  test('RIOT 19461: an interrupt during a transfer starts no other, and PKTIF is not trusted', () => {
    const rig = started();
    arriveDuringReads(rig, 200);
    rig.run(40 * MS);
    expect([rig.received.length, rig.violations]).toEqual([200, []]);
  });

  test('Zephyr 9537: the frame after one of odd length is whole, also after a transmit status was read', () => {
    const rig = started();
    const frames = [frameOf(1, 65), frameOf(2, 67), frameOf(3, 64)];
    for (const frame of frames) {
      rig.arrive(frame);
      rig.chip.inject('late-collision');
      rig.send(frame);
      rig.run(5 * MS);
    }
    expect([rig.received, rig.onWire, rig.drops]).toEqual([frames, frames, {}]);
  });

  test('Zephyr 72097: a send that fails 17 times is dropped, and leaves no error behind', () => {
    const rig = started();
    for (let i = 0; i < 17; i++) rig.chip.inject('late-collision');
    rig.send(frameOf(1));
    rig.run(20 * MS);
    expect([rig.onWire, rig.drops]).toEqual([[], { sendFailed: 1 }]);
    // TXABRT and LATECOL of ESTAT.
    expect([rig.spi.get(0x1d) & 0x12, rig.works()]).toEqual([0, true]);
  });

  test('ESP-IDF 7156: a MAC that loses its writes to a short hold of chip select is not taken to work', () => {
    const before = ({ chip }) => {
      const deselect = chip.deselect.bind(chip);
      chip.deselect = () => deselect(100);
    };
    const rig = new Rig('enc28j60', { before });
    rig.send(frameOf(1));
    rig.run(6 * SECOND);
    expect([rig.links, rig.onWire]).toEqual([[false], []]);
  });

  test('Zephyr 82529: a lost edge delays a frame by one check at most', () => {
    const rig = started();
    rig.losesEdges = true;
    expect(rig.works(260 * MS)).toBe(true);
  });

  test('arduino_uip 167: overflows that follow from slow polling lock nothing up', () => {
    const rig = started({ hasInterrupt: false });
    for (let i = 0; i < 20; i++) {
      for (let j = 0; j < 8; j++) rig.arrive(frameOf(j, 1518));
      rig.run(300 * MS);
    }
    expect([rig.received.length, rig.drops, rig.works()]).toEqual([80, { overflow: 20 }, true]);
  });

  test('EtherCard 238: a chip that a weak supply keeps resetting is set up each time', () => {
    const rig = started();
    for (let i = 0; i < 30; i++) {
      rig.chip.inject('reset');
      rig.run(300 * MS);
      expect(rig.works()).toBe(true);
    }
    expect(rig.links).toEqual([]);
  });

  test.each([0, 3, 66, 1523, 0xffff])('a header that says %i bytes for 64 starts the chip again', (count) => {
    const rig = started();
    rig.chip.inject('corrupt-length', count);
    rig.arrive(frameOf(1));
    rig.run(50 * MS);
    expect([rig.received.length, rig.drops, rig.works()]).toEqual([0, { malformed: 1 }, true]);
  });

  test('errata 19: a chip left in power save is woken before it is reset', () => {
    // BFS on ECON2.
    expect(started({ before: ({ spi }) => spi.put(0x9e, 0x20) }).works()).toBe(true);
  });
});

describe('W5500', () => {
  const started = (options) => Rig.started('w5500', options);

  test('ESP-IDF 6233: a cable pulled in mid-send hangs nothing', () => {
    const rig = started();
    rig.chip.inject('link-loss');
    rig.send(frameOf(1, 1518));
    rig.run(1300 * MS);
    expect([rig.links, rig.drops, rig.works()]).toEqual([[false, true], { linkDown: 1 }, true]);
  });

  test.each([0, 1, 2, 61, 1000, 1521, 65534])(
    'ESP-IDF 6572, esp-eth-drivers 151, Zephyr 46684: a length of %i is neither trusted nor read twice',
    (length) => {
      const rig = started();
      rig.chip.inject('corrupt-length', length);
      rig.arrive(frameOf(1));
      expect(transfersDuring(rig, 100 * MS)).toBeLessThan(20);
      expect([rig.received.length, rig.drops, rig.works()]).toEqual([0, { malformed: 1 }, true]);
    },
  );

  test('ESP-IDF 11331: a chip that shows its version late is not refused', () => {
    const before = ({ chip }) => Array.from({ length: 50 }, () => chip.inject('slow-start'));
    const rig = new Rig('w5500', { before });
    rig.run(200 * MS);
    expect([rig.works(), rig.links]).toEqual([true, []]);
  });

  test('Zephyr 42241: a lost edge delays a frame by one check at most', () => {
    const rig = started();
    rig.losesEdges = true;
    expect(rig.works(260 * MS)).toBe(true);
  });

  test('Zephyr 45765: flags that rise while a slow handler runs do not hold the pin low', () => {
    const rig = started();
    rig.onReceive = (frame) => {
      rig.driver.send(frame);
      rig.processor.spendTime(2 * MS);
    };
    arriveDuringReads(rig, 50);
    rig.run(150 * MS);
    expect([rig.received.length, rig.onWire.length, rig.spi.interrupting()]).toEqual([50, 50, false]);
  });

  test("ioLibrary 133: a group that is not IP's arrives", () => {
    const rig = started({ rxFilter: RxFilter.Multicast });
    const lldp = frameOf(1, 64, [1, 0x80, 0xc2, 0, 0, 0x0e]);
    rig.arrive(lldp);
    rig.run(MS);
    expect(rig.received).toEqual([lldp]);
  });

  test('ioLibrary 168: a missing SEND_OK costs one frame', () => {
    const rig = started();
    rig.chip.inject('stuck-transmit');
    rig.send(frameOf(1));
    rig.run(800 * MS);
    expect([rig.drops, rig.works()]).toEqual([{ sendFailed: 1 }, true]);
  });

  test.each([258, 300, 1518])('a count torn by a frame of %i bytes loses nothing', (size) => {
    const rig = started();
    rig.chip.inject('torn-read');
    rig.arrive(frameOf(1, size));
    rig.run(260 * MS);
    expect([rig.received, rig.drops]).toEqual([[frameOf(1, size)], {}]);
  });
});
