import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { FILE_HEADER, count } from '../toolchain/image/fit.js';
import type { Image } from '../toolchain/image/image.js';
import { Failure, withFile } from '../util/errors.js';
import { isErrorLine } from '../util/node/console-lines.js';
import { checkBoard, checkConsole, isStandIn, restart, withBoard, type BoardInfo, type PortOptions } from './board.js';
import { Mishap, type Session } from './session.js';
import { isRunning, readStatus, type PortStatus } from './status.js';

export interface FlashOptions extends PortOptions {
  /** The folder for copies of replaced boot code. */
  backup: string;
  /** Seconds for all of it. */
  timeout: number;
  say(line: string): void;
  progress(share: number): void;
}

export interface FlashReport {
  board: string;
  firmware: string;
  bytes: number;
  storageBytes: number;
  crc: string;
  /** The boot code that was there, and where its copy is. */
  replaced: { name: string; bytes: number; copy: string }[];
  /** Those of the first port. */
  mac: string;
  ip: string | null;
  ports: PortStatus[];
}

interface StoredFile {
  name: string;
  bytes: number;
  crc: number;
}

const BOOT_CODE = '.bootcde';
/** Espruino runs this file in place of `BOOT_CODE`, so it must be erased too. */
const PERSISTENT_BOOT_CODE = '.bootrst';
const ALSO_RUN_AT_BOOT = /^\.(boot[0-3]|bootPowerOn|varimg)$/;
const STORAGE = 'require("Storage")';
const READ_CHUNK = 384;

const hex = (crc: number): string => crc.toString(16).padStart(8, '0');

async function inspect(session: Session, name: string): Promise<StoredFile | undefined> {
  const found = await session.evaluate<[number, number] | null>(
    `(f=>f===undefined?null:[f.length,E.CRC32(f)])(${STORAGE}.read("${name}"))`,
  );
  return found ? { name, bytes: found[0], crc: found[1] >>> 0 } : undefined;
}

async function keepCopy(session: Session, file: StoredFile, { serial }: BoardInfo, folder: string): Promise<string> {
  const chunks = await session.collect<string>(
    `for(var i=0;i<${file.bytes};i+=${READ_CHUNK})row(btoa(${STORAGE}.read("${file.name}",i,${READ_CHUNK})));end()`,
  );
  const bytes = Buffer.concat(chunks.map((chunk) => Buffer.from(chunk, 'base64')));
  if (crc32(bytes) !== file.crc)
    throw new Failure(`${file.name} came back damaged, so nothing was replaced: try again`);
  // With the CRC in its name, a later copy never overwrites an earlier one.
  const copy = join(folder, `${serial.replace(/\W/g, '')}${file.name}-${hex(file.crc)}.js`);
  withFile('write', copy, () => {
    mkdirSync(folder, { recursive: true });
    writeFileSync(copy, bytes);
  });
  return copy;
}

async function checkRoom(session: Session, bytes: number, replaced: readonly StoredFile[]): Promise<void> {
  const [total, used] = await session.evaluate<number[]>(`(s=>[s.totalBytes,s.fileBytes])(${STORAGE}.getStats())`);
  const room = total - used + replaced.reduce((sum, file) => sum + file.bytes + FILE_HEADER, 0) - FILE_HEADER;
  if (bytes <= room) return;
  throw new Failure(
    `the image is ${count(bytes)} bytes, and the board's other files leave ${count(Math.max(0, room))} of its ` +
      `${count(total)}: nothing was changed`,
  );
}

/** An ESP32's memory depends on its module and its settings, so the profile's figure may not be this board's. */
async function checkMemory(session: Session, { blocks, workingBlocks, target }: Image, info: BoardInfo): Promise<void> {
  if (isStandIn(info)) return;
  const [total, size] = await session.evaluate<number[]>('(m=>[m.total,m.blocksize])(process.memory())');
  // With smaller blocks the same buffers take more of them.
  const needed = Math.ceil((blocks + workingBlocks) * Math.max(1, target.board.memory.blockSize / size));
  if (needed <= total) return;
  throw new Failure(
    `the image needs about ${count(needed)} blocks of memory, and this board has ${count(total)}: nothing was changed. ` +
      'Lower "buffers", "table" or "mtu" in a scenario',
  );
}

