import type { Command } from 'commander';
import type { CodeOptions } from '../codes/code.js';
import { KINDS, type CodeKind } from '../codes/kinds.js';

export function code(program: Command): void {
  const parent = program
    .command('code')
    .description('work through a framing, line or error code, step by step')
    .addHelpText('after', `\nExample:\n  etherling code crc ${KINDS.crc.example}`);
  for (const [kind, { about, input, options, example }] of Object.entries(KINDS)) {
    const command = parent.command(kind).description(about).argument(`<${input}...>`);
    for (const [flags, help] of Object.entries(options)) command.option(flags, help);
    command
      .option('--json', 'print one JSON value')
      .addHelpText('after', `\nExample:\n  etherling code ${kind} ${example}`)
      .action(async (inputs: string[], given: CodeOptions & { json?: boolean }) => {
        const { work, workingText } = await import('../codes/work.js');
        const working = work(kind as CodeKind, inputs, given);
        console.log(given.json ? JSON.stringify(working, null, 2) : workingText(working));
      });
  }
}
