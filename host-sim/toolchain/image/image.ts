import { writeFileSync } from 'node:fs';
import type { Plan } from '../../../firmware/core/assemble.js';
import { isType } from '../../scenario/model.js';
import { needsOf } from '../../scenario/plan/host-needs.js';
import { LEAST_SERVICE_MTU } from '../../scenario/plan/ip-services.js';
import { InputError, withFile } from '../../util/errors.js';
import { checkOutputs } from '../../util/node/outputs.js';
import { bundle, type Bundle } from '../bundle/bundle.js';
import { loadApp, type App } from '../load/app.js';
import { briefInTraces, count, fit, fitsStorage, isFarTooLong, sizeError, type Fitted } from './fit.js';
import { autoAddresses } from './identity.js';
import { imageSource, planOf, type SourceOptions } from './image-source.js';
import { nativeImage, type NativeImage } from './native-image.js';
import {
  MTUS,
  reductionsFor,
  nativeReductionsFor,
  reducedPlan,
  reductionNotes,
  type SizeReduction,
} from './size-reductions.js';
import { resolveTarget, type Target, type TargetOptions } from './target.js';

export interface ImageOptions extends TargetOptions {
  app?: string;
  /** In place of the serial number, for the random stream only. */
  seed?: number;
  inScenario?: boolean;
}

export interface Image extends Pick<Bundle, 'names'>, Fitted, Partial<Pick<NativeImage, 'native'>> {
  readonly target: Target;
  readonly plan: Plan;
  /** The console cannot ping from it. */
  readonly noPing: boolean;
  readonly notes: readonly string[];
}

/** Makes the image that gives up the least and still runs, or refuses with what the whole one lacks. */
export async function buildImage(options: ImageOptions, whole = resolveTarget(options)): Promise<Image> {
  if (whole.role === 'sniffer' && options.app !== undefined) {
    throw new InputError('a sniffer runs no app: use --role host');
  }
  const app = options.app === undefined ? undefined : loadApp(options.app);
  if (whole.node.settings.native) return buildNative(whole, { ...options, app });
  const mtus = options.file === undefined ? MTUS.filter((mtu) => mtu >= leastMtuOf(whole, app)) : [];
  let refusal: string | undefined;
  const tooLong = new Set<string>();
  let lacksStorage = false;
  for (const reduction of [{}, ...reductionsFor(whole, mtus)] as SizeReduction[]) {
    // A smaller MTU leaves the code as long as it was.
    const features = JSON.stringify({ ...reduction, mtu: undefined });
    if (tooLong.has(features)) lacksStorage = true;
    if (tooLong.has(features) || (reduction.noSettings && !lacksStorage)) continue;
    const target = reduction.mtu ? resolveTarget({ ...options, mtu: reduction.mtu }) : whole;
    const plan = reducedPlan(planOf(target, app), reduction);
    const { code, names } = await bundle(...imageSource(target, plan, { ...options, ...reduction, app }));
    const fitted = await fit(code, plan, target.board);
    const trouble = sizeError(target.board, fitted, app !== undefined);
    const notes = [...reductionNotes(reduction), ...notesOn(target, options)];
    if (!trouble) return { target, plan, names, ...fitted, noPing: !!reduction.noPing, notes };
    refusal ??= trouble;
    const wasInlined = fitted.code !== briefInTraces(code);
    lacksStorage = wasInlined ? !fitsStorage(target.board, fitted.code) : isFarTooLong(target.board, code);
    if (lacksStorage) tooLong.add(features);
  }
  throw new InputError(refusal!);
}

async function buildNative(target: Target, options: SourceOptions & Pick<ImageOptions, 'file'>): Promise<Image> {
  let refusal: string | undefined;
  for (const reduction of [{}, ...nativeReductionsFor(target)] as SizeReduction[]) {
    const plan = reducedPlan(planOf(target, options.app), reduction);
    const image = await nativeImage(target, plan, { ...options, ...reduction });
    const trouble = sizeError(target.board, image, options.app !== undefined);
    const binary = 'To fit the board, the image holds bytes that are no text: `flash` it, and keep it out of editors.';
    const given = { ...reduction, noPing: reduction.noPing && !image.native.uses.ping };
    const notes = [...reductionNotes(given), ...(image.native.isText ? [] : [binary]), ...notesOn(target, options)];
    if (!trouble) return { target, plan, ...image, noPing: !!given.noPing, notes };
    refusal ??= trouble;
  }
  throw new InputError(refusal!);
}