/** Checks that the image fits, and copies the boot code that it will replace. It changes nothing. */
async function prepare(
  session: Session,
  image: Image,
  info: BoardInfo,
  { say, backup }: FlashOptions,
): Promise<(StoredFile & { copy: string })[]> {
  await checkMemory(session, image, info);
  const found = [await inspect(session, BOOT_CODE), await inspect(session, PERSISTENT_BOOT_CODE)].filter(
    (file) => !!file,
  );
  await checkRoom(session, image.code.length, found);
  const old = [];
  for (const file of found) {
    const copy = await keepCopy(session, file, info, backup);
    say(`Replacing the boot code in ${file.name} (${count(file.bytes)} bytes). A copy is in ${copy}`);
    old.push({ ...file, copy });
  }
  if (!old.length) say('There is no boot code to replace.');
  const others = await session.evaluate<string[]>(`${STORAGE}.list(/^\\./)`);
  for (const name of others.filter((other) => ALSO_RUN_AT_BOOT.test(other)))
    say(`${name} stays, and also runs at power-up.`);
  return old;
}

async function writeAndCompare(
  session: Session,
  code: string,
  old: readonly StoredFile[],
  options: FlashOptions,
): Promise<void> {
  for (const { name } of old) await session.evaluate(`${STORAGE}.erase("${name}")`);
  if (old.some(({ name }) => name === PERSISTENT_BOOT_CODE)) await restart(session, 'reset');
  await session.store(BOOT_CODE, code, options.progress);
  const stored = await inspect(session, BOOT_CODE);
  if (stored?.bytes === code.length && stored.crc === crc32(code)) return;
  const held = stored ? `${count(stored.bytes)} bytes with CRC ${hex(stored.crc)}` : 'nothing';
  throw new Mishap(`the board holds ${held}, and was sent ${count(code.length)} bytes with CRC ${hex(crc32(code))}`);
}

async function upload(
  session: Session,
  code: string,
  old: readonly StoredFile[],
  options: FlashOptions,
): Promise<void> {
  try {
    await writeAndCompare(session, code, old, options).catch(async (error: unknown) => {
      if (!(error instanceof Mishap)) throw error;
      options.say(`Trying once more: ${error.message}.`);
      await restart(session, 'reset');
      return writeAndCompare(session, code, old, options);
    });
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const when = error instanceof Mishap ? '' : ' during the upload';
    throw new Failure(`${error.message}${when}. The image on the board is incomplete: flash it again`);
  }
}

async function start(session: Session, options: FlashOptions): Promise<void> {
  const printed: string[] = [];
  const listener = (line: string): unknown => printed.length < 100 && printed.push(line);
  session.on('line', listener);
  await restart(session, 'load');
  session.off('line', listener);
  const error = printed.find(isErrorLine);
  if (!(await isRunning(session)))
    throw new Failure(`the image is on the board, but did not start${error ? `: ${error}` : ''}`);
  if (error) throw new Failure(`the image is on the board and has started, but with an error: ${error}`);
  options.say('It has started, and will at every power-up.');
}

function sayAddresses(ports: readonly PortStatus[], role: string, { say }: FlashOptions): void {
  if (role === 'sniffer') return say('Capture with `etherling sniff`.');
  say(`MAC address ${[...new Set(ports.map(({ mac }) => mac))].join(', ')}`);
  if (role === 'switch') return say('A switch has no IP address: ping a host through it.');
  for (const { ip, prefix } of ports) {
    say(
      ip
        ? `From a machine in the subnet of ${ip}/${prefix}: ping ${ip}`
        : 'It has no IP address yet: `etherling console` will show it.',
    );
  }
}

/** Puts an image on a board as its boot code, and leaves every other file alone. */
export function flashImage(image: Image, options: FlashOptions): Promise<FlashReport> {
  const { code, target } = image;
  const { say } = options;
  const crc = crc32(code);
  return withBoard(options, target.board, async (session, info) => {
    session.limit(options.timeout);
    const notes = checkBoard(info, target.board);
    checkConsole(info, target.connections);
    say(`Found ${info.id} with firmware ${info.version} on ${session.port}.`);
    notes.forEach((note) => say(note));

    // Stop the running code: it may leave no memory for the backup, and it runs from the file that will be erased.
    await restart(session, 'reset');
    const old = await prepare(session, image, info, options).catch(async (error: unknown) => {
      // Report the original error, even if the restart fails too.
      await restart(session, 'load').catch(() => {});
      throw error;
    });
    const replaced = old.map(({ name, bytes, copy }) => ({ name, bytes, copy }));

    await upload(session, code, old, options);
    say(`Wrote ${count(code.length)} bytes and read them back: the CRC is ${hex(crc)}, as it should be.`);
    await start(session, options);
    const { ports, role } = await readStatus(session);
    sayAddresses(ports, role, options);
    const [{ mac, ip }] = ports;
    const { storageBytes } = target.board;
    return {
      board: info.id,
      firmware: info.version,
      bytes: code.length,
      storageBytes,
      crc: hex(crc),
      replaced,
      mac,
      ip,
      ports,
    };
  });
}
