import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { absent, lacks, scratchFolder } from '../../../../support/outside.js';

const GCC = 'arm-none-eabi-gcc';
export const PROGRAMS = join(import.meta.dirname, '../programs');

export const lacksCompiler = () => lacks(GCC);
export const lacksNewlib = () =>
  absent('newlib', existsSync(spawnSync(GCC, ['-print-file-name=libc.a'], { encoding: 'utf8' }).stdout.trim()));

/** Gives the first contents of flash and of RAM, and the address of each symbol. */
export function compile(isM4, args) {
  const cwd = scratchFolder();
  const run = (program, ...rest) => execFileSync(program, rest, { cwd, encoding: 'utf8' });
  const target = isM4 ? ['-mcpu=cortex-m4', '-mfpu=fpv4-sp-d16', '-mfloat-abi=hard'] : ['-mcpu=cortex-m3'];
  run(GCC, ...target, '-mthumb', '-nostartfiles', '-T', join(PROGRAMS, 'memory.ld'), '-o', 'program', ...args);
  const section = (name) => {
    run('arm-none-eabi-objcopy', '-O', 'binary', '-j', name, 'program', name);
    return readFileSync(join(cwd, name));
  };
  const symbols = [...run('arm-none-eabi-nm', 'program').matchAll(/^(\w+) \w (\w+)$/gm)];
  return {
    text: section('.text'),
    data: section('.data'),
    symbols: Object.fromEntries(symbols.map(([, address, name]) => [name, parseInt(address, 16)])),
  };
}
