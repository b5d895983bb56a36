import type { Simulation } from '../simulation.js';
import { runInRealTime } from '../realtime/index.js';
import { printable } from '../report/table.js';
import type { Report } from '../report/types.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** `sim --realtime`. Ctrl-C ends the run and not the process, so that the report and the files are complete. */
export async function runUntilInterrupted(simulation: Simulation): Promise<Report> {
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort();
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    return await runInRealTime(simulation, {
      signal: interruption.signal,
      onReady(nodes) {
        for (const [name, { listen, peer }] of Object.entries(nodes)) {
          console.error(`${printable(name)} listens on ${listen} and sends to ${peer ?? 'whoever sent to it last'}`);
        }
        console.error('Running in real time; Ctrl-C stops.');
      },
    });
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}
