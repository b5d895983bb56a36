import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { absent, executable, lacks, scratchFolder } from './outside.js';

// Root needs no user namespace, and some systems allow it none.
const asRoot = process.getuid?.() === 0;
const UNSHARE = asRoot ? ['--net'] : ['--user', '--map-root-user', '--net'];
const NSENTER = asRoot ? ['--net'] : ['--user', '--preserve-credentials', '--net'];

/** Waits for something that takes seconds on a loaded machine. */
export const eventually = (read) => expect.poll(read, { timeout: 60_000, interval: 100 });

export function lacksNamespaces(...programs) {
  if (lacks('unshare', 'nsenter', 'ip', 'socat', ...programs)) return true;
  const probe = spawnSync('unshare', [...UNSHARE, 'ip', 'tuntap', 'add', 'mode', 'tap']);
  return absent('a network namespace with TAP devices', probe.status === 0);
}

/** Starts a program that lasts no longer than the running test. */
function launch(program, args) {
  const child = spawn(program, args);
  const running = { child, stdout: '', stderr: '', ended: once(child, 'close') };
  child.stdout.on('data', (data) => (running.stdout += data));
  child.stderr.on('data', (data) => (running.stderr += data));
  onTestFinished(() => void child.kill('SIGKILL'));
  return running;
}

/** A network of the running test's own, with nothing in it but loopback. Every program here runs inside it. */
export async function namespace() {
  const holder = launch('unshare', [...UNSHARE, 'sh', '-c', 'ip link set lo up && echo ready && exec cat']);
  await eventually(() => holder.stdout + holder.stderr).toBe('ready\n');

  /** A command is a list of words, or text with spaces between them. */
  const start = (command) =>
    launch('nsenter', [...NSENTER, `--target=${holder.child.pid}`, ...(command.split?.(' ') ?? command)]);

  /** Gives the standard output of a command that must succeed. */
  async function run(command) {
    const running = start(command);
    const [status] = await running.ended;
    expect(status, `${command}\n${running.stdout}${running.stderr}`).toBe(0);
    return running.stdout;
  }

  /** Joins a new TAP device to the `udp` node that has `udpNode(number)` as its settings. */
  async function tap(number, address = undefined) {
    const { listen, peer } = udpNode(number);
    const device = `TUN${address ? `:${address}` : ''},tun-name=tap${number},tun-type=tap,iff-no-pi,iff-up`;
    const socat = start(['socat', '-d', '-d', device, `UDP-DATAGRAM:127.0.0.1:${listen},bind=127.0.0.1:${peer}`]);
    await eventually(() => socat.stderr).toContain('starting data transfer loop');
  }

  /** Starts `sim --realtime`. Gives a function that interrupts it and gives its report. */
  async function simulate(scenario, ...options) {
    const file = join(scratchFolder(), 'lab.json');
    writeFileSync(file, JSON.stringify(scenario));
    const sim = start([process.execPath, executable, 'sim', file, '--realtime', '--json', ...options]);
    await eventually(() => sim.stderr).toContain('Running in real time');
    return async () => {
      sim.child.kill('SIGINT');
      expect(await sim.ended, sim.stderr).toEqual([0, null]);
      return JSON.parse(sim.stdout);
    };
  }

  return { start, run, tap, simulate };
}

export const udpNode = (number) => ({ type: 'udp', listen: 5000 + number, peer: 6000 + number });
