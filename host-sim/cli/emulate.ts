import type { Command } from 'commander';
import { BOARDS } from '../../boards/profiles.js';
import type { LoneBoardOptions } from '../sim/run/lone-board.js';
import { LINK_NAMES, printResult } from './board-options.js';
import { untilInterrupted } from './interruption.js';
import { collect, firmwareOption } from './options.js';

export function emulate(program: Command): void {
  const boards = Object.entries(BOARDS).filter(([, { arm }]) => arm);
  program
    .command('emulate')
    .description("run one empty board under Espruino's real firmware, for flash, console and doctor to reach")
    .option('--board <BOARD>', boards.map(([name]) => name).join(', '))
    .option('--link <LINKS>', `what is wired to it: ${LINK_NAMES}, with commas between`, collect)
    .option('--pin <NAME=PIN>', 'as for build; repeats', collect)
    .option('--rate <RATE>', 'of a uart or manchester link, as in 9600bps')
    .option('--listen <HOST:PORT>', "where the board's console is; a bare port is on loopback", '127.0.0.1:2323')
    .option('--udp <HOST:PORT>', 'where a module takes frames, one in each datagram; a free port if absent', collect)
    .option('--peer <HOST:PORT>', 'where it sends them; to whoever sent the last if absent', collect)
    .addOption(firmwareOption())
    .option('--json', 'print the addresses as one JSON value')
    .addHelpText('after', '\nExample:\n  etherling emulate --board pico --link enc28j60 --udp 5555 --peer 5556')
    .action(run);
}

async function run(flags: LoneBoardOptions & { json?: boolean }): Promise<void> {
  const { runLoneBoard } = await import('../sim/run/lone-board.js');
  await untilInterrupted((signal) =>
    runLoneBoard(flags, signal, (addresses) =>
      printResult(flags.json, addresses, [
        `The board's console is at tcp://${addresses.console}`,
        ...addresses.ethernet.map(
          ({ listen, peer }) =>
            `Its Ethernet listens on UDP ${listen} and sends to ${peer ?? 'whoever sent to it last'}`,
        ),
        'Ctrl-C stops it, and it then forgets what was flashed.',
      ]),
    ),
  );
}
