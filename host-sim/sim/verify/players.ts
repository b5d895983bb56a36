// The two places where a recording can be played: Espruino's Linux build, and a board's firmware on the emulator.
import { appendFileSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { BOARDS, type BoardName } from '../../../boards/profiles.js';
import { loadAnyFirmware } from '../../models/emulator/firmware-file.js';
import { Mailbox } from '../../models/emulator/mailbox.js';
import { blamingProcessor } from '../../models/emulator/power-up.js';
import { VirtualBoard } from '../../models/emulator/virtual-board.js';
import { findInterpreter, runScript } from '../../toolchain/bundle/interpreter.js';
import { InputError } from '../../util/errors.js';
import { SECOND } from '../../util/units.js';

export interface Performance {
  /** A bundle that defines `replay`, and that function's first arguments. */
  readonly code: string;
  readonly given: string;
  /** The file to play, and the one for its answers. */
  readonly script: string;
  readonly answers: string;
  readonly steps: number;
  /** For messages. */
  readonly node: string;
}

export interface Player {
  /** The interpreter reads a whole bundle to start one node of it. */
  readonly nodesPerBundle: number;
  /** How many recordings it can play at once. */
  readonly parallelism: number;
  /** Returns the message to show if the answers turn out incomplete. */
  play(performance: Performance): Promise<string>;
}

/** Milliseconds: far longer than any correct run takes. They only stop an endless loop. */
const TIME_LIMIT = { base: 120_000, perStep: 50, perEmulatedStep: 2000 };
const LONGEST_TROUBLE = 300;

function linuxPlayer(): Player {
  const program = findInterpreter();
  return {
    nodesPerBundle: 32,
    parallelism: availableParallelism(),
    async play({ code, given, script, answers, steps }) {
      // The paths are relative and equally long in every run, so that they take equal memory.
      const { output, stderr, status } = await runScript(
        `${code}\nreplay(${given},E.openFile("s","r"),E.openFile("a","w"));`,
        {
          links: { s: script, a: answers },
          timeout: TIME_LIMIT.base + TIME_LIMIT.perStep * steps,
        },
      );
      const said = `${output} ${stderr}`.trim().slice(0, LONGEST_TROUBLE);
      return said || `${program} ${status === null ? 'crashed' : `exited with ${status}`}, and said nothing`;
    },
  };
}

/** Other boards have too little stack for the firmware plus the replay code. The one with more memory is first. */
const ROOMY_BOARDS: readonly BoardName[] = ['wifi', 'pico'];
const EXTRA_RAM = 16 << 20;
/** Bytes. A smaller array takes fewer blocks than a view of outside memory does. */
const SMALLEST_OUTSIDE = 64;

/**
 * Runs the bundle from the start of the mailbox's RAM, and puts its large arrays behind it: a simulated node may have
 * more buffers than any board could hold.
 */
function emulatedCall({ code, given }: Performance): string {
  const types = [
    'ArrayBuffer',
    'Uint8Array',
    'Uint16Array',
    'Uint32Array',
    'Int32Array',
    'Float32Array',
    'Float64Array',
  ] as const;
  const outside =
    `(T,w)=>function(a,b,c){if(typeof a!="number"||a*w<${SMALLEST_OUTSIDE}||a*w>65535)return T==ArrayBuffer?new T(a):new T(a,b,c);` +
    'b=E.toArrayBuffer(E.memoryArea(top,a*w));top+=a*w;return T==ArrayBuffer?b:new T(b)}';
  const script = `{read:n=>(${Mailbox.post('"?"+n')},""+${Mailbox.CONTENTS})}`;
  const output = `{write:t=>${Mailbox.post('"!"+t.replace("\\n","\\r")')},close(){}}`;
  const arrays = types.map((type) => `o(${type},${type === 'ArrayBuffer' ? 1 : globalThis[type].BYTES_PER_ELEMENT})`);
  return (
    `global.top=${Mailbox.RAM + code.length + 8};` +
    `(o=>(function(${types.join()}){eval(E.memoryArea(${Mailbox.RAM},${code.length}));` +
    `replay(${given},${script},${output})})(${arrays.join()}))(${outside})`
  );
}

function emulatedPlayer(path: string): Player {
  const firmware = loadAnyFirmware(ROOMY_BOARDS, path);
  const { title } = BOARDS[firmware.board];
  if (!ROOMY_BOARDS.includes(firmware.board)) {
    const others = ROOMY_BOARDS.map((name) => BOARDS[name].title).join(' or the ');
    throw new InputError(`the ${title} has no room for a replay: give the firmware of the ${others}`, {
      file: firmware.file,
    });
  }
  const board = new VirtualBoard(firmware, [1]);
  board.chip.link.connect();
  return {
    nodesPerBundle: 1,
    parallelism: 1,
    async play(performance) {
      const { mailbox } = board;
      const printed: string[] = [];
      const answers: string[] = [];
      let unread = readFileSync(performance.script);
      const ram = Buffer.alloc(EXTRA_RAM);
      ram.write(performance.code, 'latin1');
      mailbox.ram = new DataView(ram.buffer);
      const serve = (message: string): void => {
        if (message[0] === '!') answers.push(message.slice(1).replace('\r', '\n'));
        if (message[0] !== '?') return;
        const count = Number(message.slice(1));
        mailbox.leave(unread.subarray(0, count));
        unread = unread.subarray(count);
      };
      const patience = ((TIME_LIMIT.base + TIME_LIMIT.perEmulatedStep * performance.steps) * SECOND) / 1000;
      blamingProcessor(performance.node, () => {
        board.run('reset()');
        board.run('0');
        board.onLine = (line) => printed.push(line);
        board.runToAnyEnd(emulatedCall(performance), serve, patience);
      });
      if (printed.some((line) => /OUT OF MEMORY|LOW_MEMORY|Too much recursion/.test(line))) {
        throw new InputError(
          `${performance.node} does not fit the emulated ${title}: lower its "buffers" or "table", or verify on Espruino's Linux build`,
        );
      }
      appendFileSync(performance.answers, answers.join(''), 'latin1');
      // Lets Ctrl-C and the progress line through.
      await setImmediate();
      return printed.join(' ').slice(0, LONGEST_TROUBLE) || `the emulated ${title} stopped, and said nothing`;
    },
  };
}

/** The Linux build is much faster, so ESPRUINO_FIRMWARE serves only where there is none. */
export function playerFor(firmware: string | undefined): Player {
  if (firmware !== undefined) return emulatedPlayer(firmware);
  try {
    return linuxPlayer();
  } catch (error) {
    const { ESPRUINO_BIN, ESPRUINO_FIRMWARE } = process.env;
    if (!(error instanceof InputError) || ESPRUINO_BIN) throw error;
    if (ESPRUINO_FIRMWARE) return emulatedPlayer(ESPRUINO_FIRMWARE);
    throw new InputError(
      `${error.reason}. Or give a board's published firmware with --firmware, which needs no compiler`,
    );
  }
}
