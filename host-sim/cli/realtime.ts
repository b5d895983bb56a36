import type { Simulation } from '../simulation.js';
import { runInRealTime } from '../realtime/index.js';
import { printable } from '../report/table.js';
import type { Report } from '../report/types.js';
import { untilInterrupted } from './interruption.js';

/** `sim --realtime`. */
export function runUntilInterrupted(simulation: Simulation): Promise<Report> {
  return untilInterrupted((signal) =>
    runInRealTime(simulation, {
      signal,
      onReady(nodes) {
        for (const [name, { listen, peer }] of Object.entries(nodes)) {
          console.error(`${printable(name)} listens on ${listen} and sends to ${peer ?? 'whoever sent to it last'}`);
        }
        console.error('Running in real time; Ctrl-C stops.');
      },
    }),
  );
}
