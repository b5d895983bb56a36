import type { NetworkSpec } from '../../scenario/model.js';
import { withOverrides, type Overrides } from '../../scenario/overrides.js';
import { resolve } from '../../scenario/resolve/index.js';
import { loadPlugins } from '../../toolchain/load/plugin.js';
import { readSource, type ScenarioInput } from '../../toolchain/load/scenario.js';
import type { SweepValues } from './types.js';

/** What all runs have in common, as plain data that a thread can be sent. */
export interface Base {
  /** Never a path: a file is read once, so that a pipe works and a change to it meanwhile does no harm. */
  readonly scenario: Exclude<ScenarioInput, string>;
  readonly set: Overrides;
  readonly plugins?: readonly string[];
}

export interface Job {
  readonly values: SweepValues;
  readonly seed?: number;
}

export type Loader = (job: Job) => NetworkSpec;

export function loaderFor({ scenario, set, plugins: files }: Base): Loader {
  const plugins = loadPlugins(files);
  const source = withOverrides(readSource(scenario), set);
  return ({ values, seed }) => {
    // A later path may reach into the value of an earlier one, and must not change it for the other runs.
    const varied = withOverrides(source, structuredClone(values), '--vary');
    return resolve(seed === undefined ? varied : withOverrides(varied, { seed }), plugins);
  };
}
