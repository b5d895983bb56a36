import { createSocket, type Socket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import type { Refuse } from '../../scenario/check.js';
import type { NodeSpec } from '../../scenario/model.js';
import { formatEndpoint } from '../../util/endpoint.js';
import { Failure } from '../../util/errors.js';

export interface Address {
  readonly address: string;
  readonly port: number;
}

/** Room for a burst that comes while the simulator is busy. The system may grant less. */
const RECEIVE_BUFFER = 1 << 20;

const isLoopback = (address: string): boolean => address === '::1' || address.startsWith('127.');

/** Binds a `udp` node's socket, on loopback unless it states another address, and finds its peer. */
export async function openSocket(
  { name, path, settings: { listen, peer } }: NodeSpec<'udp'>,
  refuse: Refuse,
): Promise<{ socket: Socket; peer: Address | null }> {
  if (!listen && !peer) refuse(path, 'a udp node needs "listen", "peer" or both');
  if (peer?.port === 0) refuse([...path, 'peer'], 'nothing can be sent to port 0');
  const family = isIPv6(listen?.host ?? peer?.host ?? '') ? 6 : 4;
  const find = async (key: string, host: string | undefined): Promise<string> => {
    if (host === undefined) return family === 6 ? '::1' : '127.0.0.1';
    const found = await lookup(host, { family }).catch(() => null);
    return found?.family === family ? found.address : refuse([...path, key], `${host} has no IPv${family} address`);
  };
  const local = { address: await find('listen', listen?.host), port: listen?.port ?? 0 };
  const remote = peer ? { address: await find('peer', peer.host), port: peer.port } : null;
  if (remote && isLoopback(local.address) && !isLoopback(remote.address)) {
    refuse([...path, 'peer'], `loopback cannot reach ${remote.address}: give "listen" an address of this machine`);
  }
  if (
    remote?.port === local.port &&
    (remote.address === local.address || (isLoopback(remote.address) && isAny(local)))
  ) {
    refuse([...path, 'peer'], `${name} would send to itself: "peer" is where the other program listens`);
  }

  const socket = createSocket({ type: `udp${family}`, recvBufferSize: RECEIVE_BUFFER });
  try {
    await once(socket.bind(local.port, local.address), 'listening');
  } catch (error) {
    socket.close();
    const { code, message } = error as NodeJS.ErrnoException;
    const trouble = `${name} cannot listen on ${formatEndpoint(local)}`;
    if (code === 'EADDRINUSE') refuse([...path, 'listen'], `${trouble}: the port is in use`);
    if (code === 'EADDRNOTAVAIL') refuse([...path, 'listen'], `${trouble}: this machine does not have that address`);
    if (code === 'EACCES') refuse([...path, 'listen'], `${trouble}: permission denied; take a port above 1023`);
    throw new Failure(`${trouble}: ${message}`);
  }
  return { socket, peer: remote };
}

function isAny({ address }: Address): boolean {
  return address === '0.0.0.0' || address === '::';
}
