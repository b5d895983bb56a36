import type { ControlledAccessSettings } from '../../../firmware/access/controlled-access-mac.js';
import { Polling, TokenBus } from '../../../firmware/parts.js';
import { formatTime } from '../../util/units.js';
import type { Refuse } from '../check.js';
import type { Access, AccessChoice, MediumSpec, PortSpec } from '../model.js';
import { part } from '../part.js';
import type { Protocol } from './index.js';
import { MediumTiming, reachesAll, seatsOn, withMargin } from './medium-timing.js';

/** Bytes per turn: enough for a lone sender to fill the medium. Fewer on the bench wire, where that takes seconds. */
const HOLD = { simulated: 8192, bench: 1024 };
/** Longer than any silence while a token holder or master is alive. After it, another station takes over. */
const SILENT_SLOTS = 3;

const KEYS = ['slot', 'gap', 'preamble', 'hold', 'seats'] as const;

export interface Seating {
  readonly seats: number;
  seatOf(port: PortSpec): number;
}

/** Numbers the stations in this order, unless the scenario sets `seats`: then each finds its own seat at run time. */
export function seating(order: readonly PortSpec[], choice: AccessChoice, refuse: Refuse): Seating {
  const { seats } = choice.settings;
  if (seats === undefined) return { seats: order.length, seatOf: seatsOn(order) };
  const path = choice.pathOf('seats');
  if (order[0]?.link?.kind === 'radio')
    refuse(path, 'a radio cannot hear that another station has picked the same seat');
  if (seats < order.length) refuse(path, `${seats} seats are too few for ${order.length} stations`);
  return { seats, seatOf: () => -1 };
}

function turns(name: 'token' | 'polling', medium: MediumSpec, choice: AccessChoice, refuse: Refuse): Access {
  const timing = new MediumTiming(medium, choice);
  const { station, delay, lateness, controlTime, largest } = timing;
  const leaders = new Set(medium.stations.filter((port) => reachesAll(medium, port)));
  const { seats, seatOf } = seating([...new Set([...leaders, ...medium.stations])], choice, refuse);
  const answer = station.gap + 2 * delay + lateness;
  const slot = timing.slot ?? withMargin(answer + timing.defaults.gap);
  if (slot <= answer) {
    refuse(
      choice.pathOf('slot'),
      `"slot" is the wait for a station to answer, which can take ${formatTime(answer)}: make it longer`,
    );
  }
  const hold = choice.settings.hold ?? (lateness ? HOLD.bench : HOLD.simulated);
  const frameTime = (size: number): number => timing.airtime(size) + station.gap;
  const settings = (port: PortSpec): ControlledAccessSettings => ({
    ...station,
    seat: seatOf(port),
    seats,
    slot,
    hold,
    silence: leaders.has(port) ? SILENT_SLOTS * slot : 0,
    stagger: slot,
  });
  return {
    ...timing.access(name),
    frameTime,
    round: seats * (controlTime + slot + frameTime(Math.max(hold, largest)) / 2),
    layer: (port) => (name === 'token' ? part(TokenBus, settings(port)) : part(Polling, settings(port))),
  };
}

export const token: Protocol = {
  keys: KEYS,
  unsupportedReason(medium) {
    const hidden = medium.stations.find((port) => !reachesAll(medium, port));
    return hidden && `all stations must hear each other, and some are out of the range of ${hidden.name}`;
  },
  resolve: (medium, choice, refuse) => turns('token', medium, choice, refuse),
};

export const polling: Protocol = {
  keys: KEYS,
  unsupportedReason: (medium) =>
    medium.stations.length === 0 || medium.stations.some((port) => reachesAll(medium, port))
      ? undefined
      : 'the master must reach every station, and none has all the others in range',
  resolve: (medium, choice, refuse) => turns('polling', medium, choice, refuse),
};
