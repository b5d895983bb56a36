import { Core } from '../../../../../host-sim/models/emulator/core/core.js';
import { hex } from '../../../../../host-sim/models/emulator/core/fault.js';

export const FLASH_ALIAS = 0x0800_0000;

export const MODELS = [
  { name: 'M3', isM4: false },
  { name: 'M4F', isM4: true },
];

/** A core with flash and RAM, and nothing on its bus. */
export function bareCore(isM4, flash, ramSize) {
  const nothing = (address) => core.fail(`nothing is at ${hex(address)}`);
  const bus = { read: nothing, write: nothing, supervisorCall: (number) => core.fail(`supervisor call ${number}`) };
  const core = new Core({ isM4, ramSize, flashSize: flash.length, flashAlias: FLASH_ALIAS, cacheLines: 64 }, bus);
  new Uint8Array(core.flash.buffer).set(flash);
  return core;
}
