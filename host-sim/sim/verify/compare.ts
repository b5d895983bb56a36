import { createReadStream, existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { SECOND } from '../../util/units.js';
import { readable } from './show.js';
import type { Tape, Witnessed } from './tape.js';

const STEPS_SHOWN_BEFORE = 5;

export interface ShownStep {
  /** From 1. */
  step: number;
  /** Seconds. */
  t: number;
  input: string;
  outputs: string[];
}

/** The first step at which the simulator and Espruino differ. `outputs` holds those on which they still agreed. */
export interface Mismatch extends ShownStep {
  simulator: string;
  espruino: string;
  before: ShownStep[];
}

export interface Comparison {
  mismatches: number;
  first?: Mismatch;
}

export function linesOf(file: string): AsyncIterableIterator<string> {
  const input = createReadStream(existsSync(file) ? file : '/dev/null');
  return createInterface({ input, crlfDelay: Infinity })[Symbol.asyncIterator]();
}

/** Compares step by step. `trouble` is what the interpreter said, for the steps that it never reached. */
export async function compare(tape: Tape, answerFile: string, trouble: string): Promise<Comparison> {
  const answers = linesOf(answerFile);
  const comparison: Comparison = { mismatches: 0 };
  const recent: [number, Witnessed][] = [];
  let step = 0;
  for await (const line of linesOf(tape.witnessed)) {
    const witnessed = JSON.parse(line) as Witnessed;
    const answer = await answers.next();
    const outputs = answer.done ? [`it stopped: ${trouble}`] : answer.value.split('\t').slice(0, -1);
    step++;
    if (outputs.join('\t') !== witnessed.outputs.join('\t')) {
      comparison.mismatches++;
      comparison.first ??= describe(step, witnessed, outputs, recent);
    }
    if (recent.push([step, witnessed]) > STEPS_SHOWN_BEFORE) recent.shift();
  }
  await answers.return?.();
  return comparison;
}

function shownStep(step: number, { time, input, outputs }: Witnessed): ShownStep {
  return { step, t: time / SECOND, input: readable(input), outputs: outputs.map(readable) };
}

function describe(step: number, witnessed: Witnessed, outputs: string[], recent: [number, Witnessed][]): Mismatch {
  let agreed = 0;
  while (witnessed.outputs[agreed] === outputs[agreed]) agreed++;
  const field = witnessed.fields?.[agreed];
  const shown = (output = 'nothing more'): string => (field ? `${field} is ` : '') + readable(output);
  return {
    ...shownStep(step, { ...witnessed, outputs: field ? [] : witnessed.outputs.slice(0, agreed) }),
    simulator: shown(witnessed.outputs[agreed]),
    espruino: shown(outputs[agreed]),
    before: recent.map((entry) => shownStep(...entry)),
  };
}
