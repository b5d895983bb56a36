import { expect } from 'vitest';
import { bundle } from '../../host-sim/toolchain/bundle/bundle.js';
import { runScript } from '../../host-sim/toolchain/bundle/interpreter.js';

/** Runs a script on the real interpreter, and gives each line that it printed, read as JSON. */
export async function runPrinting(script) {
  const { output, status } = await runScript(script);
  expect(output.slice(0, 2000)).not.toMatch(/Uncaught/);
  expect(status).toBe(0);
  return output
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

export async function runBundled(entry, options) {
  return runPrinting((await bundle(entry, options)).code);
}
