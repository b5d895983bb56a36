import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { shared } from './outside.js';

export const capturesFolder = join(shared, 'captures');

/** Each outside Ethernet capture, with tshark's fields for each frame of it. */
export function ethernetCaptures() {
  const names = existsSync(capturesFolder) ? readdirSync(capturesFolder) : [];
  return names
    .filter((name) => /\.pcap(ng)?$/.test(name) && !name.startsWith('not-ethernet'))
    .map((name) => {
      const file = join(capturesFolder, name);
      const table = readFileSync(file.replace(/\.pcap(ng)?$/, '.expected.tsv'), 'utf8');
      const [columns, ...lines] = table.split('\n').flatMap((line) => (line ? [line.split('\t')] : []));
      const rows = lines.map((cells) => Object.fromEntries(columns.map((column, i) => [column, cells[i]])));
      return { name, file, rows };
    });
}

export const fromHex = (text) => Buffer.from(text.replace(/\s/g, ''), 'hex');

/** A broadcast of type 0x88B5 and so many bytes, without an FCS. */
export function plainFrame(size, fill = 0x5a) {
  const bytes = Buffer.alloc(size, fill);
  fromHex('ffffffffffff 020000000009 88b5').copy(bytes);
  return bytes;
}

export function withFcs(bytes) {
  const fcs = Buffer.alloc(4);
  fcs.writeUInt32LE(crc32(bytes));
  return Buffer.concat([bytes, fcs]);
}

export function words(values, bigEndian = false) {
  const bytes = Buffer.from(Uint32Array.from(values).buffer);
  return bigEndian ? bytes.swap32() : bytes;
}

/** A pcap file of `{ bytes, seconds, fraction, length }`, or of plain frames. */
export function pcapOf(frames, { bigEndian = false, nanoseconds = false, link = 1 } = {}) {
  const version = bigEndian ? 0x00020004 : 0x00040002;
  const header = words([nanoseconds ? 0xa1b23c4d : 0xa1b2c3d4, version, 0, 0, 65535, link], bigEndian);
  const records = frames.flatMap((frame) => {
    const { bytes = frame, seconds = 0, fraction = 0, length = bytes.length } = frame;
    return [words([seconds, fraction, bytes.length, length], bigEndian), bytes];
  });
  return Buffer.concat([header, ...records]);
}