/** A DHCP or DNS message may be as long as every IPv4 host must take. */
function leastMtuOf({ network, node }: Target, app: App | undefined): number {
  const isClient = isType(node, 'host') && node.settings.ip === 'dhcp';
  const { resolver, mdns } = needsOf(network, node, app);
  return isClient || resolver || mdns ? LEAST_SERVICE_MTU : 0;
}

function notesOn(target: Target, { file }: Pick<ImageOptions, 'file'>): string[] {
  const { node, role, board } = target;
  const { mac, ip } = autoAddresses(target);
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
  if (!node.settings.native && board.arm && role !== 'sniffer' && wires.length === 0) {
    notes.push('With --native it would handle about a hundred times as many short frames, in about half the memory.');
  }
  return notes;
}

export interface ImageReport {
  file: string;
  bytes: number;
  /** What the board has. */
  storageBytes: number;
  memoryBlocks: number;
  /** Those that it takes beyond `memoryBlocks` while it handles a frame or the console. */
  workingBlocks: number;
  boardBlocks: number;
  /** The most that the image needs, and what the board has. Null for an ESP32. */
  stackBytes: number | null;
  boardStackBytes: number | null;
  /** Null for an interpreted image. */
  machineCodeBytes: number | null;
  notes: readonly string[];
}

/** Refuses, before the work, a file that cannot be written or that the image is made from. */
export function checkImageFile(file: string, options: ImageOptions): void {
  if (file === '-') throw new InputError('-o takes the name of a file');
  if (options.file !== undefined) checkOutputs(options.file, [file]);
  checkOutputs(options.app ?? '-', [file], 'the app');
}

export function saveImage(
  { target, code, blocks, workingBlocks, stack, notes, native }: Image,
  output: string | undefined,
): ImageReport {
  const { board, boardName, role } = target;
  const file = output ?? `etherling-${role}-${boardName}.js`;
  withFile('write', file, () => writeFileSync(file, code, 'latin1'));
  const { storageBytes, memory } = board;
  return {
    file,
    bytes: code.length,
    storageBytes,
    memoryBlocks: blocks,
    workingBlocks,
    boardBlocks: memory.blocks,
    stackBytes: stack,
    boardStackBytes: board.arm?.stackSize ?? null,
    machineCodeBytes: native?.bytes.length ?? null,
    notes,
  };
}

export function describeImage({ target, code, blocks, workingBlocks, stack, notes, native }: Image): string[] {
  const { board, role, connections } = target;
  const share = (used: number, all: number): string => `${count(used)} of ${count(all)}`;
  const percent = (used: number, all: number): string => `(${Math.round((100 * used) / all)} %)`;
  return [
    `A ${role} for the ${board.title}, on ${connections.map(({ kind }) => kind.name).join(' and ')}`,
    ...(native
      ? [
          `  native   ${count(native.bytes.length)} bytes of machine code, which run from ${native.isInStorage ? 'storage' : 'memory'}`,
        ]
      : []),
    `  storage  ${share(code.length, board.storageBytes)} bytes ${percent(code.length, board.storageBytes)}`,
    `  memory   about ${share(blocks, board.memory.blocks)} blocks ${percent(blocks, board.memory.blocks)}, and ${workingBlocks} to work in`,
    ...(board.arm
      ? [`  stack    about ${share(stack!, board.arm.stackSize)} bytes ${percent(stack!, board.arm.stackSize)}`]
      : []),
    ...connections.map(
      ({ number, pins }) =>
        `  port ${number}   ${Object.entries(pins)
          .map(([signal, pin]) => `${signal}=${pin}`)
          .join(' ')}`,
    ),
    ...notes,
  ];
}
