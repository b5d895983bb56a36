import { BeaconTdma, ChannelizedMac, Tdma } from '../../../firmware/parts.js';
import { Eth } from '../../../firmware/wire/ethernet.js';
import { formatTime } from '../../util/units.js';
import type { Refuse } from '../check.js';
import type { Access, AccessChoice, MediumSpec } from '../model.js';
import { part } from '../part.js';
import type { Protocol } from './index.js';
import { MediumTiming, notOnBench, seatsOn, withMargin } from './medium-timing.js';
import { seating } from './turns.js';

/** Limited because simulating one bit takes as many additions as there are codes. */
const MOST_CODES = 1024;

export const tdma: Protocol = {
  keys: ['slot', 'gap', 'preamble', 'hold', 'seats'],
  unsupportedReason: () => undefined,
  resolve(medium, choice, refuse) {
    const timing = new MediumTiming(medium, choice);
    const { hold } = choice.settings;
    const least = choice.largest ?? Eth.MinSize;
    if (hold !== undefined && hold < least) refuse(choice.pathOf('hold'), `a slot must hold a frame of ${least} bytes`);
    const frameTime = (size: number): number => timing.airtime(size) + timing.station.gap;
    const room = frameTime(hold ?? timing.largest);
    const slots = (medium.kind === 'bench' ? byBeacon : byClock)(timing, room, choice, refuse);
    return { ...timing.access('tdma'), frameTime, ...slots };
  },
};

type Slots = Pick<Access, 'round' | 'layer'>;

function byClock(timing: MediumTiming, room: number, choice: AccessChoice, refuse: Refuse): Slots {
  const { station, medium } = timing;
  const { seats, hold } = choice.settings;
  if (seats) refuse(choice.pathOf('seats'), 'under tdma only stations on a bench wire find their own seats');
  if (hold && timing.slot) refuse(choice.pathOf('hold'), 'give "slot" or "hold", not both');
  // The guard time covers the propagation delay, less the gap that already follows a slot's last frame.
  const guard = Math.max(0, timing.delay - station.gap);
  const slot = timing.slot ?? room + guard;
  const size = choice.largest ?? Eth.MinSize;
  const needed = timing.airtime(size) + station.gap + guard;
  if (slot < needed) {
    refuse(
      choice.pathOf('slot'),
      `a frame of ${size} bytes needs a slot of ${formatTime(needed)}, with its preamble, gap and way`,
    );
  }
  const seatOf = seatsOn(medium.stations);
  const common = { ...station, slot, room: slot - guard, seats: medium.stations.length };
  return { round: common.seats * slot, layer: (port) => part(Tdma, { ...common, seat: seatOf(port) }) };
}

function byBeacon(timing: MediumTiming, hold: number, choice: AccessChoice, refuse: Refuse): Slots {
  const { station, medium, lateness } = timing;
  const { seats, seatOf } = seating(medium.stations, choice, refuse);
  const guard = Math.ceil(lateness / 2);
  const share = withMargin(hold + 2 * lateness);
  const round = seats * share + timing.controlTime;
  // `stagger` must exceed the error between two clocks, or two stations could become leader at once.
  const common = {
    ...station,
    seats,
    slot: lateness,
    hold,
    share,
    guard,
    silence: withMargin(round),
    stagger: Math.ceil(round / 2),
  };
  return { round, layer: (port) => part(BeaconTdma, { ...common, seat: seatOf(port) }) };
}

function divided(
  name: string,
  kind: 'bands' | 'codes',
  channels: number,
  medium: MediumSpec,
  choice: AccessChoice,
): Access {
  const timing = new MediumTiming(medium, choice, {}, channels);
  const seatOf = seatsOn(medium.stations);
  const ownTime = (size: number): number => timing.airtime(size) + timing.station.gap;
  return {
    ...timing.access(name),
    division: { kind, channels },
    frameTime: (size) => Math.ceil(ownTime(size) / Math.max(1, medium.stations.length)),
    round: ownTime(timing.largest),
    layer: (port) => part(ChannelizedMac, { ...timing.station, channel: seatOf(port) }),
  };
}

export const fdma: Protocol = {
  keys: ['gap', 'preamble'],
  unsupportedReason: notOnBench('a wire that is either high or low has no frequency bands'),
  resolve: (medium, choice) => divided('fdma', 'bands', Math.max(1, medium.stations.length), medium, choice),
};

export const cdma: Protocol = {
  keys: ['gap', 'preamble'],
  unsupportedReason: (medium) =>
    medium.stations.length > MOST_CODES
      ? `it has ${medium.stations.length} stations, and there are ${MOST_CODES} codes at most`
      : notOnBench('on a wire that is either high or low, signals do not add up')(medium),
  resolve(medium, choice) {
    const order = 2 ** Math.ceil(Math.log2(Math.max(1, medium.stations.length)));
    return divided('cdma', 'codes', order, medium, choice);
  },
};
