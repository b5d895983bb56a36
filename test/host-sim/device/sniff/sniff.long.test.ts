import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { executable, lacks, lacksInterpreter, scratchFolder } from '../../../support/outside.js';
import { SLOW_WIRE, boardOn, ptyWire, uartImage } from '../../../support/pty-wire.js';
import { RACY_INPUT, runCommand, serve } from '../../../support/tcp-board.js';

const LONG = { timeout: 200_000 };

/** A frame as docs/wire-uart.md has a stranger send it. */
function strangersFrame(text) {
  const frame = Buffer.alloc(64);
  frame.write('ffffffffffff02000000004288b5', 'hex');
  frame.write(text, 14);
  frame.writeUInt32LE(crc32(frame.subarray(0, 60)), 60);
  const header = Buffer.from('d540000102030405', 'hex');
  return {
    frame,
    wire: Buffer.concat([header, Buffer.of(0xab), frame.subarray(0, 48), Buffer.of(0xab), frame.subarray(48)]),
  };
}

/** Starts `sniff`, and waits until it listens. */
async function startSniffing(args) {
  const child = spawn(process.execPath, [executable, 'sniff', ...args]);
  onTestFinished(() => void child.kill('SIGKILL'));
  const run = { child, chunks: [], stderr: '', status: once(child, 'close').then(([status]) => status) };
  child.stdout.on('data', (chunk) => run.chunks.push(chunk));
  child.stderr.on('data', (text) => (run.stderr += text));
  await vi.waitFor(() => expect(run.stderr).toMatch(/^Listening/m), 60_000);
  return run;
}

const fields = (file, ...names) =>
  execFileSync(
    'tshark',
    [
      '-r',
      file,
      '-o',
      'eth.check_fcs:TRUE',
      '-o',
      'eth.fcs:Always',
      '-T',
      'fields',
      ...names.flatMap((name) => ['-e', name]),
    ],
    { encoding: 'utf8', stdio: 'pipe' },
  ).split('\n');

describe('sniff', () => {
  test('streams pcap to a pipe, through noise, and sends nothing', LONG, async () => {
    let adapter;
    const sent = [];
    const port = await serve((socket) => (adapter = socket.on('data', (bytes) => sent.push(bytes))));
    const run = await startSniffing(['--port', port, '-o', '-']);
    const { frame, wire } = strangersFrame('hello');
    await vi.waitFor(() => adapter.write(Buffer.concat([Buffer.from('d5d500ab55', 'hex'), wire])));
    await vi.waitFor(() => expect(Buffer.concat(run.chunks).subarray(24 + 16)).toEqual(frame), 60_000);
    run.child.kill('SIGINT');
    expect(await run.status).toBe(0);
    expect(run.stderr).toMatch(/02:00:00:00:00:42 → ff:ff:ff:ff:ff:ff.*\n1 frame\n$/);
    expect(sent).toEqual([]);
  });

  test('keeps what it has when the adapter is pulled', LONG, async () => {
    const file = join(scratchFolder(), 'out.pcap');
    let adapter;
    const run = await startSniffing(['--port', await serve((socket) => (adapter = socket)), '-o', file]);
    await vi.waitFor(() => adapter.end(strangersFrame('last').wire));
    expect(await run.status).toBe(1);
    expect(run.stderr).toMatch(/the connection to .* was lost/);
    expect(readFileSync(file)).toHaveLength(24 + 16 + 64);
  });

  test.each([
    [['--port', 'absent'], 1, /cannot open absent: there is no such port/],
    [['--port', 'absent', '--ping', '10.0.0.1'], 2, /--ping is for joining the wire as a host: give --ip too/],
    [['--port', 'absent', '--board', 'pico', '--rate', '9600'], 2, /--rate is for a serial adapter/],
    [['--port', 'absent', '--rate', 'fast'], 2, /--rate/],
    [['--port', 'absent', '--duration', '5'], 2, /needs a unit/],
  ])('refuses %j and leaves an earlier capture alone', LONG, async (args, status, message) => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'old.pcap'), 'old');
    expect(await runCommand(['sniff', ...args, '-o', 'old.pcap'], { cwd })).toMatchObject({
      status,
      stderr: expect.stringMatching(message),
    });
    expect(readFileSync(join(cwd, 'old.pcap'), 'utf8')).toBe('old');
    expect(existsSync(join(cwd, 'absent'))).toBe(false);
  });
});

describe.skipIf(lacksInterpreter() || lacks('socat', 'tshark'))('sniff with real interpreters', RACY_INPUT, () => {
  test('a laptop joins the wire and pings a board, and a sniffer board sees it', LONG, async () => {
    const wire = ptyWire();
    const [, sniffer] = await Promise.all([
      boardOn(wire, 'host', await uartImage({ ip: ['10.0.0.1/8'] })),
      boardOn(wire, 'sniffer', await uartImage({ role: 'sniffer' })),
    ]);
    const files = ['laptop.pcap', 'board.pcapng'].map((name) => join(scratchFolder(), name));
    const watching = await startSniffing(['--board', 'pico', '--port', sniffer.port, '-o', files[1]]);
    const settings = ['--rate', SLOW_WIRE.rate, '--slot', SLOW_WIRE.slot, '--ip', '10.0.0.9/8', '--ping', '10.0.0.1'];
    const laptop = await startSniffing(['--port', await wire.pty(), ...settings, '-o', files[0]]);
    await vi.waitFor(() => expect(laptop.stderr).toMatch(/10\.0\.0\.1: answered in/), 150_000);
    await vi.waitFor(() => expect(Buffer.concat(watching.chunks).toString()).toMatch(/echo reply/i), 100_000);
    for (const run of [laptop, watching]) {
      run.child.kill('SIGINT');
      expect(await run.status).toBe(0);
    }
    for (const file of files) {
      expect(fields(file, 'eth.fcs.status', 'arp.opcode', 'icmp.type')).toEqual(
        expect.arrayContaining(['1\t1\t', '1\t\t8']),
      );
    }
  });
});
