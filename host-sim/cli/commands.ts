import type { Command } from 'commander';
import { code } from './code.js';
import { decode } from './decode.js';
import { sim } from './sim.js';

/** In the order of `--help`. Each command imports what it needs when it runs, so that start-up stays short. */
export const commands: readonly ((program: Command) => void)[] = [sim, decode, code];
