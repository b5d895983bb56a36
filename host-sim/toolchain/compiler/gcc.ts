// The last pass: GCC turns the C into Thumb code for a Cortex-M3, which runs at any address on all the ARM boards.
import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { InputError } from '../../util/errors.js';
import { packageRoot } from '../../util/node/package-root.js';

export const GCC = 'arm-none-eabi-gcc';

const RUNTIME = join(packageRoot, 'boards', 'native');

const OPTIONS = [
  ...['-mcpu=cortex-m3', '-mthumb', '-mfloat-abi=soft', '-std=gnu11', '-Os', '-ffreestanding', '-nostdlib'],
  // The state is reached through views of different widths, and each step of a sum is rounded as JavaScript's is.
  ...['-fno-strict-aliasing', '-ffp-contract=off'],
  // Nothing relocates the code, so it holds no absolute address.
  ...['-fpie', '-fno-jump-tables', '-fno-tree-switch-conversion'],
  // These two passes copy more code than they save.
  ...['-fno-tree-dominator-opts', '-fno-tree-loop-optimize'],
  ...['-ffunction-sections', '-Wl,--gc-sections', '-Werror=implicit-function-declaration'],
];

const HOW_TO_INSTALL =
  'install it with `sudo apt install gcc-arm-none-eabi` on Debian or Ubuntu, `brew install --cask gcc-arm-embedded` on ' +
  'macOS, or `winget install Arm.GnuArmEmbeddedToolchain` on Windows';

/** The C may include the files of boards/native/. */
export async function toThumb(source: string): Promise<Buffer> {
  const folder = await mkdtemp(join(tmpdir(), 'etherling-native-'));
  const run = (program: string, ...given: string[]): Promise<unknown> =>
    promisify(execFile)(program, given, { cwd: folder }).catch((error: NodeJS.ErrnoException) => {
      if (error.code === 'ENOENT')
        throw new InputError(`machine code needs ${program}, which is not on the path: ${HOW_TO_INSTALL}`);
      throw error;
    });
  try {
    await writeFile(join(folder, 'program.c'), source);
    await run(
      GCC,
      ...OPTIONS,
      '-I',
      RUNTIME,
      '-T',
      join(RUNTIME, 'link.ld'),
      '-o',
      'program.elf',
      'program.c',
      '-lgcc',
    );
    await run('arm-none-eabi-objcopy', '-O', 'binary', 'program.elf', 'program.bin');
    return await readFile(join(folder, 'program.bin'));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
