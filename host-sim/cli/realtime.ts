import type { Report } from '../sim/report/types.js';
import { runInRealTime } from '../sim/run/realtime.js';
import type { Simulation } from '../sim/run/simulation.js';
import { printable } from '../util/table.js';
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
