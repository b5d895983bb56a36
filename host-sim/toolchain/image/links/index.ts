import { CHIP_NAMES } from '../../../scenario/schema/chips.js';
import { manchester, uart } from './bench.js';
import type { LinkKind } from './kind.js';
import { spiModule } from './spi-module.js';

/** What `--link` may name. */
export const LINK_KINDS: readonly LinkKind[] = [...CHIP_NAMES.map(spiModule), uart, manchester];
