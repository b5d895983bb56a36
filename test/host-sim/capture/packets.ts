// Builds packets and pcapng files for the dissector's tests, and asks tshark about them.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect } from 'vitest';
import { describeFrame } from '../../../host-sim/capture/describe.js';
import { describeFields } from '../../../host-sim/capture/fields.js';
import { fromHex, words } from '../../support/captures.js';
import { scratchFolder } from '../../support/outside.js';

export const hexOf = (text) => Buffer.from(text, 'latin1').toString('hex');
export const sizeOf = (hex) => fromHex(hex).length;
export const hexNumber = (value, bytes = 2) => value.toString(16).padStart(2 * bytes, '0');

export const ethernet = (rest) => fromHex(`ffffffffffff 020000000001 ${rest}`);

export function ipv4(protocol, payload, options = '') {
  const size = 20 + sizeOf(options);
  const length = hexNumber(size + sizeOf(payload));
  return `4${(size / 4).toString(16)}00 ${length} 0001 0000 01 ${protocol} 0000 0a000001 0a000002 ${options} ${payload}`;
}

export const udp = (from, to, payload) =>
  `${hexNumber(from)} ${hexNumber(to)} ${hexNumber(8 + sizeOf(payload))} 0000 ${payload}`;

export const udpFrame = (from, to, payload) => ethernet(`0800 ${ipv4('11', udp(from, to, payload))}`);

/** A broadcast that an Ethernet interface heard, unless `link` gives another hardware type and address. */
export const cooked = (protocol, payload, link = '0001 0006 020000000001 eeee') =>
  fromHex(`0001 ${link} ${protocol} ${payload}`);

/** A packet that went out of interface 3. */
export const cooked2 = (protocol, payload) =>
  fromHex(`${protocol} 0000 00000003 0001 04 06 020000000001 eeee ${payload}`);

export function block(type, values, data = Buffer.alloc(0), options = []) {
  const body = Buffer.concat([words(values), data, Buffer.alloc(-data.length & 3), words(options)]);
  return Buffer.concat([words([type, body.length + 12]), body, words([body.length + 12])]);
}
const section = block(0x0a0d0d0a, [0x1a2b3c4d, 1, -1, -1]);
export const device = (link, ...options) => block(1, [link, 0, ...options]);
export const packet = (id, time, bytes, options) => block(6, [id, 0, time, bytes.length, bytes.length], bytes, options);
export const pcapng = (...blocks) => Buffer.concat([section, ...blocks]);

export function fileOf(capture) {
  const file = join(scratchFolder(), 'capture');
  writeFileSync(file, capture);
  return file;
}

/** A row for each frame, with tshark's values of the fields. Those of a repeated field are joined by commas. */
export function tsharkRows(file, fields) {
  const columns = fields.split(' ').flatMap((field) => ['-e', field]);
  const text = String(execFileSync('tshark', ['-n', '-r', file, '-T', 'fields', ...columns], { stdio: 'pipe' }));
  const lines = text.replaceAll('True', '1').replaceAll('False', '0').split('\n').slice(0, -1);
  return lines.map((line) => line.split('\t'));
}

export const asRow = (values) => values.map((value) => String(value ?? ''));

/** Hexadecimal bytes: random ones, or one of the samples with a few bytes changed. */
export function noise(samples) {
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
  const changed = fc.tuple(fc.constantFrom(...samples), changes).map(([sample, edits]) => {
    const bytes = fromHex(sample);
    for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
    return bytes;
  });
  return fc
    .oneof(changed, fc.uint8Array({ maxLength: 60, size: 'max' }))
    .map((bytes) => Buffer.from(bytes).toString('hex'));
}

/** Whole or cut, each frame is described from its own bytes alone, in printable ASCII. */
export function expectHarmless(frames, linkType = 1) {
  const property = fc.property(frames, fc.oneof(fc.constant(0), fc.nat(40)), (whole, cut) => {
    const part = whole.subarray(0, Math.max(whole.length - cut, 0));
    const frame = describeFrame(part, linkType);
    const fields = describeFields(part, linkType);
    expect(frame).toEqual(describeFrame(Uint8Array.from(part), linkType));
    expect(fields.filter(({ offset, size }) => offset + size > part.length)).toEqual([]);
    expect(frame.summary + fields.map(({ value }) => value).join('')).toMatch(/^[ -~]+$/);
  });
  fc.assert(property, { seed: 8, numRuns: 1000 });
}
