import { CsmaCd } from '../../firmware/parts.js';
import { benchTiming } from '../bench-wire/index.js';
import { ethernetTiming } from '../media/timing.js';
import { longestDelay } from '../media/topology.js';
import { part } from '../plan/common.js';
import { hasFirmware, type MediumSpec } from '../scenario/model.js';
import { formatTime, nanoseconds, type Span } from '../units.js';
import type { Protocol } from './index.js';

const USUAL_ATTEMPTS = 16;

export const csmaCd: Protocol = {
  keys: ['slot', 'gap', 'jam', 'preamble', 'attempts'],

  objection: ({ kind }) =>
    kind === 'radio' ? 'a radio cannot listen while it sends, so it cannot detect a collision' : undefined,

  resolve(medium, { settings }) {
    const slot = settings.slot && nanoseconds(settings.slot, medium.rate);
    const bench = medium.kind === 'bench' ? benchTiming(medium, slot) : undefined;
    const usual = bench ?? ethernetTiming(medium.rate);
    const time = (span: Span | undefined, otherwise: number): number =>
      span ? nanoseconds(span, medium.rate) : otherwise;
    const timing = {
      slot: slot ?? usual.slot,
      gap: time(settings.gap, usual.gap),
      jam: time(settings.jam, usual.jam),
      preamble: time(settings.preamble, usual.preamble),
      attempts: settings.attempts === 'unlimited' ? 0 : (settings.attempts ?? USUAL_ATTEMPTS),
      courtesy: bench?.courtesy,
    };
    return {
      protocol: 'csma-cd',
      preamble: timing.preamble,
      slot,
      frameTime: (size) => timing.preamble + usual.bodyTime(size) + timing.gap + (timing.courtesy ?? 0),
      layer: ({ node }) => part(CsmaCd, { ...timing, draws: (hasFirmware(node) && node.settings.draws) || [] }),
      warnings: lengthWarnings(medium, timing.slot),
    };
  },
};

function lengthWarnings(medium: MediumSpec, slot: number): string[] {
  const roundTrip = 2 * longestDelay(medium);
  if (roundTrip <= slot) return [];
  return [
    `${medium.links[0].name} is too long for its slot: a signal needs ${formatTime(roundTrip)} there and back, and ` +
      `the slot is ${formatTime(slot)}. Collisions can come late or go unnoticed`,
  ];
}
