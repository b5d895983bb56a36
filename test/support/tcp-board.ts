import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { withBoard } from '../../host-sim/device/board.js';
import { findInterpreter } from '../../host-sim/toolchain/bundle/interpreter.js';
import { executable, scratchFolder } from './outside.js';

/**
 * The Linux build fills its input queue from a thread of its own, with no lock. When both threads run at once it garbles
 * about one long line in a thousand, and may never answer again. On one core that is far rarer, and a retry covers the rest.
 */
export const RACY_INPUT = { retry: 2 };

function oneThreadAtATime() {
  const [, core] = /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'));
  return ['-c', core, 'chrt', '--batch', '0'];
}

/** Runs the built command line without blocking this process, which may be serving it. */
export function runCommand(args, { cwd, input = '' } = {}) {
  return new Promise((resolve) => {
    const child = execFile(process.execPath, [executable, ...args], { cwd, timeout: 150_000 }, (_, stdout, stderr) =>
      resolve({ status: child.exitCode, stdout, stderr }),
    );
    child.stdin.on('error', () => {}).end(input);
  });
}

/** A loopback port for the running test, as `--port` names it. */
export async function serve(onConnection) {
  const sockets = new Set();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on('error', () => {}));
    onConnection(socket);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    sockets.forEach((socket) => socket.destroy());
    server.close();
  });
  return `tcp://127.0.0.1:${server.address().port}`;
}

/**
 * The real interpreter behind a loopback port, with its Storage in a folder of its own. Set `toBoard` or `fromBoard`
 * to change what passes. `stored` has files that its Storage holds from the start, by name.
 */
export async function tcpBoard(stored = {}) {
  const storage = scratchFolder();
  for (const [name, text] of Object.entries(stored)) {
    writeFileSync(join(storage, 'file'), text);
    const write = `require("Storage").write("${name}",require("fs").readFileSync("file"));quit()`;
    execFileSync(findInterpreter(), ['-e', write], { cwd: storage, stdio: 'pipe' });
  }
  let child;
  let client;
  const powerUp = () => {
    child = spawn('taskset', [...oneThreadAtATime(), findInterpreter()], {
      cwd: storage,
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    child.stdin.on('error', () => {});
    child.stdout.setEncoding('latin1').on('data', (text) => client?.write(board.fromBoard(text), 'latin1'));
  };
  const powerDown = () => child.kill('SIGKILL') && once(child, 'exit');
  const board = {
    /** Where commands run. */
    folder: scratchFolder(),
    toBoard: (text) => text,
    fromBoard: (text) => text,
    port: await serve((socket) => {
      client = socket.setEncoding('latin1').on('data', (text) => {
        child.stdin.write(board.toBoard(text), 'latin1');
      });
    }),
    run: (args, input) => runCommand([...args, '--port', board.port], { cwd: board.folder, input }),
    talk: (work) => withBoard({ port: board.port }, undefined, work),
    evaluate: (expression) => board.talk((session) => session.evaluate(expression)),
    pullCable: () => client.destroy(),
    async powerCycle() {
      await powerDown();
      powerUp();
    },
  };
  powerUp();
  onTestFinished(powerDown);
  return board;
}
