import { spawn } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { mkdtemp, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, delimiter, join, resolve } from 'node:path';
import { Failure, InputError } from '../../util/errors.js';

const INSTRUCTIONS = 'https://github.com/espruino/Espruino/blob/master/README_Building.md';
/** Printed first, to tell a script's output from the interpreter's banner. */
const MARK = '--etherling--';

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** The path of Espruino's Linux build: ESPRUINO_BIN, or espruino-linux on the path. */
export function findInterpreter(env: NodeJS.ProcessEnv = process.env): string {
  const name = env.ESPRUINO_BIN || 'espruino-linux';
  const folders = name === basename(name) ? (env.PATH ?? '').split(delimiter) : ['.'];
  const found = folders.map((folder) => resolve(folder, name)).find(isProgram);
  if (found) return found;
  const cause = env.ESPRUINO_BIN
    ? `ESPRUINO_BIN is ${name}, which is not a program`
    : 'espruino-linux is not on the path and ESPRUINO_BIN is not set';
  throw new InputError(
    `this needs the Espruino interpreter, but ${cause}. Espruino says how to build it: ${INSTRUCTIONS}`,
  );
}

export interface RunOptions {
  /** Files to put beside the script, which it reads with `require('fs')`. */
  files?: Readonly<Record<string, string | Uint8Array>>;
  /** Names beside the script that lead to files elsewhere, which outlast the run. */
  links?: Readonly<Record<string, string>>;
  /** Milliseconds. */
  timeout?: number;
  /** A program and its arguments that run the interpreter, such as a profiler. */
  through?: readonly string[];
}

export interface Run {
  /** What the script printed, with plain line ends. An uncaught exception shows here, as `Uncaught …`. */
  output: string;
  stderr: string;
  /** Null if the interpreter crashed. */
  status: number | null;
}

/** Runs a script on the real interpreter, in a temporary folder, until a timer calls `quit()` or none is left. */
export async function runScript(script: string, options: RunOptions = {}): Promise<Run> {
  const [program, ...args] = [...(options.through ?? []), findInterpreter(), 'script.js'];
  const timeout = options.timeout ?? 120_000;
  const folder = await mkdtemp(join(tmpdir(), 'etherling-'));
  try {
    const files = { ...options.files, 'script.js': `print("${MARK}");${script}` };
    await Promise.all(Object.entries(files).map(([name, content]) => writeFile(join(folder, name), content)));
    await Promise.all(Object.entries(options.links ?? {}).map(([name, file]) => symlink(file, join(folder, name))));
    const child = spawn(program, args, { cwd: folder, timeout, killSignal: 'SIGKILL' });
    const texts = Promise.all([child.stdout, child.stderr].map((stream) => stream.setEncoding('latin1').toArray()));
    const status = await new Promise<number | null>((done, fail) => {
      child.on('close', done).on('error', (error) => fail(new Failure(`cannot run ${program}: ${error.message}`)));
    });
    if (child.killed) throw new Failure(`the Espruino interpreter was still running after ${timeout / 1000} s`);
    const [stdout, stderr] = (await texts).map((chunks) => chunks.join(''));
    return { output: withoutConsole(stdout), stderr, status };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Takes out the banner, and the prompt that the console shows and erases around each line. */
function withoutConsole(stdout: string): string {
  const text = stdout.replace(/>?\r\x1b\[J|\r/g, '').replace(/(^|\n)>$/, '$1'); // eslint-disable-line no-control-regex
  const start = text.indexOf(`${MARK}\n`);
  return start < 0 ? text : text.slice(start + MARK.length + 1);
}
