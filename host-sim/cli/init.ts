import type { Command } from 'commander';
import { writeStarter } from './example-files.js';

export function init(program: Command): void {
  program
    .command('init')
    .description('write a commented scenario to start from')
    .argument('[FILE]', 'the new file', 'scenario.yaml')
    .option('--from <EXAMPLE>', 'start from one of `etherling examples`', 'starter')
    .addHelpText('after', '\nExample:\n  etherling init lab.yaml && etherling sim lab.yaml')
    .action((file: string, { from }: { from: string }) => {
      writeStarter(file, from);
      console.log(`Wrote ${file}. Run it with: etherling sim ${file}`);
    });
}
