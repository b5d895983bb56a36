import { writeFileSync } from 'node:fs';
import type { Command } from 'commander';
import type { TargetOptions } from '../toolchain/image/target.js';
import { withFile } from '../util/errors.js';
import { checkOutputs } from '../util/node/outputs.js';
import { printResult, withTargetOptions } from './board-options.js';

export function wiring(program: Command): void {
  withTargetOptions(program.command('wiring'))
    .description('show what to connect to what')
    .option('--svg <F>', 'also draw it')
    .option('--json', 'print one JSON value')
    .addHelpText('after', '\nExample:\n  etherling wiring --board pico --link enc28j60 --svg pico.svg')
    .action(async (file: string | undefined, flags: TargetOptions & { svg?: string; json?: boolean }) => {
      const [{ resolveHardware }, { wiringOf, wiringText }, { wiringPicture }] = await Promise.all([
        import('../toolchain/image/target.js'),
        import('../toolchain/image/wiring.js'),
        import('../toolchain/image/wiring-picture.js'),
      ]);
      const { svg } = flags;
      checkOutputs(file ?? '-', [svg]);
      const { board, connections } = resolveHardware({ ...flags, file });
      const wires = wiringOf(board, connections);
      if (svg !== undefined) withFile('write', svg, () => writeFileSync(svg, wiringPicture(wires)));
      printResult(flags.json, wires, [wiringText(wires)]);
    });
}
