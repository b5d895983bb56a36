import type { Plan } from '../../../firmware/core/assemble.js';
import { RollCall } from '../../../firmware/parts.js';
import type { Target } from './target.js';

/** What an image gives up to fit a small board. */
export interface Economy {
  readonly mtu?: number;
  /** It answers no roll call. */
  readonly silent?: boolean;
  /** The console cannot ping from it, or show its ARP cache. */
  readonly pingless?: boolean;
}

/** What IPv4 hosts must take, what slow serial lines used, and what still holds an ordinary ping. */
export const MTUS = [576, 296, 128];

/** The economies to try when the whole image does not fit, the mildest first. A scenario's MTU is never changed. */
export function economiesFor({ connections }: Target, mtus: readonly number[]): Economy[] {
  const smaller = mtus.map((mtu) => ({ mtu }));
  const atEachMtu = (economy: Economy): Economy[] => [{}, ...smaller].map((size) => ({ ...size, ...economy }));
  const mildest = smaller.filter(({ mtu }) => mtu > MTUS.at(-1)!);
  if (!connections.some(({ kind }) => kind.family === 'bench')) return [...mildest, ...atEachMtu({ pingless: true })];
  return [...mildest, ...atEachMtu({ silent: true }), ...atEachMtu({ silent: true, pingless: true })];
}

export function withoutRollCall(plan: Plan): Plan {
  const ports = plan.ports.map((port) => ({ ...port, layers: port.layers.filter(({ make }) => make !== RollCall) }));
  return { ...plan, ports };
}

export function economyNotes({ mtu, silent, pingless }: Economy): string[] {
  return [
    ...(mtu
      ? [`To fit the board, its MTU is ${mtu}: it drops longer frames. In a scenario that is "mtu: ${mtu}".`]
      : []),
    ...(silent ? ['To fit the board, it answers no roll call: `doctor`, `who` and `collide` will not show it.'] : []),
    ...(pingless
      ? ['To fit the board, it answers pings, but the console cannot send any from it or show its ARP cache.']
      : []),
  ];
}
