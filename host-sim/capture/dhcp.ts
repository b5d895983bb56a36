import { findOptions, joinOption } from './dhcp-options.js';
import type { HeaderReader } from './header-reader.js';
import { hexBytes, paddedText } from './wire-text.js';

export interface DhcpDescription {
  /** `discover`, `offer` and so on; `bootp` if the message has no type, or the capture cut it off. */
  message: string;
  transaction: number;
  clientMac: string;
  clientIp: string;
  yourIp: string;
  requestedIp?: string;
  server?: string;
  mask?: string;
  gateway?: string;
  /** Seconds. */
  lease?: number;
  hostName?: string;
  /** In hexadecimal, with its type byte in front. */
  clientId?: string;
  nameServers?: string[];
  /** A destination is `address/prefix length`. */
  routes?: { destination: string; router: string }[];
}

const COOKIE = 0x63825363;
const MESSAGES = ['bootp', 'discover', 'offer', 'request', 'decline', 'ack', 'nak', 'release', 'inform'];
const ADDRESS_SIZE = 4;

const address = (value: Uint8Array, at = 0): string => value.subarray(at, at + ADDRESS_SIZE).join('.');

interface KnownOption {
  readonly leastSize: number;
  read(value: Uint8Array, reader: HeaderReader): Partial<DhcpDescription>;
}

/** By their codes in RFC 2132 and RFC 3442. */
const OPTIONS = new Map<number, KnownOption>([
  [1, { leastSize: 4, read: (value) => ({ mask: address(value) }) }],
  [3, { leastSize: 4, read: (value) => ({ gateway: address(value) }) }],
  [6, { leastSize: 4, read: (value, reader) => ({ nameServers: nameServers(value, reader) }) }],
  [12, { leastSize: 1, read: (value) => ({ hostName: paddedText(value) }) }],
  [50, { leastSize: 4, read: (value) => ({ requestedIp: address(value) }) }],
  [51, { leastSize: 4, read: (value) => ({ lease: new DataView(value.buffer, value.byteOffset).getUint32(0) }) }],
  [53, { leastSize: 1, read: ([type]) => ({ message: MESSAGES.at(type) ?? `type ${type}` }) }],
  [54, { leastSize: 4, read: (value) => ({ server: address(value) }) }],
  [61, { leastSize: 1, read: (value) => ({ clientId: hexBytes(value) }) }],
  [121, { leastSize: 1, read: (value, reader) => ({ routes: classlessRoutes(value, reader) }) }],
]);

export function readDhcp(reader: HeaderReader): DhcpDescription | null {
  const start = reader.offset;
  const header = reader.take('dhcp');
  if (!header) return null;
  const { transaction, clientMac, clientIp, yourIp } = header;
  const dhcp: DhcpDescription = { message: MESSAGES[0], transaction, clientMac, clientIp, yourIp };
  if (header.cookie !== COOKIE) return dhcp;
  const parts = findOptions(reader, start);
  for (const { code, offset, value } of parts) {
    reader.addField('dhcp', `option ${code}`, offset, value.length, () => hexBytes(value));
  }
  for (const code of new Set(parts.map((part) => part.code))) {
    const option = OPTIONS.get(code);
    if (!option) continue;
    const value = joinOption(parts, code);
    if (value.length >= option.leastSize) Object.assign(dhcp, option.read(value, reader));
    else reader.complain(`DHCP option ${code} is too short`);
  }
  return dhcp;
}

function nameServers(value: Uint8Array, reader: HeaderReader): string[] {
  if (value.length % ADDRESS_SIZE !== 0) reader.complain('DHCP option 6 ends inside an address');
  return Array.from({ length: Math.floor(value.length / ADDRESS_SIZE) }, (_, i) => address(value, i * ADDRESS_SIZE));
}

/** Each route is a prefix length, the bytes of the destination that it covers, and the router. */
function classlessRoutes(value: Uint8Array, reader: HeaderReader): DhcpDescription['routes'] {
  const routes = [];
  for (let at = 0; at < value.length;) {
    const prefixLength = value[at];
    const routerAt = at + 1 + Math.ceil(prefixLength / 8);
    if (prefixLength > 32 || routerAt + ADDRESS_SIZE > value.length) {
      reader.complain('DHCP option 121 has a bad route');
      break;
    }
    const destination = new Uint8Array(ADDRESS_SIZE);
    destination.set(value.subarray(at + 1, routerAt));
    routes.push({ destination: `${address(destination)}/${prefixLength}`, router: address(value, routerAt) });
    at = routerAt + ADDRESS_SIZE;
  }
  return routes;
}
