import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { BOARDS } from '../../../../boards/profiles.js';
import { fallbackConsole } from '../../../../host-sim/toolchain/image/hardware.js';
import { resolveHardware } from '../../../../host-sim/toolchain/image/target.js';
import { wiringPicture } from '../../../../host-sim/toolchain/image/wiring-picture.js';
import { wiringOf } from '../../../../host-sim/toolchain/image/wiring.js';
import { etherling, root, scratchFolder } from '../../../support/outside.js';

const connectionsOf = (board, link, ...pin) => resolveHardware({ board, link: [link], pin }).connections;
const pinsOf = (...options) =>
  connectionsOf(...options).map(({ instance, kind, pins }) =>
    [instance, ...kind.signals.map((s) => pins[s] ?? '-')].join(' '),
  );
const wiringFor = (board, link) => wiringOf(BOARDS[board], connectionsOf(board, link));

describe('pins', () => {
  it.each([
    ['pico', 'SPI2 B13 B14 B15 B10 B1'],
    ['wifi', 'SPI2 B13 B14 B15 B10 B1'],
    ['original', 'SPI3 B3 B4 B5 B2 B8'],
    ['mdbt42q', 'SPI1 D19 D20 D22 D18 D17'],
    ['puck', 'SPI1 D29 D30 D28 D31 -'],
    ['esp32', 'SPI2 D18 D19 D23 D5 D22'],
  ])('of a module on the %s are %s', (board, expected) => {
    expect(pinsOf(board, 'w5500')).toEqual([expected]);
  });

  it('are shared by two modules, but for chip select and the interrupt', () => {
    expect(pinsOf('pico', 'enc28j60,w5500', 'cs2=a4', 'INT=none')).toEqual([
      'SPI2 B13 B14 B15 B10 -',
      'SPI2 B13 B14 B15 A4 B1',
    ]);
  });

  it('move as a set when one of the bus is moved', () => {
    expect(pinsOf('pico', 'w5500', 'sck=B3')).toEqual(['SPI1 B3 B4 B5 B10 B1']);
    expect(pinsOf('esp32', 'w5500', 'mosi=GPIO4')).toEqual(['SPI2 D18 D19 D4 D5 D22']);
  });

  it.each([
    ['pico', 'w5500', 'sck=B1,int=none', /no free SPI .* sck on B1: SPI2 has sck B13\/B10/],
    ['pico', 'w5500', 'sck=A5,miso=B14', /sck on A5 and miso on B14/],
    ['pico', 'w5500', 'cs=D5', /has no free pin D5: it has A0 /],
    ['pico', 'w5500', 'cs=B13', /B13 cannot carry both cs and sck/],
    ['pico', 'w5500', 'cs=A0,int=A0', /A0 already carries cs/],
    ['pico', 'w5500', 'cs=A0,cs=A1', /cs is given twice/],
    ['pico', 'w5500', 'cs=none', /cannot do without cs/],
    ['pico', 'w5500', 'tx=A0', /"tx" is not a signal here/],
    ['pico', 'w5500', 'cs2=A0', /no port 2/],
    ['pico', 'w5500', 'cs=B10);evil(', /has no free pin/],
    ['pico', 'w5500,w5500', 'int1=A1,int2=B1', /can watch only one pin of each number/],
    ['esp32', 'w5500', 'cs=D34', /D34 is a bare input/],
    ['puck', 'w5500,w5500,w5500,w5500', 'int=none', /has 6 pins, and none is left for cs of port 4/],
  ])('on the %s with %s cannot be %s', (board, link, pin, message) => {
    expect(() => connectionsOf(board, link, pin)).toThrow(message);
  });

  it.each(['pico', 'wifi', 'original'])('of manchester may be one on the %s', (board) => {
    expect(connectionsOf(board, 'manchester', 'rx=none')[0].pins.rx).toBeUndefined();
  });

  it.each(['esp32', 'mdbt42q', 'puck'])('of manchester are two on the %s, whose watched pins are inputs', (board) => {
    expect(connectionsOf(board, 'manchester')[0].pins.rx).toBeDefined();
    expect(() => connectionsOf(board, 'manchester', 'rx=none')).toThrow(/cannot drive.*needs a pin for rx too/);
  });

  it('are asked for where the suggestions for rx run out', () => {
    const links = 'manchester,manchester,manchester';
    expect(() => connectionsOf('esp32', links)).toThrow('--pin rx3=PIN');
    expect(connectionsOf('esp32', links, 'rx3=D34')[2].pins.rx).toBe('D34');
  });

  it.each(['build', 'flash', 'wiring', 'doctor'])('that cannot send are refused by %s', (command) => {
    const { status, stderr } = etherling([command, '--board', 'esp32', '--link', 'manchester', '--pin', 'rx=none']);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/watched pin of the ESP32 cannot drive/)]);
  });

  it('send the console elsewhere only if they are its own', () => {
    expect(['puck', 'mdbt42q'].map((board) => fallbackConsole(connectionsOf(board, 'w5500')))).toEqual([
      'Bluetooth',
      null,
    ]);
  });
});

it.each(Object.entries(BOARDS))('the profile of the %s names only pins that it has', (_, board) => {
  const routed = [board.spi, board.uarts].flatMap(Object.values).flatMap((routing) => Object.values(routing ?? {}));
  const named = [...routed, ...Object.values(board.suggested), board.inputOnly, board.fiveVoltTolerant].flat();
  expect(named.filter((pin) => !board.pins.includes(pin))).toEqual([]);
});

it.each([
  ['pico', 'enc28j60', '3.3', /180 mA.*just enough/],
  ['pico', 'enc28j60,w5500', 'own supply', /310 mA.*separate 3.3 V supply/],
  ['puck', 'w5500', 'own supply', /coin cell.*separate 3.3 V supply.*5 V would damage D29/],
])('feeds a module on the %s with %s from %s', (board, link, from, warning) => {
  const { ports, warnings } = wiringFor(board, link);
  expect(ports[0].wires.find(({ to }) => to.startsWith('VCC')).from).toBe(from);
  expect(warnings.join(' ')).toMatch(warning);
});

it('prints the connections, and draws them', () => {
  const svg = join(scratchFolder(), 'wires.svg');
  const { status, stdout } = etherling(['wiring', '--board', 'pico', '--link', 'enc28j60', '--svg', svg]);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/B14 +── +SO \(MISO\)[^]*Warning: .*180 mA/)]);
  expect(readFileSync(svg, 'utf8')).toMatch(/>B14<.*\n.*>SO \(MISO\)</);
});

// After a change, `vitest run --update` draws them again.
it.each(readdirSync(join(root, 'docs/wiring')))('has drawn docs/wiring/%s as it would today', async (file) => {
  const [board, ...links] = file.replace('.svg', '').split('-');
  await expect(wiringPicture(wiringFor(board, links.join()))).toMatchFileSnapshot(join(root, 'docs/wiring', file));
});
