import type { Command } from 'commander';
import type { SniffOptions } from '../device/sniff/sniff.js';
import { withPortOptions } from './board-options.js';
import { untilInterrupted } from './interruption.js';
import { wholeNumber } from './options.js';

export function sniff(program: Command): void {
  withPortOptions(program.command('sniff'))
    .description('capture from the bench: with a USB serial adapter on a uart wire, or from a board that is a sniffer')
    .option('-o, --pcap <F>', 'write pcap, or pcapng if the name ends so; - is standard output')
    .option('--count <N>', 'stop after so many frames', wholeNumber)
    .option('--duration <TIME>', 'stop after so long, as in 30s')
    .option('--board <BOARD>', 'the port is the console of this board, flashed with --role sniffer')
    .option('--rate <RATE>', "the wire's, for an adapter; 9600 by default")
    .option('--slot <TIME>', "the wire's, for an adapter; a Pico's by default")
    .option('--ip <CIDR>', 'join the wire as a host with this address, through the adapter')
    .option('--mac <MAC>', "that host's, in place of a random one")
    .option('--gateway <IP>', "that host's default router")
    .option('--ping <IP>', 'have that host ping this address again and again')
    .addHelpText(
      'after',
      `
Examples:
  etherling sniff --port /dev/ttyUSB0 -o - | wireshark -k -i -
  etherling sniff --port /dev/ttyUSB0 --ip 10.0.0.99/8 --ping 10.0.0.1
  etherling sniff --board pico --port /dev/ttyACM0 -o bench.pcap`,
    )
    .action(async (flags: SniffOptions) => {
      const capture = await import('../device/sniff/sniff.js');
      await untilInterrupted((signal) => capture.sniff(flags, signal));
    });
}
