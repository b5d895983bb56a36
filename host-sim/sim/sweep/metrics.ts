import type { NetworkSpec } from '../../scenario/model.js';
import { InputError } from '../../util/errors.js';
import { World } from '../network/world.js';
import { collectReport } from '../report/collect.js';
import { valueAt } from '../report/expectations.js';
import type { Report } from '../report/types.js';
import { replayedFiles } from '../run/replayed-files.js';

/** More columns than this no longer fit a terminal. */
const MOST_DEFAULT_METRICS = 4;

/** The report of a run at time 0. It has every counter, and making it throws the same input errors as a real run. */
export function blankReport(network: NetworkSpec): Report {
  const world = new World({ ...network, expect: {} }, replayedFiles(network));
  world.start();
  return collectReport(world);
}

/** The utilization of each medium, or where there are many, what the traffic delivered. */
export function defaultMetrics({ media, traffic }: NetworkSpec): string[] {
  const utilizations = media.map(({ links }) => `links.${links[0].name}.utilization`);
  const deliveries = traffic.map(({ index }) => `traffic.${index}.delivered`);
  const isFew = media.length > 0 && media.length <= MOST_DEFAULT_METRICS;
  const metrics = isFew || deliveries.length === 0 ? utilizations : deliveries;
  return metrics.length > 0 ? metrics.slice(0, MOST_DEFAULT_METRICS) : ['duration'];
}

/** The metric's value, or why the report has none. Null stands for a time or a ratio that the run did not yield. */
export function readMetric(report: Report, path: string): number | null | InputError {
  try {
    const value = valueAt(report, path);
    if (typeof value === 'boolean') return Number(value);
    if (value === null || typeof value === 'number') return value;
    const keys = typeof value === 'object' ? Object.keys(value).slice(0, 12) : [];
    return new InputError(`this is not a number${keys.length > 0 ? `; it holds ${keys.join(', ')}` : ''}`);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

export function metricOf(report: Report, path: string): number | null {
  const value = readMetric(report, path);
  return value instanceof InputError ? null : value;
}
