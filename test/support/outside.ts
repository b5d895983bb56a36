import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

export const root = resolve(import.meta.dirname, '../..');
export const shared = resolve(root, '../shared');
export const interpreter = process.env.ESPRUINO_BIN ?? 'espruino-linux';

const onPath = (program) => spawnSync('sh', ['-c', 'command -v "$0"', program]).status === 0;

/** For `skipIf`: whether something is absent, with the reason printed. In CI only Espruino and ../shared may be. */
export function absent(what, present, mayBeAbsentInCi = false) {
  if (present) return false;
  if (process.env.CI && !mayBeAbsentInCi) throw new Error(`CI needs ${what}`);
  process.stderr.write(`skipping tests that need ${what}: it is absent\n`);
  return true;
}

export const lacks = (...programs) => programs.some((program) => absent(program, onPath(program)));
export const lacksShared = () => absent('../shared', existsSync(shared), true);
export const lacksInterpreter = () => absent('the Espruino interpreter', onPath(interpreter), true);

/** A folder that lasts as long as the running test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'etherling-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const executable = join(root, 'dist/host-sim/cli/main.js');

/** Runs the built command line. */
export function etherling(args, options = {}) {
  return spawnSync(process.execPath, [executable, ...args], {
    cwd: root,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    timeout: 170_000,
    ...options,
  });
}

export const firmwareFolder = process.env.ESPRUINO_FIRMWARE;
export const lacksFirmware = () => absent("Espruino's firmware in ESPRUINO_FIRMWARE", !!firmwareFolder, true);
