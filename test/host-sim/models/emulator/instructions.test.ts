import { beforeAll, describe, expect, test } from 'vitest';
import { CONTROL } from '../../../../host-sim/models/emulator/core/control.js';
import { DATA_PROCESSING } from '../../../../host-sim/models/emulator/core/data-processing.js';
import { DSP } from '../../../../host-sim/models/emulator/core/dsp.js';
import { Decoder } from '../../../../host-sim/models/emulator/core/encoding.js';
import { FPU } from '../../../../host-sim/models/emulator/core/fpu.js';
import { THUMB16 } from '../../../../host-sim/models/emulator/core/thumb16.js';
import { TRANSFERS } from '../../../../host-sim/models/emulator/core/transfers.js';
import { Draw } from './support/draw.js';
import { ON_BOTH, ON_M4 } from './support/encodings.js';
import { drawSequence, drawStep, jobOf, spell } from './support/sequences.js';
import { differences, lacksUnicorn, runOnCore, runOnUnicorn } from './support/unicorn.js';

/** Another seed finds other cases: worth a few runs after a change to the core. */
const SEED = Number(process.env.SEED ?? 1);
const SEQUENCES = 4000;
/** Runs of each encoding by itself, where nothing skips it or overwrites its result. */
const ALONE = 16;

/** The core's patterns that are no instruction to compare: one that it refuses, and SVC. */
const NOT_COMPARED = ['1011101010------', '11011111iiiiiiii'];

/** The patterns of one of the core's decoders that none of the instructions reaches. */
function unreached({ entries }, instructions) {
  const reached = new Set(instructions.map((one) => entries.find(({ mask, value }) => (one & mask) === value)));
  return entries.filter((entry) => !reached.has(entry)).map(({ bits }) => bits.join(''));
}

const M3_TABLES = [TRANSFERS, CONTROL, DATA_PROCESSING];

describe.skipIf(lacksUnicorn()).each([
  { name: 'M3', isM4: false, encodings: ON_BOTH, tables: M3_TABLES },
  // The M3 has tried the common ones, so the M4F's own get most of the turns.
  { name: 'M4F', isM4: true, encodings: [...ON_BOTH, ...ON_M4, ...ON_M4, ...ON_M4], tables: [...M3_TABLES, DSP, FPU] },
])('random instructions on an $name', ({ isM4, encodings, tables }) => {
  let results;

  beforeAll(() => {
    const draw = new Draw(2 * SEED + Number(isM4));
    const sequences = [
      ...encodings.flatMap((encoding) => Array.from({ length: ALONE }, () => [drawStep(draw, encoding)])),
      ...Array.from({ length: SEQUENCES }, () => drawSequence(draw, encodings)),
    ];
    const job = jobOf(draw, isM4, sequences);
    const [ours, theirs] = [runOnCore(job), runOnUnicorn(job)];
    results = sequences.map((steps, index) => ({ steps, ours: ours[index], theirs: theirs[index] }));
  });

  test('leave the registers, flags and RAM that Unicorn does', () => {
    const failures = results.flatMap(({ steps, ours, theirs }) => {
      const lines = differences(ours, theirs);
      return lines.length > 0 ? [`${spell(steps)}: ${lines.join('; ')}`] : [];
    });
    expect(failures.slice(0, 20)).toEqual([]);
  });

  /** The steps of the runs that the core took to their end. */
  const completed = () =>
    results.flatMap(({ steps, ours }) =>
      !ours.fault && ours.instructions >= steps.flatMap((step) => step.instructions).length ? steps : [],
    );

  test('include every encoding, both outside an IT block and in one', () => {
    const seen = new Set(completed().map(({ name, isInIt }) => (isInIt ? `${name} in IT` : name)));
    const wanted = encodings.flatMap(([name, pattern, rules]) =>
      rules?.notInIt || rules?.last || pattern.includes(';') ? [name] : [name, `${name} in IT`],
    );
    expect(wanted.filter((name) => !seen.has(name))).toEqual([]);
    expect(completed().filter((step) => step.last && step.isInIt).length).toBeGreaterThan(50);
  });

  test("reach every pattern of the core's decoders", () => {
    const instructions = completed().flatMap((step) => step.instructions);
    const wide = instructions.filter((one) => one > 0xffff);
    const narrow = instructions.filter((one) => one <= 0xffff);
    expect(unreached(THUMB16, narrow)).toEqual(NOT_COMPARED);
    expect(tables.flatMap((table) => unreached(new Decoder(table), wide))).toEqual([]);
  });
});
