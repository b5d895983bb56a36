import { expect, test } from 'vitest';
import { Frame } from '../../firmware/wire/frame.js';
import { Engine } from '../../host-sim/models/engine/engine.js';
import { Processor } from '../../host-sim/models/engine/processor.js';
import { SpiMaster } from '../../host-sim/sim/network/nic/spi-master.js';
import { runBundled } from '../support/espruino.js';
import { lacksInterpreter } from '../support/outside.js';

const CALLS = `(spi, frame) => {
  frame.bytes.set([1, 2, 3, 4, 5, 6, 7, 8]);
  spi.put(0xff);
  spi.put(0, 0x24, 0x0c, 0x1234 >> 8, 0x1234);
  spi.putByte(0x46, 0x1a3c);
  spi.putFrame(frame, 3, 0x7a, 0);
  const read = [spi.get(0x1d), spi.getAfterDummy(0x0a), spi.getAt(0x39, 0), spi.getPairAt(0x10001, 0x18)];
  spi.getFrameAt(frame, 5, 0xfffe, 0x18);
  spi.getFrame(frame, 2, 0x3a);
  return read.concat([].slice.call(frame.bytes));
}`;

// The chip answers the n-th byte of a transfer with A0 + n.
const RESULT = [0xa1, 0xa2, 0xa3, 0xa3a4, 0xa1, 0xa2, 0xa5, 0xa6, 0xa7, 6, 7, 8];
const TRANSFERS = [
  [0xff],
  [0, 0x24, 0x0c, 0x12, 0x34],
  [0x46, 0x3c],
  [0x7a, 0, 1, 2, 3],
  [0x1d, 0],
  [0x0a, 0, 0],
  [0, 0x39, 0, 0],
  [0, 1, 0x18, 0, 0],
  [0xff, 0xfe, 0x18, 1, 2, 3, 4, 5],
  [0x3a, 0xa3, 0xa4],
];

test('the simulated SPI master makes these transfers', () => {
  const transfers = [];
  const chip = {
    select: () => transfers.push([]),
    exchange: (byte) => 0x9f + transfers.at(-1).push(byte),
    deselect() {},
  };
  const spi = new SpiMaster(
    new Processor(new Engine(), 0),
    { hertz: 1e7, hasInterrupt: false, lines: null },
    () => chip,
  );
  expect([eval(CALLS)(spi, new Frame(8)), transfers]).toEqual([RESULT, TRANSFERS]);
});

test.skipIf(lacksInterpreter())("Espruino's adapter makes the same, each with chip select last", async () => {
  const lines = await runBundled(`
    import { EspruinoSpi } from 'boards/spi.js';
    import { Frame } from 'firmware/wire/frame.js';
    const transfers = [];
    function transfer() {
      const parts = [].slice.call(arguments);
      if (this !== bus || !(parts.pop() instanceof Pin)) throw new Error('no chip select');
      const bytes = E.toUint8Array(parts);
      transfers.push([].slice.call(bytes));
      return bytes.map((_, index) => 0xa0 + index);
    }
    const bus = { write: transfer, send: transfer };
    print(JSON.stringify([(${CALLS})(new EspruinoSpi(bus, D1, null, 255), new Frame(8)), transfers]));`);
  expect(lines).toEqual([[RESULT, TRANSFERS]]);
});

test.skipIf(lacksInterpreter())("the adapter's calls suit Espruino's own SPI, and leave memory level", async () => {
  const lines = await runBundled(`
    import { EspruinoSpi } from 'boards/spi.js';
    import { Frame } from 'firmware/wire/frame.js';
    const bus = new SPI(), frame = new Frame(8);
    bus.setup({ sck: D2, miso: D3, mosi: D4 });
    const spi = new EspruinoSpi(bus, D1, null, 255), calls = ${CALLS};
    const usage = (rounds) => { while (rounds--) calls(spi, frame); return process.memory().usage; };
    const used = new Int32Array(2);
    for (let i = 0; i < 2; i++) used[i] = usage(50);
    print(JSON.stringify([calls(spi, frame), used[1] - used[0]]));`);
  // The Linux build's pins read low.
  expect(lines).toEqual([[[0, 0, 0, 0, 0, 0, 0, 0, 0, 6, 7, 8], 0]]);
});

test.skipIf(lacksInterpreter())('a read clocks exactly its bytes on an nRF52832, whatever its length', async () => {
  // There a block goes by DMA in pieces of 255, and a last piece of one byte clocks two. A lone byte goes without DMA.
  const lines = await runBundled(`
    import { EspruinoSpi } from 'boards/spi.js';
    import { Frame } from 'firmware/wire/frame.js';
    let clocked;
    function send(parts) {
      const size = parts[1].length;
      clocked += size > 1 && size % 255 === 1 ? size + 1 : size;
      const reply = E.toUint8Array(parts);
      reply[reply.length - 1] = 7;
      return reply;
    }
    const spi = new EspruinoSpi({ write: send, send: send }, D1, null, 255), frame = new Frame(1522), wrong = [];
    for (let count = 1; count <= 1522; count++) {
      clocked = 0;
      spi.getFrame(frame, count, 0x3a);
      if (clocked !== count || frame.bytes[count - 1] !== 7 || frame.bytes[count]) wrong.push(count);
    }
    print(JSON.stringify(wrong));`);
  expect(lines).toEqual([[]]);
});
