import type { RulePart } from '../../../firmware/access/plugin.js';
import { BackoffRule, UserProtocol } from '../../../firmware/parts.js';
import type { MediumSpec, NetworkSpec } from '../model.js';
import { part } from '../part.js';
import type { Plugin } from '../plugin.js';
import type { Protocol } from './index.js';
import { MediumTiming, attemptsOf, seatsOn } from './medium-timing.js';

export function backoffPlugin(plugins: readonly Plugin[]): Plugin | undefined {
  return plugins.find(({ kind }) => kind === 'backoff');
}

/** A board that is built from options is alone in its scenario, and knows nothing of the others. */
function placeOf({ kind, stations }: MediumSpec, seat: number): { seat: number; seats: number } {
  return kind === 'bench' && stations.length === 1 ? { seat: -1, seats: 0 } : { seat, seats: stations.length };
}

export function ruleOf({ load }: Plugin, medium: MediumSpec, seat: number): RulePart {
  return { make: BackoffRule, settings: { load, ...placeOf(medium, seat) } };
}

export function userProtocol(plugin: Plugin): Protocol {
  return {
    keys: ['slot', 'gap', 'jam', 'preamble', 'attempts'],
    unsupportedReason: () => undefined,
    resolve(medium, choice) {
      const timing = new MediumTiming(medium, choice);
      const seatOf = seatsOn(medium.stations);
      const common = {
        ...timing.station,
        load: plugin.load,
        slot: timing.slot ?? timing.defaults.slot,
        jam: timing.time('jam') ?? timing.defaults.jam,
        attempts: attemptsOf(choice.settings),
      };
      return {
        ...timing.access(plugin.name),
        plugin,
        losesBroadcasts: true,
        frameTime: (size) => timing.airtime(size) + timing.station.gap,
        layer: (port) => part(UserProtocol, { ...common, ...placeOf(medium, seatOf(port)) }),
      };
    },
  };
}

/** A message for each plugin that no medium uses. */
export function unusedPlugins({ plugins, media }: NetworkSpec): string[] {
  return plugins
    .filter((plugin) => !media.some(({ access }) => access?.plugin === plugin))
    .map(({ file, name, kind }) =>
      kind === 'backoff'
        ? `the plugin ${file} is not used: no link backs off in firmware`
        : `the plugin ${file} is not used: no shared link has "protocol: ${name}"`,
    );
}
