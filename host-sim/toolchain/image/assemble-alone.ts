import { assemble, type Firmware, type Plan } from '../../../firmware/core/assemble.js';
import { Frame } from '../../../firmware/wire/frame.js';
import { Engine } from '../../models/engine/engine.js';
import { IdealPlatform } from '../../models/engine/platform.js';

/** Every method does nothing. */
const NO_HARDWARE = new Proxy({}, { get: () => () => 0 });

/** Starts a plan with nothing under it, to see what it is made of. `outside` is what is not the firmware's own. */
export function assembleAlone(plan: Plan): { firmware: Firmware; timers: number; outside: unknown[] } {
  const timer = { start: () => {}, stop: () => {} };
  let timers = 0;
  const platform = Object.assign(new IdealPlatform(new Engine(), [0, 0]), {
    timer: () => (timers++, timer),
    spareFrame: (capacity: number) => new Frame(capacity),
  });
  const hardware = plan.ports.map(() => NO_HARDWARE);
  const firmware = assemble(plan, platform, hardware, null);
  return { firmware, timers, outside: [platform, timer, NO_HARDWARE] };
}
