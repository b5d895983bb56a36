import { expect, test } from 'vitest';
import { chooseBoard } from '../../../host-sim/toolchain/image/choices.js';
import { etherling } from '../../support/outside.js';
import { run } from '../../support/scenario.js';

const inScenario = (board) => run(`nodes: { A: { type: host, board: "${board}" } }`);
const REFUSAL = /is a Raspberry Pi board, which etherling does not support\. [^"]*the Espruino Pico, an STM32$/;

test.each([
  'rpi-pico',
  'raspberry-pi-pico',
  'Raspberry Pi Pico 2 W',
  'RPI_PICO_W',
  'pi-pico',
  'rp-pico',
  'rp2040',
  'RP2350',
  'pico-w',
  'picow',
  'pico-wh',
  'pico2',
  'pico_2w',
])('%s is not taken for the Espruino Pico', (board) => {
  expect(() => chooseBoard(board)).toThrow(REFUSAL);
  expect(() => inScenario(board)).toThrow(REFUSAL);
});

test('the Espruino Pico keeps its names, and a slip of the finger its suggestion', () => {
  expect(['pico', 'Espruino Pico'].map(chooseBoard)).toEqual(['pico', 'pico']);
  expect(inScenario('PICO').ok).toBe(true);
  for (const read of [chooseBoard, inScenario]) expect(() => read('pcio')).toThrow('Did you mean "pico"?');
});

test('the command line says so, with status 2', () => {
  const { status, stderr } = etherling(['build', '--board', 'rpi-pico', '--link', 'w5500']);
  expect([status, stderr.trim()]).toEqual([2, expect.stringMatching(REFUSAL)]);
});
