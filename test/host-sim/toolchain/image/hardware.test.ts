import { expect, test } from 'vitest';
import { BOARDS } from '../../../../boards/profiles.js';
import { hardwareSource } from '../../../../host-sim/toolchain/image/hardware.js';
import { resolveHardware } from '../../../../host-sim/toolchain/image/target.js';

/** What an image's start-up calls on the board's own objects, in order, and the SPI clock that it asks for. */
function startUp(board, link, ...pin) {
  const { connections } = resolveHardware({ board, link: [link], pin });
  const done = { calls: [], baud: 0 };
  const device = (name) =>
    new Proxy(function () {}, {
      get: (_, method) => (options) => {
        done.calls.push(`${name}.${String(method)}`);
        done.baud = options?.baud ?? done.baud;
      },
    });
  const globals = new Proxy({}, { has: () => true, get: (_, name) => lookUp(name) });
  const lookUp = (name) => {
    if (name === Symbol.unscopables) return undefined;
    return name === 'hasPin' ? () => true : name === 'global' ? globals : device(name);
  };
  new Function('globals', `with (globals) [${hardwareSource(connections, () => 9600).values}]`)(globals);
  return done;
}

test('a bus that two modules share is set up once', () => {
  expect(startUp('esp32', 'enc28j60,w5500').calls).toEqual(['SPI2.setup']);
});

test("an nRF52's UART lets go of the console's pins before a module takes them", () => {
  const clearing = ['Bluetooth.setConsole', 'Serial1.unsetup'];
  expect(startUp('puck', 'w5500').calls).toEqual([...clearing, 'SPI1.setup']);
  expect(startUp('mdbt42q', 'w5500', 'cs=D8', 'int=D6').calls).toEqual([...clearing, 'SPI1.setup']);
  expect(startUp('mdbt42q', 'w5500').calls).toEqual(['SPI1.setup']);
  expect(startUp('mdbt42q', 'uart').calls).toEqual(['Bluetooth.setConsole', 'Serial1.setup']);
});

test('a UART that a bench wire has taken is not closed again for a module', () => {
  const { calls } = startUp('puck', 'uart,w5500');
  expect(calls).toEqual(['Bluetooth.setConsole', 'Serial1.unsetup', 'Serial1.setup', 'SPI1.setup']);
});

// Espruino runs SPI1's bus at a quarter of the core's clock and the other at half, and takes the nearest power of two.
test.each(['pico', 'wifi', 'original'])("the %s's SPI clock suits an ENC28J60 and is no slower than asked", (board) => {
  const { baud } = startUp(board, 'enc28j60');
  for (const share of [4, 2]) {
    const steps = [2, 4, 8, 16].map((divisor) => (BOARDS[board].megahertz * 1e6) / share / divisor);
    const [nearest] = steps.sort((a, b) => Math.abs(a - baud) - Math.abs(b - baud));
    expect(nearest).toBeGreaterThanOrEqual(Math.max(baud, 8e6));
    expect(nearest).toBeLessThanOrEqual(20e6);
  }
});
