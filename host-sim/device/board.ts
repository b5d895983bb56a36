import { setTimeout as sleep } from 'node:timers/promises';
import { BOARDS, type BoardProfile } from '../../boards/profiles.js';
import { fallbackConsole } from '../toolchain/image/hardware.js';
import type { Connection } from '../toolchain/image/links/kind.js';
import { Failure, InputError } from '../util/errors.js';
import { printable } from '../util/table.js';
import { namedPort } from './ports.js';
import { Session, Silence } from './session.js';

export interface PortOptions {
  port?: string;
  baud?: string;
}

export interface BoardInfo {
  /** As in `process.env`. */
  id: string;
  version: string;
  serial: string;
  /** The device that the console is on. */
  console: string;
  /** Absent for a board that has no profile, and for the Linux build. */
  profile: BoardProfile | undefined;
}

/** Block scope for `let` and `const` was finished in 2v15. */
const OLDEST = '2v15';
const TESTED = '2v29';
const GREETINGS = 3;
/** Milliseconds. */
const GREETING_PATIENCE = 3000;

const isBefore = (version: string, other: string): boolean => version.localeCompare(other, 'en', { numeric: true }) < 0;

export const isStandIn = ({ id }: BoardInfo): boolean => id === 'LINUX';

function unlessSilent<Value>(answer: Promise<Value>): Promise<Value | undefined> {
  return answer.catch((error: unknown) => {
    if (error instanceof Silence) return undefined;
    throw error;
  });
}

async function greet(session: Session): Promise<BoardInfo> {
  let attempts = GREETINGS;
  // On most boards Ctrl-C stops running code in Espruino's debugger, which takes no JavaScript. A second one ends the code.
  const leaveDebugger = (line: string): void => {
    if (!line.includes('In debug mode')) return;
    session.off('line', leaveDebugger).interrupt();
    attempts++;
  };
  session.on('line', leaveDebugger);
  for (let attempt = 1; attempt <= attempts; attempt++) {
    if (attempt === GREETINGS) {
      // Only as a last resort: it also stops whatever timer is running.
      session.interrupt();
      await sleep(300);
    }
    const env = await unlessSilent(session.evaluate<Record<string, unknown>>('process.env', GREETING_PATIENCE));
    if (!env) continue;
    const [id, version, serial, console] = [env.BOARD, env.VERSION, env.SERIAL, env.CONSOLE].map((value) =>
      printable(String(value)),
    );
    return { id, version, serial, console, profile: Object.values(BOARDS).find(({ ids }) => ids.includes(id)) };
  }
  throw new Failure(
    session.hasHeard
      ? `what answers on ${session.port} is not an Espruino console. If it is an Espruino, check --baud`
      : `nothing answers on ${session.port}: it is not an Espruino, or its console is on another port`,
  );
}

/** Connects to an Espruino, does the work, and lets go of the port whatever happens. */
export async function withBoard<Result>(
  options: PortOptions,
  expected: BoardProfile | undefined,
  work: (session: Session, info: BoardInfo) => Promise<Result>,
): Promise<Result> {
  const baud = Number(options.baud ?? expected?.console.baud ?? 9600);
  if (!Number.isInteger(baud) || baud <= 0) throw new InputError(`--baud ${options.baud} is not a rate such as 9600`);
  const session = await Session.open(await namedPort(options.port), baud);
  try {
    return await work(session, await greet(session));
  } finally {
    await session.close();
  }
}

/** Refuses a board that cannot run code made for `wanted`. Otherwise returns any warnings for the user. */
export function checkBoard(info: BoardInfo, wanted: BoardProfile): string[] {
  const notes: string[] = [];
  if (isStandIn(info)) {
    notes.push(
      `This is the Linux build of Espruino, standing in for the ${wanted.title}. It has no pins, so no link will come up.`,
    );
  } else if (info.profile !== wanted) {
    const name = Object.entries(BOARDS).find(([, profile]) => profile === info.profile)?.[0];
    const hint = name ? `use --board ${name}` : `the boards are ${Object.keys(BOARDS).join(', ')}`;
    throw new Failure(`this is for the ${wanted.title}, but the board says that it is ${info.id}: ${hint}`);
  }
  if (isBefore(info.version, OLDEST) || !/^\d+v\d/.test(info.version)) {
    throw new Failure(
      `the board's firmware is ${info.version}, which is too old: update it to ${TESTED} (${OLDEST} at least)`,
    );
  }
  if (isBefore(info.version, TESTED)) notes.push(`The firmware is ${info.version}. Only ${TESTED} has been tested.`);
  return notes;
}

/** Refuses a board that passes for the right one, and still cannot run machine code. */
export function checkNativeBoard(info: BoardInfo): void {
  if (isStandIn(info))
    throw new Failure('the Linux build of Espruino cannot run machine code: use `etherling emulate`');
  if (isBefore(info.version, TESTED))
    throw new Failure(`machine code needs firmware ${TESTED} or later, and the board has ${info.version}: update it`);
}

/** Refuses if the links need the UART or the pins that this console connection is using. */
export function checkConsole(info: BoardInfo, connections: readonly Connection[]): void {
  const refuge = fallbackConsole(connections);
  if (!refuge || info.console !== info.profile?.console.uart) return;
  throw new Failure(`these links need ${info.console} or its pins, and the console is there now: connect by ${refuge}`);
}

/** Runs `reset()` or `load()`, which take effect once the console is idle, and waits until it answers again. */
export async function restart(session: Session, how: 'reset' | 'load', file?: string): Promise<void> {
  await session.evaluate(`(global.restarting=1,${how}(${JSON.stringify(file) ?? ''}),0)`);
  for (let attempt = 0; attempt < 5; attempt++) {
    // What arrives during the restart may be lost.
    if ((await unlessSilent(session.evaluate('!!global.restarting', 4000))) === false) return;
    await sleep(200);
  }
  throw new Silence(`the board on ${session.port} does not answer after ${how}()`);
}
