// Counts what code costs on the real interpreter, in loops: instructions under callgrind, over those of one pass of an
// empty `for` loop. Unlike wall time, the count does not depend on what else the machine is doing.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runScript } from '../dist/host-sim/toolchain/bundle/interpreter.js';

const CALIBRATION_PASSES = 2000;

/** Each call of `E.reverseByte` makes the profiler write down its count. */
const PRELUDE = `function measure(f){E.reverseByte(0);f();E.reverseByte(0)}
  measure(function(){});measure(function(){for(var i=0;i<${CALIBRATION_PASSES};i++);});`;

/** Runs a script that calls `measure(f)`. Gives the loops that each `f` took, and what the script printed. */
export async function profile(script) {
  const folder = mkdtempSync(join(tmpdir(), 'etherling-'));
  try {
    const file = join(folder, 'counts');
    const dumps = ['--dump-before=jswrap_espruino_reverseByte', '--combine-dumps=yes', '--dump-line=no'];
    const through = ['valgrind', '--tool=callgrind', `--callgrind-out-file=${file}`, ...dumps];
    const { output } = await runScript(PRELUDE + script, { through, timeout: 900_000 });
    if (output.includes('Uncaught')) throw new Error(output.slice(0, 600));
    const counts = [...readFileSync(file, 'latin1').matchAll(/^totals: (\d+)/gm)].map((match) => Number(match[1]));
    const [overhead, calibration, ...costs] = counts.filter((_, index) => index % 2 === 1);
    if (!calibration) throw new Error('callgrind found no symbols in the interpreter: it must not be stripped');
    const loop = (calibration - overhead) / CALIBRATION_PASSES;
    return { loops: costs.map((cost) => (cost - overhead) / loop), output: output.trim() };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
