import { netBiosName, query, RecordType } from './chatter-dns.js';
import { ascii, join, u16, u32, udp4, zeros, type Bytes } from './chatter-packets.js';
import type { Station } from './chatter-stations.js';

// What Windows file sharing broadcasts (RFC 1002).

const NAME_PORT = 137;
const DATAGRAM_PORT = 138;
const TTL = 128;
/** Recursion desired, and broadcast. */
const QUERY_FLAGS = 0x0110;
/** For a group, and in one piece. */
const DATAGRAM_TYPE_AND_FLAGS = [0x11, 0x02];
const FILE_SERVER = 0x20;
const MASTER_BROWSER = 0x1d;
const SMB_TRANSACTION = 0x25;
/** Milliseconds until the next announcement. */
const ANNOUNCEMENT_PERIOD = 720_000;
/** A workstation, a server, and of the NT family. */
const SERVER_TYPE = 0x1003;

/** SMB is little-endian. */
const le16 = (...values: number[]): Bytes => join(...values.map((value) => [value & 255, (value >> 8) & 255]));
const le32 = (value: number): Bytes => le16(value, value >>> 16);

export function nameQuery(from: Station, wanted: Station, id: number): Bytes {
  const data = query(id, QUERY_FLAGS, netBiosName(wanted.name, FILE_SERVER), RecordType.NetBios);
  return udp4(from, from.broadcast, { sourcePort: NAME_PORT, port: NAME_PORT, ttl: TTL, id, data });
}

/** Tells the workgroup's master browser that this computer is there. */
export function hostAnnouncement(from: Station, _: Station, id: number): Bytes {
  const opcodeAndCount = [1, 0];
  const systemVersion = [10, 0];
  const browserVersionAndSignature = [15, 1, 0x55, 0xaa];
  const announcement = join(
    opcodeAndCount,
    le32(ANNOUNCEMENT_PERIOD),
    ascii(from.name.padEnd(16, '\0')),
    systemVersion,
    le32(SERVER_TYPE),
    browserVersionAndSignature,
    [0], // An empty comment.
  );
  const names = join(netBiosName(from.name, FILE_SERVER), netBiosName('WORKGROUP', MASTER_BROWSER));
  const body = join(names, mailslotWrite('\\MAILSLOT\\BROWSE', announcement));
  const data = join(DATAGRAM_TYPE_AND_FLAGS, u16(id), u32(from.ip), u16(DATAGRAM_PORT, body.length, 0), body);
  return udp4(from, from.broadcast, { sourcePort: DATAGRAM_PORT, port: DATAGRAM_PORT, ttl: TTL, id, data });
}

/** An SMB transaction with no parameters, which expects no answer. */
function mailslotWrite(mailslot: string, data: Bytes): Bytes {
  const header = join([0xff], ascii('SMB'), [SMB_TRANSACTION], zeros(27));
  const name = ascii(`${mailslot}\0`);
  const wordCount = 17;
  const dataOffset = header.length + 1 + 2 * wordCount + 2 + name.length;
  // Three words of setup: write, at priority 0, unreliably.
  const words = join(le16(0, data.length), zeros(18), le16(data.length, dataOffset, 3, 1, 0, 2));
  return join(header, [wordCount], words, le16(name.length + data.length), name, data);
}
