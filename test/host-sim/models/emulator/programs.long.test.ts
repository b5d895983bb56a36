import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { RAM_START } from '../../../../host-sim/models/emulator/core/block.js';
import { FLASH_ALIAS, MODELS } from './support/bare-core.js';
import { PROGRAMS, compile, lacksCompiler, lacksNewlib } from './support/compiler.js';
import { differences, lacksUnicorn, runOnCore, runOnUnicorn } from './support/unicorn.js';

const NAMES = ['integers', 'crc', 'doubles', 'floats', 'branches', 'library', 'rewritten'];
/** What some return: CRC-32's check value, Ackermann's A(2, 9), the length of a sorted array, and a sum of sums. */
const ANSWERS = { crc: 0xcbf4_3926, branches: 21, library: 60, rewritten: 2 * (39 ** 2 + 2 * 39) };

const FLASH_SIZE = 0x2_0000;
const RAM_SIZE = 0x8000;
/** Where a program returns to. */
const DONE = 0x3000_0000;

describe.skipIf(lacksUnicorn() || lacksCompiler() || lacksNewlib()).each(MODELS)('C on an $name', ({ isM4 }) => {
  test.each([
    ['-O0', 0],
    ['-Os', 0],
    ['-O2', 0],
    ['-O2', FLASH_ALIAS],
  ])('at %s from address %i ends as on Unicorn, after as many instructions', (level, start) => {
    const sources = NAMES.map((name) => join(PROGRAMS, `${name}.c`));
    const { text, data, symbols } = compile(isM4, [level, `-Wl,-Ttext=${start.toString(16)}`, ...sources, '-lm']);
    const r = [...Array(13).fill(0), RAM_START + RAM_SIZE, DONE | 1];
    const state = { r, s: Array(isM4 ? 32 : 0).fill(0), flags: 0, fpscr: 0, from: 0, to: DONE, most: 1e6 };
    const runs = NAMES.map((name) => ({ ...state, pc: symbols[name] }));
    const job = { isM4, flash: Buffer.concat([text], FLASH_SIZE), ram: Buffer.concat([data], RAM_SIZE), runs };

    const [ours, theirs] = [runOnCore(job), runOnUnicorn(job)];
    NAMES.forEach((name, index) => {
      expect(differences(ours[index], theirs[index]), name).toEqual([]);
      expect(ours[index].pc, name).toBe(DONE);
      expect(ours[index].instructions, name).toBeGreaterThan(2000);
      if (name in ANSWERS) expect(ours[index].r[0] >>> 0, name).toBe(ANSWERS[name]);
    });
  });
});
