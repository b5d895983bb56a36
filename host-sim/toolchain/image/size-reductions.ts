import type { Plan } from '../../../firmware/core/assemble.js';
import { RollCall } from '../../../firmware/parts.js';
import type { Target } from './target.js';

/** What an image gives up to fit a small board. */
export interface SizeReduction {
  readonly mtu?: number;
  /** It answers no roll call. */
  readonly noRollCall?: boolean;
  /** The console cannot ping from it, or show its ARP cache. */
  readonly noPing?: boolean;
}

/** What IPv4 hosts must take, what slow serial lines used, and what still holds an ordinary ping. */
export const MTUS = [576, 296, 128];

/** The economies to try when the whole image does not fit, the mildest first. A scenario's MTU is never changed. */
export function reductionsFor({ connections }: Target, mtus: readonly number[]): SizeReduction[] {
  const smaller = mtus.map((mtu) => ({ mtu }));
  const atEachMtu = (reduction: SizeReduction): SizeReduction[] =>
    [{}, ...smaller].map((size) => ({ ...size, ...reduction }));
  const mildest = smaller.filter(({ mtu }) => mtu > MTUS.at(-1)!);
  if (!connections.some(({ kind }) => kind.family === 'bench')) return [...mildest, ...atEachMtu({ noPing: true })];
  return [...mildest, ...atEachMtu({ noRollCall: true }), ...atEachMtu({ noRollCall: true, noPing: true })];
}

export function withoutRollCall(plan: Plan): Plan {
  const ports = plan.ports.map((port) => ({ ...port, layers: port.layers.filter(({ make }) => make !== RollCall) }));
  return { ...plan, ports };
}

export function reductionNotes({ mtu, noRollCall, noPing }: SizeReduction): string[] {
  return [
    ...(mtu
      ? [`To fit the board, its MTU is ${mtu}: it drops longer frames. In a scenario that is "mtu: ${mtu}".`]
      : []),
    ...(noRollCall
      ? ['To fit the board, it answers no roll call: `doctor`, `who` and `collide` will not show it.']
      : []),
    ...(noPing
      ? ['To fit the board, it answers pings, but the console cannot send any from it or show its ARP cache.']
      : []),
  ];
}
