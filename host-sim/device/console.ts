import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { BOARDS } from '../../boards/profiles.js';
import { PING_RESULTS } from '../../firmware/app/net.js';
import { PingResult } from '../../firmware/protocols/pinger.js';
import { DEFAULTS } from '../scenario/defaults.js';
import { chooseBoard } from '../toolchain/image/choices.js';
import { MONITOR } from '../toolchain/image/image-source.js';
import { formatIp, parseIp } from '../util/addresses.js';
import { Failure, InputError } from '../util/errors.js';
import { suggestion } from '../util/suggest.js';
import { SECOND, formatTime } from '../util/units.js';
import { withBoard, type PortOptions } from './board.js';
import { collide, who } from './roll-call.js';
import type { Session } from './session.js';
import { VIEWS, readStatus, statusText } from './status.js';

export interface ConsoleOptions extends PortOptions {
  board?: string;
  json?: boolean;
}

const HELP = [
  'status           addresses, links, counters and tables',
  'links, counters, arp, table',
  '                 one of those',
  'ping IP [COUNT]  ping from the board',
  'who              list the boards on the bench wire',
  'collide          make them all send at once, and show each backoff draw',
  'quit',
];
const ALIASES: Readonly<Record<string, string>> = { cam: 'table', link: 'links', addresses: 'links', '?': 'help' };
const MOST_PINGS = 1000;
/** Milliseconds between questions while a ping is under way. The board's own time-out ends it. */
const PING_POLL = 50;

const FAILED_PINGS: Readonly<Record<PingResult, string>> = {
  [PingResult.Answered]: '',
  [PingResult.TimedOut]: 'no answer',
  [PingResult.Unreachable]: 'a router says that it is unreachable',
  [PingResult.TimeExceeded]: 'time to live exceeded',
  [PingResult.NotSent]: 'not sent: the link is down, or there is no address or route (see counters)',
};

/** Does one command, prints as it goes, and gives what `--json` prints. */
type Action = (session: Session, print: (lines: string[]) => void) => Promise<{ ok?: boolean } & object>;

function pingAction(words: string[]): Action {
  const [address, times = '1'] = words as [string?, string?];
  const count = Number(times);
  if (address === undefined || words.length > 2 || !Number.isInteger(count) || count < 1 || count > MOST_PINGS) {
    throw new InputError(`write ping IP, or ping IP COUNT with a count from 1 to ${MOST_PINGS}`);
  }
  const ip = parseIp(address);
  return async (session, print) => {
    const { role } = await readStatus(session);
    if (role !== 'host' && role !== 'router') throw new Failure(`a ${role} has no IP address to ping from`);
    if (!(await session.evaluate(`!!${MONITOR}.ping`)))
      throw new Failure('this image had no room for pinging: ping it from another board');
    const pings = [];
    for (let sent = 0; sent < count; sent++) {
      if (sent) await sleep(DEFAULTS.ping.every / 1e6);
      const [result, time] = await pingOnce(session, ip);
      print([`${formatIp(ip)}: ${FAILED_PINGS[result] || `answered in ${formatTime(time)}`}`]);
      pings.push({ result: PING_RESULTS.split(' ')[result], time: time / SECOND });
    }
    return { ok: pings.some(({ result }) => result === 'answered'), ip: formatIp(ip), pings };
  };
}

/** Polls for the result, so that a long ping time-out on a slow link is not mistaken for a lost connection. */
async function pingOnce(session: Session, ip: number): Promise<[PingResult, number]> {
  const start = `(m=>(m.outcome=null,m.ping(${ip},${DEFAULTS.ping.data},(r,t)=>m.outcome=[r,t])))(${MONITOR})`;
  if (!(await session.evaluate(start))) return [PingResult.NotSent, 0];
  for (let pause = PING_POLL; ; pause = Math.min(2 * pause, 1000)) {
    await sleep(pause);
    const outcome = await session.evaluate<[PingResult, number] | null | undefined>(`${MONITOR}.outcome`);
    if (outcome === undefined) throw new Failure('the board restarted during the ping');
    if (outcome) return outcome;
  }
}

function actionFor([written, ...rest]: string[]): Action {
  const word = written.toLowerCase();
  const name = Object.hasOwn(ALIASES, word) ? ALIASES[word] : word;
  const names = ['status', ...Object.keys(VIEWS), 'ping', 'who', 'collide', 'help'];
  if (!names.includes(name))
    throw new InputError(`unknown command "${written}"${suggestion(name, [...names, 'quit'])}`);
  if (name === 'ping') return pingAction(rest);
  if (rest.length) throw new InputError(`${name} takes nothing after it`);
  if (name === 'who' || name === 'collide') return name === 'who' ? who : collide;
  return async (session, print) => {
    const status = await readStatus(session);
    print(name === 'help' ? HELP : name === 'status' ? statusText(status) : VIEWS[name as keyof typeof VIEWS](status));
    return status;
  };
}

const printLines = (lines: string[]): void => console.log(lines.join('\n'));

/** Takes commands from standard input, and shows what the board prints meanwhile. False if one of a script's failed. */
async function converse(session: Session): Promise<boolean> {
  const terminal = process.stdin.isTTY === true;
  await actionFor(['status'])(session, printLines);
  const input = createInterface({
    input: process.stdin,
    output: terminal ? process.stdout : undefined,
    prompt: 'etherling> ',
  });
  const lines = input[Symbol.asyncIterator]();
  let isWaiting = false;
  let ok = true;
  input.on('close', () => (isWaiting = false));
  session.on('line', (line) => {
    console.log(terminal ? `\r\x1b[K${line}` : line);
    if (isWaiting) input.prompt(true);
  });
  try {
    if (terminal) console.log('Type help for the commands.');
    for (;;) {
      if ((isWaiting = terminal)) input.prompt();
      const { done, value } = await Promise.race([lines.next(), session.ended]);
      isWaiting = false;
      const words = done ? ['quit'] : value.split(/\s+/).filter(Boolean);
      if (/^(quit|exit)$/i.test(words[0])) return ok || terminal;
      try {
        if (words.length && (await actionFor(words)(session, printLines)).ok === false) ok = false;
      } catch (error) {
        if (!terminal || !(error instanceof InputError || error instanceof Failure)) throw error;
        console.error(error.message);
      }
    }
  } finally {
    input.close();
  }
}

/** Runs the one command in `words`, or else reads commands from standard input. False if a ping went unanswered. */
export async function runConsole(words: string[], options: ConsoleOptions): Promise<boolean> {
  const command = words.flatMap((word) => word.split(/\s+/)).filter(Boolean);
  const action = command.length || options.json ? actionFor(command.length ? command : ['status']) : undefined;
  const board = options.board === undefined ? undefined : BOARDS[chooseBoard(options.board)];
  return withBoard(options, board, async (session) => {
    if (!action) return converse(session);
    const result = await action(session, options.json ? () => {} : printLines);
    if (options.json) console.log(JSON.stringify(result, null, 2));
    return result.ok !== false;
  });
}
