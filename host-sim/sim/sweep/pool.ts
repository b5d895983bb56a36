import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { InputError } from '../../util/errors.js';
import { packageRoot } from '../../util/node/package-root.js';
import type { Report } from '../report/types.js';
import type { Base, Job } from './job.js';
import { describeValues } from './labels.js';
import type { Answer } from './worker.js';

const WORKER_FILE = join(packageRoot, 'dist/host-sim/sim/sweep/worker.js');

/** Each thread takes the next job when it is free. The reports are in the order of the jobs. */
export async function runAll(base: Base, jobs: readonly Job[], threads: number, onRun: () => void): Promise<Report[]> {
  const reports: Report[] = [];
  let taken = 0;
  // A thread would inherit flags of the caller's, such as --input-type, that it cannot start with.
  const start = (): Worker => new Worker(WORKER_FILE, { workerData: base, execArgv: [] });
  const workers = Array.from({ length: Math.min(threads, jobs.length) }, start);
  const serve = async (worker: Worker): Promise<void> => {
    while (taken < jobs.length) {
      const index = taken++;
      worker.postMessage(jobs[index]);
      const [answer] = (await once(worker, 'message')) as [Answer];
      if ('reason' in answer) {
        const { values, seed } = jobs[index];
        throw new InputError(`${answer.reason} (with ${describeValues({ ...values, seed })})`, answer.position);
      }
      reports[index] = answer.report;
      onRun();
    }
  };
  try {
    await Promise.all(workers.map(serve));
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
  return reports;
}
