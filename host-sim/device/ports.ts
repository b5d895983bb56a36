import { connect } from 'node:net';
import type { Duplex } from 'node:stream';
import { Failure, InputError } from '../util/errors.js';

/** A way to reach boards, as the `espruino` package wants it. */
export interface ToolsDevice {
  readonly name: string;
  getPorts(found: (ports: { path: string }[], instantly: boolean) => void): void;
  open(port: string, opened: (status: string) => void, received: (data: ArrayBuffer) => void, closed: () => void): void;
  write(text: string, written: () => void): void;
}

const isBluetooth = (port: string): boolean => /^([\da-f]{2}:){5}[\da-f]{2}$/i.test(port);

function tcpAddress(port: string): { host: string; port: number } | undefined {
  if (!/^[a-z]+:\/\//i.test(port)) return undefined;
  const match = /^tcp:\/\/(?:\[(.+)\]|([^:/]*))(?::(\d+))?\/?$/i.exec(port);
  const number = Number(match?.[3] ?? 23);
  if (!match || number < 1 || number > 65_535) throw new InputError(`"${port}" is not of the form tcp://HOST:PORT`);
  return { host: match[1] ?? (match[2] || 'localhost'), port: number };
}

/** The port that the user named. Without one, the error lists likely ports: a guess could flash the wrong board. */
export async function namedPort(port: string | undefined): Promise<string> {
  const name = port?.trim();
  if (name) {
    tcpAddress(name);
    return name;
  }
  const { SerialPort } = await import('serialport');
  const likely = (await SerialPort.list().catch(() => [])).filter(({ vendorId }) => vendorId).map(({ path }) => path);
  const hint = likely.length ? `USB serial ports here: ${likely.join(', ')}` : 'no USB serial port is plugged in';
  throw new InputError(`--port is missing: give a serial port, a Bluetooth address or tcp://HOST:PORT (${hint})`);
}

const TROUBLES: readonly [RegExp, string][] = [
  [/ENOENT|No such file|File not found/i, 'there is no such port. Is the board plugged in?'],
  [/EBUSY|busy|lock|Access denied/i, 'it is busy. Close the Web IDE or whatever else has it open'],
  [/EACCES|Permission denied/i, 'permission denied. On Linux, join the group that owns it, usually dialout'],
  [/ECONNREFUSED/, 'the connection was refused'],
  [/ENOTFOUND|EAI_AGAIN/, 'there is no such host'],
  [/ioctl|Is a directory/i, 'it is not a serial port'],
];

async function openStream(port: string, baudRate: number): Promise<Duplex> {
  const address = tcpAddress(port);
  if (address) return connect({ ...address, noDelay: true });
  const { SerialPort } = await import('serialport');
  return new SerialPort({ path: port, baudRate });
}

function cannotOpen(port: string, { code, message }: NodeJS.ErrnoException): string {
  if (/^([\w.-]+:)?\d+$/.test(port)) return `cannot open ${port}: write a TCP port as tcp://HOST:PORT`;
  const trouble = TROUBLES.find(([pattern]) => pattern.test(`${code} ${message.replace(port, '')}`));
  return `cannot open ${port}: ${trouble?.[1] ?? message}`;
}

/** An open TCP or serial port, for raw bytes. A later failure shows as a `close` event. */
export async function connectStream(port: string, baud: number): Promise<Duplex> {
  const stream = await openStream(port, baud);
  await new Promise((opened, failed) => {
    stream.on('connect', opened).on('open', opened);
    stream.on('error', (error) => failed(new Failure(cannotOpen(port, error))));
  });
  return stream;
}

/**
 * A TCP or serial port; undefined for a Bluetooth address. The `espruino` package's own devices open only ports that
 * they can list, and never say why one failed.
 */
export function openPort(port: string, baud: number, fail: (end: { ended: string }) => void): ToolsDevice | undefined {
  if (isBluetooth(port)) return undefined;
  let stream: Duplex;
  return {
    name: port,
    getPorts: (found) => found([{ path: port }], true),
    async open(_, opened, received, closed) {
      let isOpen = false;
      const ready = (): void => {
        isOpen = true;
        stream.on('close', closed);
        opened('open');
      };
      stream = await openStream(port, baud);
      stream.on('connect', ready).on('open', ready);
      stream.on('data', (data: Buffer) => received(new Uint8Array(data).buffer));
      stream.on('error', (error) => {
        if (!isOpen) fail({ ended: cannotOpen(port, error) });
      });
    },
    write: (text, written) => stream.write(Buffer.from(text, 'latin1'), written),
  };
}
