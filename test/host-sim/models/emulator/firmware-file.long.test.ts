import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import MemoryMap from 'nrf-intel-hex';
import { describe, expect, test } from 'vitest';
import { BOARDS } from '../../../../boards/profiles.js';
import { EMULATED_BOARDS, loadFirmware } from '../../../../host-sim/models/emulator/firmware-file.js';
import { Mailbox } from '../../../../host-sim/models/emulator/mailbox.js';
import { VirtualBoard } from '../../../../host-sim/models/emulator/virtual-board.js';
import { InputError } from '../../../../host-sim/util/errors.js';
import { lacksFirmware, scratchFolder } from '../../../support/outside.js';

const START = BOARDS.pico.arm.firmwareStart;

/** A vector table and a board's name: all that a file is known by. */
function program(entry, name = '') {
  const bytes = Buffer.alloc(512);
  bytes.writeUInt32LE(0x2001_8000, 0);
  bytes.writeUInt32LE(0x0800_0001 + entry, 4);
  bytes.write(name, 256);
  return bytes;
}

const bare = program(START + 0x100, 'PICO_R1_3');
const withBootloader = Buffer.concat([program(0x100), Buffer.alloc(START - 512, 0xff), bare]);
const hex = new MemoryMap([[0x0800_0000 + START, bare]]).asHexString();

function saved(content, name = 'firmware.bin', folder = scratchFolder()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

test.each([
  ['a .bin without the bootloader', bare],
  ['a .bin with it', withBootloader],
  ['a .hex', hex],
  ['a .hex with a byte order mark and CRLF', `\ufeff${hex.replaceAll('\n', '\r\n')}\r\n`],
])('reads %s', (_, content) => {
  expect(Buffer.from(loadFirmware('pico', saved(content)).bytes)).toEqual(bare);
});

test('takes the newest of a folder, also as a browser names a second download', () => {
  const folder = scratchFolder();
  for (const name of ['2v9_pico_1r3', '2v29_pico_1r3 (1)', '2v30_wifi']) saved(bare, `espruino_${name}.bin`, folder);
  expect(loadFirmware('pico', folder).file).toMatch(/2v29/);
});

test.each([
  ["another board's", program(START + 0x100, 'PUCKJS'), /for the Puck.js, not for the Espruino Pico/],
  ['a bootloader alone', withBootloader.subarray(0, 4000), /cut short/],
  ['half a .hex', hex.slice(0, 300), /cut short or damaged/],
  ['a zip archive', 'PK\x03\x04', /zip archive: unpack it/],
  ['a web page', '<html>Not Found</html>', /not Espruino's firmware/],
  ['an empty file', '', /not Espruino's firmware/],
  ['a huge file', Buffer.alloc(5 << 20), /too large/],
])('refuses %s', (_, content, message) => {
  const load = () => loadFirmware('pico', saved(content));
  expect(load).toThrow(InputError);
  expect(load).toThrow(message);
});

test('without a file, names it and says where Espruino publishes it', () => {
  for (const path of ['', scratchFolder(), 'nowhere.bin']) {
    expect(() => loadFirmware('puck', path)).toThrow('https://www.espruino.com/binaries/espruino_2v29_puckjs.hex');
  }
});

describe.skipIf(lacksFirmware())("Espruino's own files", () => {
  test.each(EMULATED_BOARDS)('%s starts, and has the memory and the stack of its profile', (name) => {
    const { ids, memory, arm } = BOARDS[name];
    const board = new VirtualBoard(loadFirmware(name), [1]);
    board.start('global.answer=6*7');
    const facts = '[answer,process.env.BOARD,process.memory().total,process.memory().blocksize]';
    expect(board.run(Mailbox.post(facts))).toEqual([`42,${ids[0]},${memory.blocks},${memory.blockSize}`]);
    expect(board.chip.stackSize).toBe(arm.stackSize);
  });

  test.each(EMULATED_BOARDS)('a sleeping %s executes next to nothing', (name) => {
    const board = new VirtualBoard(loadFirmware(name), [1]);
    board.start('0');
    const { chip } = board;
    chip.runUntil(chip.now() + 1e9);
    const before = chip.instructions;
    chip.runUntil(chip.now() + 60e9);
    // At work it would execute some 2,000 million.
    expect(chip.instructions - before).toBeLessThan(2e6);
  });

  test.each([0.6, 0.9, 0.98])('a file cut at %f of its length is refused or ends the run', (share) => {
    const whole = readFileSync(loadFirmware('pico').file);
    const file = saved(whole.subarray(0, Math.floor(share * whole.length)));
    expect(() => new VirtualBoard(loadFirmware('pico', file), [1]).start('0')).toThrow(/cut short/);
  });
});
