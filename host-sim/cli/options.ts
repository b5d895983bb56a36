import { InvalidArgumentError, type Command } from 'commander';
import type { LoadOptions } from '../scenario/load.js';

/** For an option that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text.trim())) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

export interface ScenarioFlags {
  seed?: number;
  set?: string[];
}

/** The options of every command that reads a scenario. */
export function withScenarioOptions(command: Command): Command {
  return command
    .option('--seed <N>', "use this seed in place of the scenario's", wholeNumber)
    .option('--set <PATH=VALUE>', 'change a value of the scenario, as in traffic.0.size=128; repeats', collect);
}

export async function loadOptionsOf({ seed, set = [] }: ScenarioFlags): Promise<LoadOptions> {
  const { parseAssignment, parseValue } = await import('../scenario/overrides.js');
  const pairs = set.map((text) => parseAssignment(text, '--set'));
  return { seed, set: Object.fromEntries(pairs.map(([path, value]) => [path, parseValue(value, `--set ${path}`)])) };
}
