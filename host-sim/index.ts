/// <reference types="node" preserve="true" />
export type {
  Handlers as PluginHandlers,
  Medium as PluginMedium,
  Place as PluginPlace,
} from '../firmware/access/plugin.js';
export type { AppNet as Net } from './device/app.js';
export { Failure, InputError } from './errors.js';
export type { ArpEntry, CamEntry, Lease, TreeStatus } from './network/inspect.js';
export { simulateInRealTime, type RealTimeOptions } from './realtime/index.js';
export type * from './report/types.js';
export type { ScenarioInput } from './scenario/load.js';
export type { Scenario } from './scenario/schema/index.js';
export { simulate, type Progress, type SimulateOptions } from './simulation.js';
export { sweep } from './sweep/index.js';
export type * from './sweep/types.js';
export { verify, type NodeVerdict, type Verdict, type VerifyOptions } from './verify/verify.js';
