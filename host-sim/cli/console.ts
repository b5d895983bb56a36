import type { Command } from 'commander';
import type { ConsoleOptions } from '../device/console.js';
import { withPortOptions } from './board-options.js';

export function boardConsole(program: Command): void {
  withPortOptions(program.command('console'))
    .description("show a board's addresses, links, counters and tables, and ping from it")
    .argument(
      '[COMMAND...]',
      'status, links, counters, arp, table, ping IP [COUNT], who or collide; without one, it asks',
    )
    .option('--board <BOARD>', "use this board's usual --baud")
    .option('--json', 'print one JSON value')
    .addHelpText(
      'after',
      `
Examples:
  etherling console --port /dev/ttyACM0
  etherling console --port /dev/ttyACM0 ping 192.168.1.1 4`,
    )
    .action(async (words: string[], flags: ConsoleOptions) => {
      const { runConsole } = await import('../device/console.js');
      if (!(await runConsole(words, flags))) process.exitCode = 1;
    });
}
