import type { MediumSpec } from '../model.js';

type Amount = 'slot' | 'gap' | 'attempts' | 'persistence' | 'sifs' | 'difs' | 'cwMin' | 'cwMax' | 'rts';

export type SettingsInForce = Partial<Record<Amount, number>> & { ack?: boolean };

/** What a medium's first station runs with, defaults included, in the firmware's units. */
export function settingsInForce({ access, stations }: MediumSpec): SettingsInForce {
  return (stations.length > 0 && access?.layer(stations[0]).settings) || {};
}
