import { describe, expect, test } from 'vitest';
import { flashAndAsk, startEmulator } from '../../support/emulator.js';
import { lacksFirmware } from '../../support/outside.js';

describe.skipIf(lacksFirmware())('a board that runs an image can be flashed again', () => {
  test.each([
    ['pico', 'uart'],
    ['wifi', 'w5500'],
    ['original', 'enc28j60'],
    ['mdbt42q', 'w5500'],
  ])('%s, on %s', async (board, link) => {
    const hardware = ['--board', board, '--link', link];
    const { port } = await startEmulator(hardware);
    const first = flashAndAsk(port, [...hardware, '--ip', '10.1.1.1/8']);
    const second = flashAndAsk(port, [...hardware, '--ip', '10.2.2.2/8']);
    expect(second.flash.replaced).toMatchObject([{ bytes: first.flash.bytes }]);
    expect(second.status.ports).toMatchObject([{ ip: '10.2.2.2' }]);
  });
});
