import { parentPort, workerData } from 'node:worker_threads';
import { InputError, type Position } from '../../util/errors.js';
import type { Report } from '../report/types.js';
import { Simulation } from '../run/simulation.js';
import { loaderFor, type Base, type Job } from './job.js';

/** An error loses its class on the way to another thread, so a refusal travels as data. */
export type Answer = { report: Report } | { reason: string; position: Position | undefined };

const load = loaderFor(workerData as Base);

function answer(job: Job): Answer {
  try {
    return { report: new Simulation(load(job)).run() };
  } catch (error) {
    if (error instanceof InputError) return { reason: error.reason, position: error.position };
    throw error;
  }
}

parentPort?.on('message', (job: Job) => parentPort?.postMessage(answer(job)));
