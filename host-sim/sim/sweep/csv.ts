import { stringify } from 'csv-stringify/sync';
import { labelOf } from './labels.js';
import { metricOf } from './metrics.js';
import type { SweepPlan } from './plan.js';
import type { SweepRun } from './types.js';

/** One row for each run, so that the files of shards can be joined. Text that looks like a formula is escaped. */
export function sweepCsv({ paths, metrics }: SweepPlan, runs: readonly SweepRun[]): string {
  const rows = runs.map(({ values, seed, report }) => [
    ...paths.map((path) => (typeof values[path] === 'number' ? values[path] : labelOf(values[path]))),
    seed,
    String(report.ok),
    ...metrics.map((path) => metricOf(report, path)),
  ]);
  return stringify([[...paths, 'seed', 'ok', ...metrics], ...rows], { escape_formulas: true });
}
