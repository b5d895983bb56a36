import type { RulePart } from '../../../firmware/access/plugin.js';
import { BackoffRule, UserProtocol } from '../../../firmware/parts.js';
import { part } from '../plan/common.js';
import type { MediumSpec, NetworkSpec } from '../model.js';
import { Basics, attemptsOf, seatsOn } from './basics.js';
import type { Protocol } from './index.js';
import type { Plugin } from './plugin.js';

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
    objection: () => undefined,
    resolve(medium, choice) {
      const basics = new Basics(medium, choice);
      const seatOf = seatsOn(medium.stations);
      const common = {
        ...basics.station,
        load: plugin.load,
        slot: basics.slot ?? basics.usual.slot,
        jam: basics.time('jam') ?? basics.usual.jam,
        attempts: attemptsOf(choice.settings),
      };
      return {
        ...basics.access(plugin.name),
        plugin,
        losesBroadcasts: true,
        frameTime: (size) => basics.airtime(size) + basics.station.gap,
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
