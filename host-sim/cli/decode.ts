import { Option, type Command } from 'commander';
import type { DecodeOptions } from '../capture/decode.js';

export function decode(program: Command): void {
  program
    .command('decode')
    .description('print the frames of a pcap or pcapng file')
    .argument('[capture]', 'the file, gzipped or not; - is standard input', '-')
    .option('--json', 'print one JSON value')
    .option('--fields', 'list every header field of each frame, with its offset')
    .addOption(
      new Option('--fcs <mode>', 'whether frames end in an FCS').choices(['auto', 'present', 'absent']).default('auto'),
    )
    .addHelpText(
      'after',
      `
Examples:
  etherling decode run.pcap
  etherling decode office.pcapng.gz --json
  tcpdump -U -w - -i eth0 | etherling decode -`,
    )
    .action(async (capture: string, options: DecodeOptions) => {
      const { printCapture } = await import('../capture/decode.js');
      printCapture(capture, options);
    });
}
