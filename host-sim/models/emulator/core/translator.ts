import { Block, type CoreModel } from './block.js';
import { CONTROL } from './control.js';
import type { Core } from './core.js';
import { DATA_PROCESSING } from './data-processing.js';
import { DSP } from './dsp.js';
import { Decoder } from './encoding.js';
import { FPU } from './fpu.js';
import * as help from './help.js';
import { THUMB16 } from './thumb16.js';
import { TRANSFERS } from './transfers.js';

/** Runs a basic block, and gives the address of the next. */
export type Translated = (cpu: Core) => number;

/** Interrupts come in between blocks, so this bounds how late one is. */
const MOST_INSTRUCTIONS = 16;
/** With an IT block at its end. */
export const MOST_BLOCK_BYTES = 4 * (MOST_INSTRUCTIONS + 4);

const M3 = [...TRANSFERS, ...CONTROL, ...DATA_PROCESSING];
const THUMB32 = { m3: new Decoder(M3), m4: new Decoder([...DSP, ...M3, ...FPU]) };

const isWide = (halfword: number): boolean => halfword >= 0xe800;

/** Boards with the same firmware share their functions, and so the work of Node's optimizing compiler. */
const compiled = new Map<string, Translated>();
const MOST_COMPILED = 200_000;

function compile(source: string): Translated {
  let run = compiled.get(source);
  if (run) return run;
  if (compiled.size === MOST_COMPILED) compiled.clear();
  // The text is made of numbers from the instructions, and of nothing else that a file holds.
  run = new Function('help', `return (cpu) => {\n${source}\n}`)(help) as Translated;
  compiled.set(source, run);
  return run;
}

/** Turns the Thumb code from `start` to the next branch into a function. `end` is the address behind that code. */
export function translate(
  start: number,
  halfwordAt: (address: number) => number,
  model: CoreModel,
): { run: Translated; end: number } {
  const block = new Block(start, model);
  do {
    const first = halfwordAt(block.next);
    const instruction = isWide(first) ? (first << 16) | halfwordAt(block.next + 2) : first;
    const decoder = isWide(first) ? THUMB32[model.isM4 ? 'm4' : 'm3'] : THUMB16;
    const { itState } = block;
    block.begin(instruction, isWide(first) ? 4 : 2);
    if (itState === 0) decoder.translate(block, instruction);
    else {
      block.onCondition(itState >> 4, () => decoder.translate(block, instruction));
      block.itState = itState & 7 ? (itState & 0xe0) | ((itState << 1) & 0x1f) : 0;
    }
    // An IT block stays in one piece, so that no exception has to keep its state.
  } while (block.itState !== 0 || (!block.mustEnd && block.instructions < MOST_INSTRUCTIONS));
  return { run: compile(block.finish()), end: block.next };
}
