import { writeFileSync } from 'node:fs';
import type { Plan } from '../../../firmware/core/assemble.js';
import { bundle } from '../bundle/bundle.js';
import { InputError, withFile } from '../../util/errors.js';
import { checkOutputs } from '../../util/outputs.js';
import { isType } from '../../scenario/model.js';
import { loadApp, planWithApp } from '../../scenario/plan/app.js';
import { economiesFor, economyNotes, withoutRollCall, type Economy } from './economies.js';
import { imageSource, planOf, unwritten } from './image-source.js';
import { WORKING_BLOCKS, estimateBlocks } from './memory.js';
import { resolveTarget, type Target, type TargetOptions } from './target.js';

export interface ImageOptions extends TargetOptions {
  app?: string;
  /** In place of the serial number, for the random stream only. */
  seed?: number;
  inScenario?: boolean;
}

export interface Image {
  readonly target: Target;
  readonly plan: Plan;
  /** Plain ASCII. */
  readonly code: string;
  /** The short name of each property that has one. */
  readonly names: ReadonlyMap<string, string>;
  /** An estimate of the variable blocks that it holds while it runs. */
  readonly blocks: number;
  /** The console cannot ping from it. */
  readonly pingless: boolean;
  readonly notes: readonly string[];
}

/** Storage puts this before each file. */
export const FILE_HEADER = 32;

export const count = (amount: number): string => amount.toLocaleString('en');

export async function buildImage(options: ImageOptions, whole = resolveTarget(options)): Promise<Image> {
  if (whole.role === 'sniffer' && options.app !== undefined) {
    throw new InputError('a sniffer runs no app: use --role host');
  }
  const app = options.app === undefined ? undefined : loadApp(options.app);
  let last: { economy: Economy; code: string } | undefined;
  let refusal: string | undefined;
  for (const economy of [{}, ...economiesFor(whole, options.file !== undefined)] as Economy[]) {
    const target = economy.mtu ? resolveTarget({ ...options, mtu: economy.mtu }) : whole;
    const full = planWithApp(planOf(target), target.node, app);
    const plan = economy.silent ? withoutRollCall(full) : full;
    const blocksFor = (code: string): number => estimateBlocks(plan, code, target.board.memory.blockSize);
    // The MTU hardly changes the code, so the last code tells whether bundling is worth it.
    const isAlike = last && last.economy.silent === economy.silent && last.economy.pingless === economy.pingless;
    if (last && isAlike && misfit(target, last.code, blocksFor(last.code))) continue;
    const { code, names } = await bundle(...imageSource(target, plan, { ...options, ...economy, app }));
    const blocks = blocksFor(code);
    const trouble = misfit(target, code, blocks, app !== undefined);
    if (!trouble)
      return {
        target,
        plan,
        code,
        names,
        blocks,
        pingless: !!economy.pingless,
        notes: [...economyNotes(economy), ...notesOn(target, options)],
      };
    refusal ??= trouble;
    last = { economy, code };
  }
  throw new InputError(refusal!);
}

function misfit({ board }: Target, code: string, blocks: number, hasApp = false): string | undefined {
  if (code.length + FILE_HEADER > board.storageBytes) {
    return (
      `the image is ${count(code.length)} bytes, and the ${board.title} has ${count(board.storageBytes)} bytes of storage, ` +
      `${FILE_HEADER} of them for the file's header: use a larger board${hasApp ? ' or a shorter app' : ''}`
    );
  }
  if (blocks + WORKING_BLOCKS <= board.memory.blocks) return undefined;
  return (
    `the image needs about ${count(blocks)} blocks of memory and ${WORKING_BLOCKS} more to work in, and the ${board.title} ` +
    `has ${count(board.memory.blocks)}: use a larger board, or lower "buffers", "table" or "mtu" in a scenario`
  );
}

function notesOn(target: Target, { file }: ImageOptions): string[] {
  const { node, role } = target;
  const { mac, ip } = unwritten(target);
  const wires = node.ports.flatMap(({ link }) => (link?.medium.kind === 'bench' ? link.medium : []));
  const notes = wires.flatMap(({ access }) => access?.warnings ?? []).map((warning) => `Warning: ${warning}.`);
  if (role !== 'sniffer' && (mac || ip)) {
    const what = [mac && 'MAC address', ip && 'IP address (in 10.0.0.0/8)'].filter(Boolean).join(' and its ');
    notes.push(`Each board takes its ${what} from its serial number.`);
  }
  const entries = isType(node, 'switch')
    ? node.settings.entries
    : (node.settings as { arp?: { entries?: [] } }).arp?.entries;
  if (file !== undefined && entries?.length) {
    notes.push(
      `${node.name} starts with table entries: they hold only for boards whose addresses the scenario writes out.`,
    );
  }
  return notes;
}

export interface ImageReport {
  file: string;
  bytes: number;
  /** What the board has. */
  storageBytes: number;
  memoryBlocks: number;
  boardBlocks: number;
  notes: readonly string[];
}

/** Refuses, before the work, a file that cannot be written or that the image is made from. */
export function checkImageFile(file: string, options: ImageOptions): void {
  if (file === '-') throw new InputError('-o takes the name of a file');
  if (options.file !== undefined) checkOutputs(options.file, [file]);
  checkOutputs(options.app ?? '-', [file], 'the app');
}

export function saveImage({ target, code, blocks, notes }: Image, output: string | undefined): ImageReport {
  const { board, boardName, role } = target;
  const file = output ?? `etherling-${role}-${boardName}.js`;
  withFile('write', file, () => writeFileSync(file, code));
  const { storageBytes, memory } = board;
  return { file, bytes: code.length, storageBytes, memoryBlocks: blocks, boardBlocks: memory.blocks, notes };
}

export function describeImage({ target, code, blocks, notes }: Image): string[] {
  const { board, role, connections } = target;
  const share = (used: number, all: number): string => `${count(used)} of ${count(all)}`;
  const percent = (used: number, all: number): string => `(${Math.round((100 * used) / all)} %)`;
  return [
    `A ${role} for the ${board.title}, on ${connections.map(({ kind }) => kind.name).join(' and ')}`,
    `  storage  ${share(code.length, board.storageBytes)} bytes ${percent(code.length, board.storageBytes)}`,
    `  memory   about ${share(blocks, board.memory.blocks)} blocks ${percent(blocks, board.memory.blocks)}`,
    ...connections.map(
      ({ number, pins }) =>
        `  port ${number}   ${Object.entries(pins)
          .map(([signal, pin]) => `${signal}=${pin}`)
          .join(' ')}`,
    ),
    ...notes,
  ];
}
