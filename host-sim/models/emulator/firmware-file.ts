// Espruino's firmware, from a file as it is published.
import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import intelHex from 'nrf-intel-hex';
import { BOARDS, type ArmProfile, type BoardName } from '../../../boards/profiles.js';
import { InputError, withFile } from '../../util/errors.js';
import { RAM_START } from './core/block.js';

export interface Firmware {
  readonly file: string;
  readonly board: BoardName;
  /** From its vector table on, without any bootloader or SoftDevice. */
  readonly bytes: Uint8Array;
  /** Where in flash it starts, and where it may end at the latest. */
  readonly start: number;
  readonly limit: number;
}

/** The package exports the class itself, where its types say `default`. */
const MemoryMap = intelHex as unknown as typeof intelHex.default;

const TESTED_VERSION = '2v29';
const DOWNLOADS = 'https://www.espruino.com/binaries/';
/** Some times the largest flash, as text. */
const LARGEST_FILE = 4 << 20;
/** An STM32's flash is at two addresses, which agree in these bits. */
const IN_FLASH = 0x00ff_ffff;

export const EMULATED_BOARDS = (Object.keys(BOARDS) as BoardName[]).filter((name) => BOARDS[name].arm);

/** Refuses a board that has no ARM processor. */
export function armOf(board: BoardName): ArmProfile {
  const { arm, title } = BOARDS[board];
  if (!arm)
    throw new InputError(`the ${title} has no ARM processor, and the emulator has ${EMULATED_BOARDS.join(', ')}`);
  return arm;
}

/** The newest of a folder's files that has the published name of a board's firmware. */
function newestIn(folder: string, board: BoardName): string | undefined {
  const [stem] = armOf(board).firmwareFile.split('.');
  const published = new RegExp(`^espruino_\\d+v[\\d.]+_${stem}( ?\\(\\d+\\))?\\.(bin|hex)$`, 'i');
  const names = withFile('read', folder, () => readdirSync(folder)).filter((name) => published.test(name));
  const newest = names.sort(new Intl.Collator('en', { numeric: true }).compare).at(-1);
  return newest && join(folder, newest);
}

const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

/** `path` is a file or a folder. The default is ESPRUINO_FIRMWARE. */
export function loadFirmware(board: BoardName, path = process.env.ESPRUINO_FIRMWARE): Firmware {
  const file = path && isFolder(path) ? newestIn(path, board) : path;
  if (file && existsSync(file)) return parse(file, contentsOf(file), board);
  const name = `espruino_${TESTED_VERSION}_${armOf(board).firmwareFile}`;
  const trouble = !path ? 'none was given' : file ? `${file} does not exist` : `${path} has none`;
  throw new InputError(
    `emulating the ${BOARDS[board].title} needs Espruino's firmware for it, and ${trouble}. Download ${name} from ` +
      `${DOWNLOADS}${name}, and give it or its folder with --firmware or in ESPRUINO_FIRMWARE`,
  );
}

/** The firmware of the first of these boards that a folder has, or of whichever board a file is for. */
export function loadAnyFirmware(boards: readonly BoardName[], path: string): Firmware {
  const found = isFolder(path)
    ? boards.find((board) => newestIn(path, board))
    : existsSync(path) && boardNamedIn(contentsOf(path).bytes);
  return loadFirmware(found || boards[0], path);
}

interface Contents {
  readonly bytes: Buffer;
  /** A hex file says where its bytes go. Its `bytes` then start at the flash's start. */
  readonly isPlaced: boolean;
}

function contentsOf(file: string): Contents {
  const bytes = withFile('read', file, () => (statSync(file).size > LARGEST_FILE ? undefined : readFileSync(file)));
  if (!bytes) throw new InputError("it is too large to be a board's firmware", { file });
  if (bytes.subarray(0, 2).toString() === 'PK') {
    throw new InputError('it is a zip archive: unpack it, and give the .bin or .hex file', { file });
  }
  const text = new TextDecoder().decode(bytes).trim();
  return /^:[\da-f]{10}/i.test(text) ? { bytes: fromHex(text, file), isPlaced: true } : { bytes, isPlaced: false };
}

function fromHex(text: string, file: string): Buffer {
  let blocks: Map<number, Uint8Array>;
  try {
    blocks = MemoryMap.fromHex(text);
  } catch (error) {
    throw new InputError(`this hex file is cut short or damaged: ${(error as Error).message}`, { file });
  }
  // What lies beyond the flash is the nRF52's configuration.
  const inFlash = [...blocks].filter(([address]) => address < 0x1000_0000 && (address & IN_FLASH) < LARGEST_FILE);
  const bytes = Buffer.alloc(
    Math.max(0, ...inFlash.map(([address, block]) => (address & IN_FLASH) + block.length)),
    0xff,
  );
  for (const [address, block] of inFlash) bytes.set(block, address & IN_FLASH);
  return bytes;
}

/** Firmware holds the name that it gives as `process.env.BOARD`. */
function boardNamedIn(bytes: Buffer): BoardName | undefined {
  return (Object.keys(BOARDS) as BoardName[]).find((name) => BOARDS[name].ids.some((id) => bytes.includes(`${id}\0`)));
}

function parse(file: string, { bytes, isPlaced }: Contents, board: BoardName): Firmware {
  const { title } = BOARDS[board];
  const { firmwareStart: start, firmwareLimit: limit, ramSize, flashSize } = armOf(board);
  const refuse = (reason: string): never => {
    throw new InputError(reason, { file });
  };
  /** The first address that the vector table at this place of the file gives, if there is such a table. */
  const entryAt = (offset: number): number | undefined => {
    if (bytes.length < offset + 8) return undefined;
    const [stack, entry] = [bytes.readUInt32LE(offset), bytes.readUInt32LE(offset + 4)];
    const isTable =
      stack > RAM_START && stack <= RAM_START + ramSize && entry % 2 === 1 && (entry & IN_FLASH) < flashSize;
    return isTable ? entry & IN_FLASH : undefined;
  };

  const named = boardNamedIn(bytes);
  if (named && named !== board) refuse(`this firmware is for the ${BOARDS[named].title}, not for the ${title}`);
  // A bootloader's own table, which comes first, points below the firmware.
  const offset = isPlaced || (entryAt(0) ?? 0) < start ? start : 0;
  const hasTable = (entryAt(offset) ?? 0) >= start;
  if (!hasTable && (isPlaced || entryAt(0) === undefined)) refuse(`this is not Espruino's firmware for the ${title}`);
  if (!hasTable || !named) refuse(`this file is cut short, or else is not Espruino's firmware for the ${title}`);
  if (!isPlaced && start + bytes.length - offset > flashSize) refuse(`it is larger than the flash of the ${title}`);
  return { file, board, bytes: bytes.subarray(offset, offset + limit - start), start, limit };
}
