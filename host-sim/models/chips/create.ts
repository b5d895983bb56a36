import type { ChipName } from '../../scenario/schema/chips.js';
import type { Chip, ChipSurroundings } from './chip.js';
import { Enc28j60Model } from './enc28j60/model.js';
import { W5500Model } from './w5500/model.js';

const MODELS: Readonly<Record<ChipName, new (surroundings: ChipSurroundings) => Chip>> = {
  enc28j60: Enc28j60Model,
  w5500: W5500Model,
};

export function createChip(name: ChipName, surroundings: ChipSurroundings): Chip {
  return new MODELS[name](surroundings);
}
