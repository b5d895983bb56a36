import type { Command } from 'commander';

export function schema(program: Command): void {
  program
    .command('schema')
    .description('print the JSON Schema of a scenario, for editors')
    .addHelpText('after', '\nExample:\n  etherling schema > scenario.schema.json')
    .action(async () => {
      const { jsonSchema } = await import('../scenario/schema/index.js');
      console.log(JSON.stringify(jsonSchema(), null, 2));
    });
}
