import type { NetworkSpec } from '../../scenario/model.js';
import { withOverrides, type Overrides } from '../../scenario/overrides.js';
import { resolve } from '../../scenario/resolve/index.js';
import type { Scenario } from '../../scenario/schema/index.js';
import { sourceFromData, sourceFromText, type Source } from '../../scenario/source.js';
import { readText } from '../../util/node/text-file.js';
import { loadPlugins } from './plugin.js';

/** A file's path, the text of a file, or the scenario itself. */
export type ScenarioInput = string | { text: string; file?: string } | Scenario;

export interface LoadOptions {
  seed?: number;
  /** Values to put in first, by path: `{ 'traffic.0.size': 128 }`. */
  set?: Overrides;
  /** Files with an access protocol or a backoff rule of the user's own. They are run as code. */
  plugins?: readonly string[];
}

export function readSource(input: ScenarioInput): Source {
  if (typeof input === 'string') return sourceFromText(readText(input), input);
  return 'text' in input ? sourceFromText(input.text, input.file ?? 'scenario') : sourceFromData(input);
}

export function loadSource(source: Source, { seed, set, plugins }: LoadOptions = {}): NetworkSpec {
  return resolve(withOverrides(source, seed === undefined ? (set ?? {}) : { ...set, seed }), loadPlugins(plugins));
}

export function loadScenario(input: ScenarioInput, options: LoadOptions = {}): NetworkSpec {
  return loadSource(readSource(input), options);
}
