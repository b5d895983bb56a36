import { assemble, type Firmware, type Plan } from '../../../firmware/core/assemble.js';
import { Frame } from '../../../firmware/wire/frame.js';
import { Engine } from '../../models/engine/engine.js';
import { IdealPlatform } from '../../models/engine/platform.js';

/** What a layer can know of its hardware before it calls it. */
export interface HardwareFacts {
  readonly hasFcs?: boolean;
  readonly hasInterrupt?: boolean;
}

/** Every method does nothing. */
function noHardware({ hasFcs = false, hasInterrupt = false }: HardwareFacts = {}): object {
  return new Proxy(
    { hasFcs, hasInterrupt },
    { get: (facts, name) => (Reflect.get(facts, name) as unknown) ?? (() => 0) },
  );
}

/** Starts a plan with nothing under it, to see what it is made of. `outside` is what is not the firmware's own. */
export function assembleAlone(
  plan: Plan,
  seed: readonly number[] = [0, 0],
  ports: readonly HardwareFacts[] = [],
): { firmware: Firmware; timers: number; outside: unknown[] } {
  const timer = { start: () => {}, stop: () => {} };
  let timers = 0;
  const platform = Object.assign(new IdealPlatform(new Engine(), seed), {
    timer: () => (timers++, timer),
    spareFrame: (capacity: number) => new Frame(capacity),
  });
  const hardware = plan.ports.map((_, port) => noHardware(ports[port]));
  const firmware = assemble(plan, platform, hardware, null);
  return { firmware, timers, outside: [platform, timer, ...hardware] };
}
