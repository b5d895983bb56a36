import { manchester, uart } from './bench.js';
import { enc28j60 } from './enc28j60.js';
import type { LinkKind } from './kind.js';
import { w5500 } from './w5500.js';

/** What `--link` may name. */
export const LINK_KINDS: readonly LinkKind[] = [enc28j60, w5500, uart, manchester];
