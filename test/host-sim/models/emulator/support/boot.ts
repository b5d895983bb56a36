import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BOARDS } from '../../../../../boards/profiles.js';
import { Random } from '../../../../../firmware/core/random.js';
import { Stm32F4 } from '../../../../../host-sim/models/emulator/stm32/stm32f4.js';
import { scratchFolder } from '../../../../support/outside.js';
import { PROGRAMS, compile } from './compiler.js';

/** As in prelude.s. */
export const STACK_TOP = 0x2001_0000;
const NOTES = 0x6000_0000;

/** An STM32F4 with the assembly in its flash. `run` gives what that has shown, and `times` when, in cycles. */
export function boot(assembly) {
  const file = join(scratchFolder(), 'test.s');
  writeFileSync(file, `.include "${join(PROGRAMS, 'prelude.s')}"\n${assembly}\n`);
  const { text, symbols } = compile(true, ['-nostdlib', file]);
  const firmware = { file, board: 'pico', bytes: text, start: 0, limit: text.length };
  const chip = new Stm32F4(BOARDS.pico.arm, firmware, new Random([1, 2]));
  const [notes, times] = [[], []];
  const write = (_, value) => {
    notes.push(value >>> 0);
    times.push(chip.now() / chip.cycleTime);
  };
  chip.external = { start: NOTES, size: 4, read: () => 0, write };
  const run = (cycles = 10_000) => {
    chip.runUntil(chip.now() + cycles * chip.cycleTime);
    return notes;
  };
  return { chip, symbols, times, run };
}

/** The error that ends the program, if any, and its symbols. */
export function crash(assembly) {
  const { run, symbols } = boot(assembly);
  try {
    run(1_000_000);
  } catch (fault) {
    return { fault, symbols };
  }
  return { symbols };
}
