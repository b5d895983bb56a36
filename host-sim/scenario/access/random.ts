import { Persistence } from '../../../firmware/access/csma.js';
import { Aloha, Csma, SlottedAloha } from '../../../firmware/parts.js';
import { part } from '../plan/common.js';
import type { AccessChoice, MediumSpec } from '../model.js';
import { Basics, attemptsOf, withMargin } from './basics.js';
import { Exchange, contention } from './contention.js';
import type { Protocol } from './index.js';

const KEYS = ['slot', 'gap', 'preamble', 'attempts', 'ack'] as const;

function prepare(medium: MediumSpec, choice: AccessChoice): { exchange: Exchange; slot: number; attempts: number } {
  const basics = new Basics(medium, choice);
  const exchange = new Exchange(basics, choice.settings.ack ?? true, basics.station.gap);
  // Frames are sent to their end, so a shorter unit of backoff would not part two that have collided.
  const longest = exchange.time(basics.largest);
  const slot = basics.slot ?? (basics.lateness ? withMargin(longest) : longest);
  return { exchange, slot, attempts: attemptsOf(choice.settings) };
}

export const aloha: Protocol = {
  keys: KEYS,
  objection: () => undefined,
  resolve(medium, choice) {
    const { exchange, ...own } = prepare(medium, choice);
    return contention('aloha', exchange, choice, own, (settings) => part(Aloha, settings));
  },
};

export const slottedAloha: Protocol = {
  keys: KEYS,
  objection: () => undefined,
  resolve(medium, choice) {
    const { exchange, ...own } = prepare(medium, choice);
    const { delay, lateness } = exchange.basics;
    // The two nanoseconds are for rounding.
    const tolerance = 2 * delay + Math.ceil(lateness / 2) + 2;
    return contention('slotted-aloha', exchange, choice, own, (settings) =>
      part(SlottedAloha, { ...settings, tolerance }),
    );
  },
};

export const csma: Protocol = {
  keys: [...KEYS, 'persistence'],
  objection: () => undefined,
  resolve(medium, choice) {
    const { exchange, ...own } = prepare(medium, choice);
    const { basics, ack, sifs } = exchange;
    const chance = choice.settings.persistence ?? 1;
    const more = {
      persistence: Math.ceil(chance * Persistence.Certain),
      minislot: basics.slot ?? basics.usual.slot,
      // An ACK must have been heard to start before anyone else may.
      gap: basics.station.gap + (ack ? sifs + 2 * basics.delay + basics.lateness + 1 : 0),
    };
    return contention('csma', exchange, choice, own, (settings) => part(Csma, { ...settings, ...more }));
  },
};
