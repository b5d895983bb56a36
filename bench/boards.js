// What each job costs each board on the emulator, beside what `board:` charges for it in the simulator.
// Usage: node bench/boards.js [BOARD …]
import { EMULATED_BOARDS } from '../dist/host-sim/models/emulator/firmware-file.js';
import { InputError } from '../dist/host-sim/util/errors.js';
import { table } from '../dist/host-sim/util/table.js';
import { JOBS, MOST_ABOVE, costsOf, needsModule } from './board-jobs.js';

const KINDS = ['enc28j60', 'w5500', 'enc28j60, native', 'w5500, native'];

const milliseconds = (seconds) => (1000 * seconds).toFixed(seconds < 0.01 ? 2 : 1);

for (const board of process.argv.length > 2 ? process.argv.slice(2) : EMULATED_BOARDS) {
  const rows = [];
  for (const job of Object.keys(JOBS)) {
    for (const kind of needsModule(job) ? KINDS : ['']) {
      const [nic, native] = kind.split(', ');
      try {
        const { model, emulator } = await costsOf(job, board, nic, !!native);
        const isMissed = model < emulator || model > MOST_ABOVE * emulator;
        if (isMissed) process.exitCode = 1;
        const ratio = (model / emulator).toFixed(2);
        rows.push([job, kind, milliseconds(emulator), milliseconds(model), isMissed ? `${ratio} MISSED` : ratio]);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        rows.push([job, kind, 'does not fit', '', '']);
      }
    }
  }
  console.log(`${table([board, 'chip', 'emulated, ms', 'model, ms', 'ratio'], rows).join('\n')}\n`);
}
