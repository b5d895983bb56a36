import { DEFAULTS } from './defaults.js';
import type { NodeSpec, PortSpec } from './model.js';

export interface PortVlans {
  /** The VLAN of frames without a tag; 0 if the port takes none. */
  untagged: number;
  tagged: readonly number[];
  all: readonly number[];
}

/** A switch on which no port names a VLAN knows nothing of tags, and relays them as they are. */
export function usesVlans({ settings }: NodeSpec<'switch'>): boolean {
  return Object.values(settings.ports ?? {}).some((port) => port.vlan !== undefined || port.trunk !== undefined);
}

/** Without `native`, a trunk's native VLAN is 1 if it carries that one. */
export function vlansOf({ settings }: NodeSpec<'switch'>, port: PortSpec): PortVlans {
  const { vlan = DEFAULTS.vlan, trunk, native } = settings.ports?.[port.number] ?? {};
  if (!trunk) return { untagged: vlan, tagged: [], all: [vlan] };
  const untagged = native ?? (trunk.includes(DEFAULTS.vlan) ? DEFAULTS.vlan : 0);
  const tagged = [...new Set(trunk)].filter((id) => id !== untagged);
  return { untagged, tagged, all: untagged ? [untagged, ...tagged] : tagged };
}
