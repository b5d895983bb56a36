import type { Command } from 'commander';
import type { ConsoleOptions } from '../device/console.js';
import { withPortOptions } from './board-options.js';

export function boardConsole(program: Command): void {
  withPortOptions(program.command('console'))
    .description("show a board's addresses, links, counters and tables, ping from it, and store its settings")
    .argument(
      '[COMMAND...]',
      'status, links, counters, arp, table, ping IP [COUNT], set KEY VALUE, unset KEY, settings, who or collide; without one, it asks',
    )
    .option('--board <BOARD>', "use this board's usual --baud")
    .option('--json', 'print one JSON value')
    .addHelpText(
      'after',
      `
Examples:
  etherling console --port /dev/ttyACM0
  etherling console --port /dev/ttyACM0 ping 192.168.1.1 4
  etherling console --port /dev/ttyACM0 set ip 192.168.1.50/24`,
    )
    .action(async (words: string[], flags: ConsoleOptions) => {
      const { runConsole } = await import('../device/console.js');
      if (!(await runConsole(words, flags))) process.exitCode = 1;
    });
}
