import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { bundle, type Bundle } from '../../toolchain/bundle/bundle.js';
import { PARTS_IMPORT, planSource } from '../../toolchain/bundle/plan-source.js';
import { findInterpreter, runScript } from '../../toolchain/bundle/interpreter.js';
import type { ModelNode } from '../network/model-node.js';
import { loadScenario, type LoadOptions, type ScenarioInput } from '../../scenario/load.js';
import { Simulation } from '../run/simulation.js';
import { compare, linesOf, type Mismatch } from './compare.js';
import { Recorder } from './recorder.js';
import { Tape } from './tape.js';

export interface NodeVerdict {
  /** Inputs replayed, over every time that the node was started. */
  steps: number;
  /** Steps whose outputs differed. */
  mismatches: number;
  /** Blocks in use at the end, beyond those at the end of start-up. */
  memoryGrowth: number;
  firstMismatch?: Mismatch;
}

/** What `verify --json` prints. */
export interface Verdict {
  ok: boolean;
  nodes: Record<string, NodeVerdict>;
}

export interface VerifyOptions extends LoadOptions {
  /** Called as each recording has been replayed. */
  onProgress?: (done: number, total: number) => void;
}

/** The interpreter reads a whole bundle to start one node of it, so a large network gets several. */
const NODES_PER_BUNDLE = 32;
/** Milliseconds: far beyond any honest run, and there only so that an endless loop ends. */
const TIME_LIMIT = { base: 120_000, perStep: 50 };

interface Recording {
  node: ModelNode;
  tape: Tape;
  recorder: Recorder;
  image: Image;
}

interface Image extends Bundle {
  /** Which of the bundle's plans is the node's. */
  index: number;
}

/** Runs a scenario, replays every node's inputs into its minified firmware on Espruino, and compares the outputs. */
export async function verify(scenario: ScenarioInput, options: VerifyOptions = {}): Promise<Verdict> {
  // What a scenario expects has no bearing on whether two engines agree.
  const simulation = new Simulation({ ...loadScenario(scenario, options), expect: {} });
  findInterpreter();
  const folder = mkdtempSync(join(tmpdir(), 'etherling-verify-'));
  try {
    const recordings = record(simulation, await buildImages(simulation.world.nodes as ModelNode[]), folder);
    const verdicts = new Map<Recording, NodeVerdict>();
    const waiting = recordings.toSorted((a, b) => a.tape.steps - b.tape.steps);
    const work = async (): Promise<void> => {
      for (let next = waiting.pop(); next; next = waiting.pop()) {
        verdicts.set(next, await replay(next, simulation.world.capacity));
        options.onProgress?.(verdicts.size, recordings.length);
      }
    };
    await Promise.all(Array.from({ length: availableParallelism() }, work));
    return verdictOf(recordings.map((recording) => [recording.node.spec.name, verdicts.get(recording) as NodeVerdict]));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function buildImages(nodes: readonly ModelNode[]): Promise<Map<ModelNode, Image>> {
  const images = new Map<ModelNode, Image>();
  for (let first = 0; first < nodes.length; first += NODES_PER_BUNDLE) {
    const batch = nodes.slice(first, first + NODES_PER_BUNDLE);
    const entry = `${PARTS_IMPORT}
      import { replay } from 'boards/replay.js';
      const plans = [${batch.map(({ plan }) => `() => (${planSource(plan)})`).join(',')}];
      export default (index, capacity, script, output) => replay(plans[index](), capacity, script, output);`;
    const built = await bundle(entry, { name: 'replay', keep: ['openFile', 'close', 'message'] });
    batch.forEach((node, index) => images.set(node, { ...built, index }));
  }
  return images;
}

function record(simulation: Simulation, images: ReadonlyMap<ModelNode, Image>, folder: string): Recording[] {
  const { world } = simulation;
  const recordings: Recording[] = [];
  const latest = new Map<ModelNode, Recorder>();
  world.assemble = (node, platform, hardware) => {
    const image = images.get(node) as Image;
    const tape = new Tape(join(folder, String(recordings.length)));
    const recorder = new Recorder(world.engine, tape, image.names);
    recordings.push({ node, tape, recorder, image });
    latest.set(node, recorder);
    return recorder.assemble(node.plan, platform, hardware, node);
  };
  for (const node of images.keys()) node.startListeners.push(() => latest.get(node)?.endStartUp());
  // Unlike `simulation.run`, this takes a `udp` node: as a program that stays silent.
  for (const run = simulation.start(); run.advance(););
  for (const { recorder } of recordings) recorder.close();
  return recordings;
}

async function replay({ tape, image }: Recording, capacity: number): Promise<NodeVerdict> {
  const play = async (script: string): Promise<{ answers: string; memory: number; trouble: string }> => {
    const answers = `${script}.answers`;
    // The paths are relative and equally long in both runs, so that they take equal memory.
    const call = `replay(${image.index},${capacity},"s","a");`;
    const { output, stderr, status } = await runScript(`${image.code}\n${call}`, {
      links: { s: script, a: answers },
      timeout: TIME_LIMIT.base + TIME_LIMIT.perStep * tape.steps,
    });
    let last = '';
    if (existsSync(answers)) for await (const line of linesOf(answers)) last = line;
    const said = `${output} ${stderr}`.trim().slice(0, 300);
    const ending = status === null ? 'crashed' : `exited with ${status}`;
    return { answers, memory: parseInt(last, 10), trouble: said || `${findInterpreter()} ${ending}, and said nothing` };
  };
  const atStart = await play(tape.startUpScript);
  const atEnd = await play(tape.script);
  const { mismatches, first } = await compare(tape, atEnd.answers, atEnd.trouble);
  const memoryGrowth = atEnd.memory - atStart.memory || 0;
  return { steps: tape.steps, mismatches, memoryGrowth, ...(first && { firstMismatch: first }) };
}

function verdictOf(starts: readonly [string, NodeVerdict][]): Verdict {
  const nodes = new Map<string, NodeVerdict>();
  for (const [name, verdict] of starts) {
    const earlier = nodes.get(name) ?? { steps: 0, mismatches: 0, memoryGrowth: -Infinity };
    nodes.set(name, {
      ...verdict,
      ...earlier,
      steps: earlier.steps + verdict.steps,
      mismatches: earlier.mismatches + verdict.mismatches,
      memoryGrowth: Math.max(earlier.memoryGrowth, verdict.memoryGrowth),
    });
  }
  const ok = [...nodes.values()].every(({ mismatches, memoryGrowth }) => mismatches === 0 && memoryGrowth <= 0);
  return { ok, nodes: Object.fromEntries(nodes) };
}
