import { InvalidArgumentError, Option, type Command } from 'commander';
import type { LoadOptions } from '../toolchain/load/scenario.js';
import { InputError } from '../util/errors.js';

/** For an option that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text.trim())) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

/** An option whose value was forgotten takes the next word: `--html --json` would write a file named `--json`. */
export function refuseSwallowedOptions(command: Command): void {
  for (const option of command.options) {
    const values: unknown[] = [command.getOptionValue(option.attributeName())].flat();
    const next = command.options.find(({ long }) => values.some((value) => String(value).split('=')[0] === long));
    if (next) throw new InputError(`${option.flags} has no value: ${next.long} follows it`);
  }
}

/** Reads the values of `--app NODE=FILE`. */
export function appsOf(written: readonly string[]): Record<string, string> {
  const pairs = written.map((text, index) => {
    const match = /^([^=]+)=(.+)$/s.exec(text);
    if (!match) throw new InputError(`--app takes NODE=FILE, as in A=sensor.js, not "${text}"`);
    if (written.slice(0, index).some((other) => other.startsWith(`${match[1]}=`))) {
      throw new InputError(`${match[1]} is given two apps, and a node runs one`);
    }
    return [match[1].trim(), match[2]] as const;
  });
  return Object.fromEntries(pairs);
}

export const firmwareOption = (): Option =>
  new Option(
    '--firmware <PATH>',
    "Espruino's published firmware, or a folder of them; the default is ESPRUINO_FIRMWARE",
  );

export interface ScenarioFlags {
  seed?: number;
  set?: string[];
  plugin?: string[];
}

/** The options of every command that reads a scenario. */
export function withScenarioOptions(command: Command): Command {
  return command
    .option('--seed <N>', "use this seed in place of the scenario's", wholeNumber)
    .option('--set <PATH=VALUE>', 'change a value of the scenario, as in traffic.0.size=128; repeats', collect)
    .option('--plugin <F>', 'your own access protocol or backoff rule; repeats', collect);
}

export async function loadOptionsOf({ seed, set = [], plugin: plugins }: ScenarioFlags): Promise<LoadOptions> {
  const { parseAssignment, parseValue } = await import('../scenario/overrides.js');
  const pairs = set.map((text) => parseAssignment(text, '--set'));
  return {
    seed,
    plugins,
    set: Object.fromEntries(pairs.map(([path, value]) => [path, parseValue(value, `--set ${path}`)])),
  };
}
