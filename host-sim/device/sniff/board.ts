import { crc32 } from 'node:zlib';
import { BOARDS } from '../../../boards/profiles.js';
import { chooseBoard } from '../../toolchain/image/choices.js';
import { Failure } from '../../util/errors.js';
import { MICROSECOND } from '../../util/units.js';
import { withBoard, type PortOptions } from '../board.js';
import { readStatus } from '../status.js';
import { wallClock, type FrameSource, type Listener } from './source.js';

/** What boards/sniffer.ts prints. */
const FRAME_LINE = /^>?frame (\d+) (fcs|plain) ([\w+/]+=*)$/;

/** A W5500 checks the FCS and strips it, so it is computed again here. */
function withFcs(bytes: Buffer): Buffer {
  const fcs = Buffer.alloc(4);
  fcs.writeUInt32LE(crc32(bytes));
  return Buffer.concat([bytes, fcs]);
}

/** Reads what a board in the `sniffer` role prints, until `signal` ends it. */
export function listenOnBoard(
  options: PortOptions & { board: string },
  listener: Listener,
  signal: AbortSignal,
): Promise<FrameSource> {
  const profile = BOARDS[chooseBoard(options.board)];
  return new Promise((opened, failed) => {
    const ended = withBoard(options, profile, async (session) => {
      const { role, uptime, ports } = await readStatus(session);
      if (role !== 'sniffer')
        throw new Failure(`the board on ${session.port} is a ${role}: flash it with --role sniffer`);
      const startedAt = wallClock() - Math.round(uptime * 1e9);
      session.on('line', (line) => {
        const match = FRAME_LINE.exec(line);
        if (!match) return listener.say(line);
        const bytes = Buffer.from(match[3], 'base64');
        listener.frame(startedAt + Number(match[1]) * MICROSECOND, match[2] === 'fcs' ? bytes : withFcs(bytes));
      });
      opened({ title: `the ${ports[0].link} link of the board on ${session.port}`, ended });
      await Promise.race([
        session.ended,
        new Promise((stop) => (signal.aborted ? stop(0) : signal.addEventListener('abort', stop))),
      ]);
    });
    ended.catch(failed);
  });
}
