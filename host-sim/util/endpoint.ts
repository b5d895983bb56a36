import { InputError } from './errors.js';

export interface Endpoint {
  /** An address or a name; absent for loopback. */
  readonly host?: string;
  readonly port: number;
}

const FORM = /^(?:(?:\[(?<six>[^\]]+)\]|(?<name>[\w.-]*)):)?(?<port>\d+)$/;

/** Reads `5555`, `host:5555` or `[::1]:5555`. Port 0 lets the system choose. */
export function parseEndpoint(text: string, protocol = 'UDP'): Endpoint {
  const { six, name, port }: Partial<Record<string, string>> = FORM.exec(text.trim())?.groups ?? {};
  if (port === undefined || (six !== undefined && !URL.canParse(`udp://[${six.replace(/%.+/, '')}]`))) {
    throw new InputError(`"${text}" is not a ${protocol} port: write 5555, 127.0.0.1:5555 or [::1]:5555`);
  }
  if (Number(port) > 0xffff) throw new InputError(`${port} is not a ${protocol} port: the highest is 65535`);
  const host = six ?? name?.toLowerCase();
  return { host: host === '' || host === 'localhost' ? undefined : host, port: Number(port) };
}

export function formatEndpoint({ address, port }: { address: string; port: number }): string {
  return address.includes(':') ? `[${address}]:${port}` : `${address}:${port}`;
}
