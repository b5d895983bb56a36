import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { BOARDS } from '../../../../boards/profiles.js';
import { checkBoard, checkConsole, withBoard } from '../../../../host-sim/device/board.js';
import { Session } from '../../../../host-sim/device/session.js';
import { resolveHardware } from '../../../../host-sim/toolchain/image/target.js';
import { lacks, lacksFirmware, scratchFolder } from '../../../support/outside.js';
import { runCommand, serve, emulatedBoard } from '../../../support/tcp-board.js';

const HOST = ['flash', '--board', 'pico', '--link', 'w5500'];
const connect = (port) => withBoard({ port }, undefined, async (_, info) => info);

describe('a port that leads to no Espruino', () => {
  it('is missing', async () => {
    const { status, stderr } = await runCommand(HOST);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^etherling: --port is missing.*\n$/)]);
  });

  it('does not exist, is no serial port, or is misspelt', async () => {
    const folder = scratchFolder();
    await expect(connect(join(folder, 'ttyACM0'))).rejects.toThrow('there is no such port');
    await expect(connect(folder)).rejects.toThrow('it is not a serial port');
    await expect(connect('127.0.0.1:2323')).rejects.toThrow('write a TCP port as tcp://HOST:PORT');
    await expect(connect('tcp://127.0.0.1:99999')).rejects.toThrow('not of the form tcp://HOST:PORT');
  });

  it('hangs up, stays silent, or speaks something else', async () => {
    const ports = await Promise.all([
      serve((socket) => socket.end()),
      serve(() => {}),
      serve((socket) => socket.pipe(socket)),
    ]);
    const messages = await Promise.all(ports.map((port) => connect(port).catch((error) => error.message)));
    expect(messages).toEqual(
      [/was lost/, /nothing answers/, /is not an Espruino/].map((text) => expect.stringMatching(text)),
    );
  });
});

describe('checkBoard', () => {
  const info = { id: 'PICO_R1_3', version: '2v29', console: 'USB', profile: BOARDS.pico };

  it.each(['1v99', '2v09.123', '2v14', 'undefined'])('refuses firmware %s', (version) => {
    expect(() => checkBoard({ ...info, version }, BOARDS.pico)).toThrow(`firmware is ${version}, which is too old`);
  });

  it('notes firmware that is older than what was tested', () => {
    const notes = ['2v15', '2v29.277', '2v100', '3v00'].map((version) => checkBoard({ ...info, version }, BOARDS.pico));
    expect(notes.map(({ length }) => length)).toEqual([1, 0, 0, 0]);
  });

  it('refuses to take the pins that the console is on', () => {
    const { connections } = resolveHardware({ board: 'puck', link: ['w5500'] });
    const puck = { ...info, profile: BOARDS.puck };
    expect(() => checkConsole({ ...puck, console: 'Serial1' }, connections)).toThrow('connect by Bluetooth');
    expect(() => checkConsole({ ...puck, console: 'Bluetooth' }, connections)).not.toThrow();
  });
});

describe.skipIf(lacksFirmware())('a board that cannot take the image', () => {
  it('is another board, or has no room beside its other files, and is left as it was', async () => {
    const board = await emulatedBoard();
    await board.evaluate(
      '(S=>{S.write(".bootcde","1");S.write("big","x",0,S.getStats().totalBytes-9000)})(require("Storage"))',
    );
    const other = await board.run(['flash', '--board', 'puck', '--link', 'w5500']);
    expect([other.status, other.stderr]).toEqual([
      1,
      expect.stringMatching(/says that it is PICO_R1_3: use --board pico/),
    ]);
    const full = await board.run(HOST);
    expect([full.status, full.stderr]).toEqual([1, expect.stringMatching(/other files leave 8,9\d\d of its 49,152/)]);
    expect(await board.evaluate('require("Storage").read(".bootcde")')).toBe('1');
  });

  it('falls silent during the upload', async () => {
    const board = await emulatedBoard();
    let isSilent = false;
    board.toBoard = (text) => {
      isSilent ||= text.includes('atob');
      return isSilent ? '' : text;
    };
    const { status, stderr } = await board.run([...HOST, '--timeout', '5']);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/time limit of 5 s ran out/)]);
  });

  it.skipIf(lacks('socat'))('is on a serial port that something else has open', async () => {
    const board = await emulatedBoard();
    const path = join(scratchFolder(), 'tty');
    const socat = spawn('socat', [`pty,raw,echo=0,link=${path}`, board.port.replace('//', '')]);
    onTestFinished(() => socat.kill());
    await vi.waitUntil(() => existsSync(path), { timeout: 20_000 });
    const other = await Session.open(path, 9600);
    onTestFinished(() => other.close());
    expect(await other.evaluate('process.env.BOARD')).toBe('PICO_R1_3');
    await expect(connect(path)).rejects.toThrow('it is busy');
  });
});
