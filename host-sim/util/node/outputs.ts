import { accessSync, constants, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError, withFile } from '../errors.js';
import { Output } from './output.js';

/** Two names for one file have the same identity, once it exists. */
function identity(file: string): string {
  const stats = withFile('write', file, () => statSync(file, { throwIfNoEntry: false }));
  if (stats?.isDirectory()) throw new InputError(`cannot write ${file}: it is a folder`);
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : resolve(file);
}

/** Refuses, before a long run, outputs that cannot be written or that would overwrite the input or each other. */
export function checkOutputs(input: string, outputs: readonly (string | undefined)[], what = 'the scenario'): void {
  const taken = new Map([[identity(input), `it is ${what}`]]);
  for (const file of outputs) {
    if (file === undefined || file === '-' || file === '/dev/null') continue;
    const clash = taken.get(identity(file));
    if (clash) throw new InputError(`cannot write ${file}: ${clash}`);
    taken.set(identity(file), 'another output goes there too');
    withFile('write', file, () => accessSync(dirname(file), constants.F_OK));
  }
}

/** Writes a whole file, or standard output for `-`. */
export function writeOutput(file: string, content: string): void {
  const output = new Output(file);
  try {
    output.write(content);
  } finally {
    output.close();
  }
}
