import { SpanningTree } from '../../../firmware/parts.js';
import { MILLISECOND, SECOND, formatTime } from '../../util/units.js';
import { DEFAULTS } from '../defaults.js';
import type { NetworkSpec, NodeSpec } from '../model.js';
import { part } from '../part.js';
import { timeOf, type Role } from './common.js';

/** A port id has twelve bits for the number, and a BPDU holds times of less than 256 s. */
const MOST_PORTS = 4095;
const TIMER_RANGE = { min: 10 * MILLISECOND, max: 255 * SECOND };

/** Path costs from 802.1D-1998, table 8-5. A slower link costs 1,000 divided by its rate in Mb/s. */
function defaultCost(rate: number): number {
  if (rate >= 1e9) return rate >= 10e9 ? 2 : 4;
  return rate >= 100e6 ? 19 : Math.min(65_535, Math.max(19, Math.round(1e9 / rate)));
}

export function spanningTree({ refuse }: NetworkSpec, node: NodeSpec<'switch'>): Role['node'] {
  const { stp, priority = DEFAULTS.stp.priority, ports = {} } = node.settings;
  const path = [...node.path, 'stp'];
  const [hello, maxAge, forwardDelay] = (['hello', 'maxAge', 'forwardDelay'] as const).map((key) => {
    const time = timeOf(node, typeof stp === 'object' ? stp[key] : undefined, DEFAULTS.stp[key]);
    if (time >= TIMER_RANGE.min && time <= TIMER_RANGE.max) return time;
    return refuse([...path, key], `this must be from ${formatTime(TIMER_RANGE.min)} to ${formatTime(TIMER_RANGE.max)}`);
  });
  if (maxAge <= hello) refuse(path, '"maxAge" must be longer than "hello", or the root is forgotten between hellos');
  if (node.ports.some(({ number }) => number > MOST_PORTS)) refuse(path, `a BPDU numbers ports up to ${MOST_PORTS}`);
  const costs = node.ports.map(
    ({ number, link }) => ports[number]?.cost ?? defaultCost(link?.rate ?? DEFAULTS.wire.rate),
  );
  return part(SpanningTree, { priority, hello, maxAge, forwardDelay, costs });
}
