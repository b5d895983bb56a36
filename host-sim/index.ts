export type { AppNet as Net } from './device/app.js';
export { Failure, InputError } from './errors.js';
export type { ArpEntry, CamEntry } from './network/inspect.js';
export type * from './report/types.js';
export type { ScenarioInput } from './scenario/load.js';
export type { Scenario } from './scenario/schema/index.js';
export { simulate, type Progress, type SimulateOptions } from './simulation.js';
export { sweep } from './sweep/index.js';
export type * from './sweep/types.js';
