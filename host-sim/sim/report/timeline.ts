import { EtherType } from '../../../firmware/wire/ethernet.js';
import { table } from '../../util/table.js';
import { SECOND, formatTime } from '../../util/units.js';
import type { ReportEvent } from './types.js';

const TYPE_NAMES = new Map<number | undefined, string>([
  [EtherType.Arp, 'ARP'],
  [EtherType.Ipv4, 'IPv4'],
  [EtherType.Experiment, 'data'],
]);

/** One line for each event, with stations by name where their address is known. */
export function timeline(events: readonly ReportEvent[], names: ReadonlyMap<string, string>): string[] {
  const nameOf = (mac = ''): string => names.get(mac) ?? (mac === 'ff:ff:ff:ff:ff:ff' ? 'broadcast' : mac);
  const rows = events.map(({ t, node = '', port, event, src, dst, size, type, srcIp, dstIp, ...rest }) => {
    const kind = TYPE_NAMES.get(type) ?? `type 0x${type?.toString(16).padStart(4, '0')}`;
    const details = [
      ...(src ? [`${kind} ${nameOf(src)} → ${nameOf(dst)}`, `${size} bytes`] : []),
      ...(srcIp ? [`${srcIp} → ${dstIp}`] : []),
      ...Object.entries(rest).flatMap(([key, value]) => {
        if (typeof value === 'boolean') return value ? key : [];
        return `${key} ${String(value)}`;
      }),
    ];
    return [formatTime(Math.round(t * SECOND)), node, port ?? '', event, details.join(', ')];
  });
  return rows.length > 0 ? table(['time', 'node', 'port', 'event', ''], rows) : [];
}
