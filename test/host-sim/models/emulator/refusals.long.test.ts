import { describe, expect, test } from 'vitest';
import { MODELS } from './support/bare-core.js';
import { Draw } from './support/draw.js';
import { DSP_AND_FPU, NOT_MODELLED, ON_BOTH, ON_M4 } from './support/encodings.js';
import { drawStep, jobOf, pointer, spell } from './support/sequences.js';
import { lacksUnicorn, runOnCore, runOnUnicorn } from './support/unicorn.js';

const skips = lacksUnicorn();
const SEED = Number(process.env.SEED ?? 1);

const repeat = (times, make) => Array.from({ length: times }, (_, index) => make(index));
const isRefused = ({ fault }, { pc }) => fault?.address === pc && fault.reason.endsWith('not modelled');

/** Every register points into RAM, so that an instruction has no other reason to fault. */
function harmlessJob(draw, isM4, steps) {
  const job = jobOf(
    draw,
    isM4,
    steps.map((step) => [step]),
  );
  for (const run of job.runs) Object.assign(run, { r: run.r.map(() => pointer(draw, 4)), s: [], most: 1 });
  return job;
}

/** The steps that the core runs, or stops at for a wrong reason. */
function notRefused(job, steps) {
  const results = runOnCore(job);
  return steps.filter((_, index) => !isRefused(results[index], job.runs[index])).map((step) => spell([step]));
}

describe.skipIf(skips).each(MODELS)('an $name refuses what Unicorn rejects', ({ isM4 }) => {
  function check(draw, instructions, fewest) {
    const steps = instructions.map((one) => ({ name: 'word', instructions: [one], needs: [] }));
    const job = harmlessJob(draw, isM4, steps);
    const theirs = runOnUnicorn(job);
    const rejected = (_, index) => theirs[index].isRejected;
    expect(steps.filter(rejected).length).toBeGreaterThan(fewest);
    expect(notRefused({ ...job, runs: job.runs.filter(rejected) }, steps.filter(rejected)).slice(0, 20)).toEqual([]);
  }

  test('of 16 bits', () => {
    // Outside these rows of the manual's table, every halfword is an instruction.
    const rows = [
      [0x4400, 0x400],
      [0xb100, 0xf00],
      [0xc000, 0x10],
      [0xc800, 0x10],
      [0xde00, 0x100],
    ];
    check(
      new Draw(SEED),
      rows.flatMap(([first, count]) => repeat(count, (index) => first + index)),
      500,
    );
  });

  test('of 32 bits: any, and those a bit or two from a real one', () => {
    const draw = new Draw(2 * SEED + Number(isM4));
    const flip = (word) => (word ^ (1 << draw.below(29))) >>> 0;
    const real = [...ON_BOTH, ...ON_M4].flatMap((encoding) =>
      repeat(30, () => drawStep(draw, encoding).instructions[0]),
    );
    const near = real.filter((one) => one > 0xffff).map((one) => (draw.below(3) ? flip(one) : flip(flip(one))));
    const any = repeat(2000, () => 0xe800_0000 + draw.below(0x1800_0000));
    check(
      draw,
      [...near, ...any].filter((one) => one >= 0xe800_0000),
      1500,
    );
  });
});

describe('the core refuses', () => {
  const draw = new Draw(SEED);
  const samples = (encodings) => encodings.flatMap((encoding) => repeat(10, () => drawStep(draw, encoding)));

  test('DSP and floating-point instructions on an M3', () => {
    const steps = samples(DSP_AND_FPU);
    expect(notRefused(harmlessJob(draw, false, steps), steps)).toEqual([]);
  });

  test.each(MODELS)('on an $name what it does not model, and takes none of it for another instruction', ({ isM4 }) => {
    const steps = samples(NOT_MODELLED);
    expect(notRefused(harmlessJob(draw, isM4, steps), steps)).toEqual([]);
  });
});
