import type { Command } from 'commander';
import type { SweepOptions } from '../sim/sweep/types.js';
import { InputError } from '../util/errors.js';
import { collect, loadOptionsOf, wholeNumber, withScenarioOptions, type ScenarioFlags } from './options.js';
import { ProgressLine } from './progress.js';

interface Flags extends ScenarioFlags, Pick<SweepOptions, 'seeds' | 'workers' | 'csv' | 'html'> {
  vary?: string[];
  metric?: string[];
  shard?: string;
  json?: boolean;
}

export function sweep(program: Command): void {
  withScenarioOptions(program.command('sweep'))
    .description('run a scenario with each combination of values, over several seeds')
    .argument('<FILE>', 'the scenario, in YAML or JSON')
    .option('--vary <PATH=A,B,C>', 'the values to try at a path; repeats', collect)
    .option('--seeds <N>', 'runs for each combination, with seeds that count up (default: 1)', wholeNumber)
    .option('--metric <PATH>', "a number of the report to show; repeats (default: the links' utilization)", collect)
    .option('--workers <N>', 'threads to run on (default: one for each core)', wholeNumber)
    .option('--shard <K/N>', 'make only the K-th of every N runs, as in 2/8')
    .option('--csv <F>', 'write the metrics of each run as CSV')
    .option('--html <F>', 'write a plot with confidence intervals')
    .option('--json', 'print the summary and every report as JSON')
    .addHelpText(
      'after',
      '\nExample:\n  etherling sweep lab.yaml --vary traffic.0.load=0.5,1,2 --seeds 5 --html lab.html',
    )
    .action(run);
}

async function run(file: string, flags: Flags): Promise<void> {
  const [library, { parseShard, parseVary }, { sweepJson, sweepText }] = await Promise.all([
    import('../sim/sweep/index.js'),
    import('../sim/sweep/arguments.js'),
    import('../sim/sweep/text.js'),
  ]);
  const { vary = [], metric, shard, json, seeds, workers, csv, html } = flags;
  const printed = [json, csv === '-', html === '-'].filter(Boolean).length;
  if (printed > 1) throw new InputError('only one of --json, --csv and --html can have standard output: name a file');
  const progress = new ProgressLine();
  const options: SweepOptions = {
    ...(await loadOptionsOf(flags)),
    vary: parseVary(vary),
    metrics: metric,
    shard: shard === undefined ? undefined : parseShard(shard),
    seeds,
    workers,
    csv,
    html,
    onProgress: ({ done, total }) =>
      done < total ? progress.update(() => `${done} of ${total} runs`, done / total) : progress.clear(),
  };
  const result = await library.sweep(file, options).finally(() => progress.clear());
  if (json) for (const piece of sweepJson(result)) process.stdout.write(piece);
  else (printed > 0 ? process.stderr : process.stdout).write(sweepText(result));
  if (!result.ok) process.exitCode = 1;
}
