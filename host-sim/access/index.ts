import { suggestion } from '../nearest.js';
import type { Refuse } from '../scenario/check.js';
import type { Access, AccessChoice, MediumSpec } from '../scenario/model.js';
import type { AccessSettings } from '../scenario/schema/access.js';
import { properWord } from '../scenario/schema/values.js';
import { csmaCd } from './csma-cd.js';

/** What the simulator and `build` know of an access protocol. The protocol itself is firmware. */
export interface Protocol {
  /** The settings that it has. */
  readonly keys: readonly (keyof AccessSettings)[];
  /** Why this medium cannot carry it, if it cannot. */
  objection(medium: MediumSpec): string | undefined;
  resolve(medium: MediumSpec, choice: AccessChoice, refuse: Refuse): Access;
}

const PROTOCOLS = new Map<string, Protocol>([['csma-cd', csmaCd]]);

export function resolveAccess(medium: MediumSpec, choice: AccessChoice, refuse: Refuse): Access {
  const names = [...PROTOCOLS.keys()];
  const name = String(properWord(names, choice.settings.protocol ?? 'csma-cd'));
  const protocol =
    PROTOCOLS.get(name) ?? refuse(choice.pathOf('protocol'), `unknown protocol "${name}"${suggestion(name, names)}`);
  const objection = protocol.objection(medium);
  if (objection) refuse(choice.pathOf('protocol'), `${medium.links[0].name} cannot carry ${name}: ${objection}`);
  for (const key of Object.keys(choice.settings) as (keyof AccessSettings)[]) {
    if (key === 'protocol' || protocol.keys.includes(key)) continue;
    refuse(choice.pathOf(key), `${name} has no setting "${key}"; it has ${protocol.keys.join(', ')}`);
  }
  return protocol.resolve(medium, choice, refuse);
}
