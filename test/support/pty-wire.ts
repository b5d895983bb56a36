import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { buildImage } from '../../host-sim/toolchain/image/image.js';
import { scratchFolder } from './outside.js';
import { linuxBoard } from './tcp-board.js';

/** Slow and generous, for interpreters that look at their ports every 50 ms on a loaded machine. */
export const SLOW_WIRE = { rate: '2400', slot: '500ms' };
const BYTE_MILLISECONDS = 4;

/**
 * Ptys on one wire. In each byte time the relay takes one byte from each that has any, and all hear their AND.
 * It never hurries to catch up, so a loaded machine only makes the wire slower.
 */
export function ptyWire() {
  const folder = scratchFolder();
  const ends = [];
  const wire = {
    /** Byte times in which two or more sent. */
    overlaps: 0,
    /** While it is set the relay waits, so that what is written meanwhile starts in the same bit. */
    held: false,
    senders: () => ends.filter(({ queue }) => queue.length).length,
    inject: (bytes) => ends.push({ queue: [...bytes] }),
    async pty() {
      const path = join(folder, `pty${ends.length}`);
      const child = spawn('socat', [`PTY,link=${path},rawer`, 'STDIO'], { stdio: ['pipe', 'pipe', 'ignore'] });
      const end = { child, queue: [] };
      ends.push(end);
      onTestFinished(() => void child.kill('SIGKILL'));
      child.stdin.on('error', () => {});
      child.stdout.on('data', (bytes) => end.queue.push(...bytes));
      await vi.waitFor(() => expect(existsSync(path)).toBe(true), 20_000);
      return path;
    },
  };
  const relay = setInterval(() => {
    const sent = wire.held ? [] : ends.flatMap(({ queue }) => queue.splice(0, 1));
    if (sent.length > 1) wire.overlaps++;
    if (sent.length) for (const { child } of ends) child?.stdin.write(Buffer.of(sent.reduce((a, b) => a & b)));
  }, BYTE_MILLISECONDS);
  onTestFinished(() => clearInterval(relay));
  return wire;
}

export async function uartImage(options = {}) {
  return (await buildImage({ board: 'pico', link: ['uart'], ...SLOW_WIRE, ...options })).code;
}

/** A real interpreter on the wire, running the image from its boot code, behind a port and a serial number. */
export async function boardOn(wire, serialNumber, image) {
  const identity = `Serial1.path=${JSON.stringify(await wire.pty())};global.getSerial=()=>"${serialNumber}"`;
  const board = await linuxBoard({ '.bootcde': `${identity};${image}` });
  await board.evaluate('0');
  return Object.assign(board, { identity });
}
