import { printable, table } from '../../util/table.js';
import { SECOND, formatTime } from '../../util/units.js';
import type { Mismatch, ShownStep } from './compare.js';
import type { Verdict } from './verify.js';

/** What `verify` prints. */
export function verdictText({ ok, nodes }: Verdict): string {
  const entries = Object.entries(nodes);
  const rows = entries.map(([name, { steps, mismatches, memoryGrowth }]) => [name, steps, mismatches, memoryGrowth]);
  const [first] = entries
    .flatMap(([name, { firstMismatch, native }]) => (firstMismatch ? [{ name, native, mismatch: firstMismatch }] : []))
    .sort((a, b) => a.mismatch.t - b.mismatch.t);
  const natives = entries.filter(([, { native }]) => native).length;
  const lines = [
    ...table(['node', 'steps', 'mismatches', 'memory growth (blocks)'], rows),
    '',
    ...(first ? mismatchLines(first.name, first.mismatch, first.native).map(printable) : []),
    ...(ok && natives < entries.length ? ['The minified firmware did the same on Espruino as in the simulator.'] : []),
    ...(ok && natives > 0 ? ['The compiled firmware did the same on the emulated core as in the simulator.'] : []),
    ...(!ok && !first ? ['The outputs agree, but memory grew after start-up.'] : []),
  ];
  return `${lines.join('\n')}\n`;
}

function stepLines({ step, t, input, outputs }: ShownStep): string[] {
  return [
    `  step ${step} at ${formatTime(Math.round(t * SECOND))}: ${input}`,
    ...outputs.map((output) => `      ${output}`),
  ];
}

function mismatchLines(name: string, mismatch: Mismatch, isNative = false): string[] {
  return [
    `The first mismatch is at step ${mismatch.step} of ${name}:`,
    ...[...mismatch.before, mismatch].flatMap(stepLines),
    `    simulator: ${mismatch.simulator}`,
    `    ${isNative ? 'compiled' : 'Espruino'}:  ${mismatch.espruino}`,
  ];
}
