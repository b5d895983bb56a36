import { writeFileSync } from 'node:fs';
import { bundle } from '../bundle/bundle.js';
import { InputError, withFile } from '../errors.js';
import { checkOutputs } from '../outputs.js';
import { isType } from '../scenario/model.js';
import { loadApp, planWithApp } from './app.js';
import { imageSource, planOf, unwritten } from './image-source.js';
import { WORKING_BLOCKS, estimateBlocks } from './memory.js';
import { resolveTarget, type Target, type TargetOptions } from './target.js';

export interface ImageOptions extends TargetOptions {
  app?: string;
  /** In place of the serial number, for the random stream only. */
  seed?: number;
}

export interface Image {
  readonly target: Target;
  /** Plain ASCII. */
  readonly code: string;
  /** An estimate of the variable blocks that it holds while it runs. */
  readonly blocks: number;
  readonly notes: readonly string[];
}

/** Storage puts this before each file. */
export const FILE_HEADER = 32;

export const count = (amount: number): string => amount.toLocaleString('en');

export async function buildImage(options: ImageOptions): Promise<Image> {
  const target = resolveTarget(options);
  const { board, role } = target;
  if (role === 'sniffer' && options.app !== undefined) throw new InputError('a sniffer runs no app: use --role host');
  const app = options.app === undefined ? undefined : loadApp(options.app);
  const plan = planWithApp(planOf(target), target.node, app);
  const { code } = await bundle(...imageSource(target, plan, app, options.seed));
  if (code.length + FILE_HEADER > board.storageBytes) {
    throw new InputError(
      `the image is ${count(code.length)} bytes, and the ${board.title} has ${count(board.storageBytes)} bytes of storage, ` +
        `${FILE_HEADER} of them for the file's header: use a larger board${app ? ' or a shorter app' : ''}`,
    );
  }
  const blocks = estimateBlocks(plan, code, board.memory.blockSize);
  if (blocks + WORKING_BLOCKS > board.memory.blocks) {
    throw new InputError(
      `the image needs about ${count(blocks)} blocks of memory and ${WORKING_BLOCKS} more to work in, and the ${board.title} ` +
        `has ${count(board.memory.blocks)}: use a larger board, or lower "buffers", "table" or "mtu" in a scenario`,
    );
  }
  return { target, code, blocks, notes: notesOn(target, options) };
}

function notesOn(target: Target, { file }: ImageOptions): string[] {
  const { node, role } = target;
  const { mac, ip } = unwritten(target);
  const notes: string[] = [];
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
