import { availableParallelism } from 'node:os';
import { groups } from 'd3-array';
import type { ScenarioInput } from '../../toolchain/load/scenario.js';
import { checkOutputs, writeOutput } from '../../util/node/outputs.js';
import { describeValues } from './labels.js';
import { metricOf } from './metrics.js';
import { planSweep, type SweepPlan } from './plan.js';
import { runAll } from './pool.js';
import { estimate } from './statistics.js';
import { theoryFor } from './theory.js';
import type { Estimate, SweepOptions, SweepPoint, SweepResult, SweepRun } from './types.js';

/**
 * Runs each combination of values with each seed, on all cores. A wrong value rejects with an `InputError` before
 * any run; a failed expectation only makes `ok` false.
 */
export async function sweep(scenario: ScenarioInput, options: SweepOptions = {}): Promise<SweepResult> {
  const { csv, html, workers = availableParallelism(), onProgress } = options;
  const plan = planSweep(scenario, options);
  checkOutputs(plan.file, [csv, html]);
  const total = plan.jobs.length;
  let done = 0;
  const reports = await runAll(plan.base, plan.jobs, workers, () => {
    done++;
    onProgress?.({ done, total });
  });
  const runs = plan.jobs.map((job, index) => ({ ...job, report: reports[index] }));
  const summary = groups(runs, ({ values }) => describeValues(values)).map(([, alike]) => summarise(plan, alike));
  if (csv !== undefined) writeOutput(csv, (await import('./csv.js')).sweepCsv(plan, runs));
  if (html !== undefined) writeOutput(html, (await import('./plot.js')).sweepPage(plan, summary));
  return { ok: reports.every(({ ok }) => ok), summary, runs };
}

function summarise(plan: SweepPlan, runs: readonly SweepRun[]): SweepPoint {
  const { values } = runs[0];
  const network = plan.load({ values });
  const metrics = plan.metrics.map((path): [string, Estimate] => {
    const found = estimate(runs.flatMap(({ report }) => metricOf(report, path) ?? []));
    const theory = theoryFor(network, path);
    return [path, theory ? { ...found, theory: { name: theory.name, value: theory.value } } : found];
  });
  const failed = runs.filter(({ report }) => !report.ok).length;
  return { values, runs: runs.length, failed, metrics: Object.fromEntries(metrics) };
}
