import type { Command } from 'commander';
import { loadOptionsOf, withScenarioOptions, type ScenarioFlags } from './options.js';
import { ProgressLine } from './progress.js';

export function verify(program: Command): void {
  withScenarioOptions(program.command('verify'))
    .description('replay every node of a scenario on the real Espruino interpreter, and compare')
    .argument('<FILE>', 'the scenario, in YAML or JSON')
    .option('--json', 'print the result as JSON')
    .addHelpText('after', '\nExample:\n  ESPRUINO_BIN=~/Espruino/bin/espruino etherling verify lab.yaml')
    .action(run);
}

async function run(file: string, flags: ScenarioFlags & { json?: boolean }): Promise<void> {
  const [verifier, { verdictText }] = await Promise.all([
    import('../sim/verify/verify.js'),
    import('../sim/verify/text.js'),
  ]);
  const progress = new ProgressLine();
  const onProgress = (done: number, total: number): void => progress.update(() => `${done} of ${total}`, done / total);
  const verdict = await verifier
    .verify(file, { ...(await loadOptionsOf(flags)), onProgress })
    .finally(() => progress.clear());
  process.stdout.write(flags.json ? `${JSON.stringify(verdict, null, 2)}\n` : verdictText(verdict));
  if (!verdict.ok) process.exitCode = 1;
}
