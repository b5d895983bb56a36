import { simulate, simulateEmulated } from '../../host-sim/index.js';

/** Runs a scenario written in the test as YAML. */
export const run = (text, options = {}) => simulate({ text, file: 'test.yaml' }, options);

export const eventsOf = (report, event, node = undefined) =>
  report.events.filter((entry) => entry.event === event && (node === undefined || entry.node === node));

/** Seconds as whole nanoseconds, so that times compare exactly. */
export const ns = (seconds) => Math.round(seconds * 1e9);

export const emulate = (text, options = {}) => simulateEmulated({ text, file: 'test.yaml' }, options);
