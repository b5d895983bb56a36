import { crc32 as zlibCrc } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { DROP_NAMES, Drop } from '../../../firmware/core/drops.js';
import { checksumOf } from '../../../firmware/wire/checksum.js';
import { crc32 } from '../../../firmware/wire/crc32.js';
import { Format, formatOf, macHi, macLo, typeOffset, vlanId, writeMac } from '../../../firmware/wire/ethernet.js';
import { bulk } from '../../../host-sim/models/engine/bulk.js';
import { formatSplitMac } from '../../../host-sim/util/addresses.js';
import { checksum, ethernet, sealed, station, tagged } from '../../support/frames.js';
import { frameOf } from '../../support/rig.js';

const seeded = { seed: 5, numRuns: 300 };
const bytes = (minLength, maxLength) => fc.uint8Array({ minLength, maxLength, size: 'max' });

it('gives the check value of CRC-32, and the residue for a frame with its FCS', () => {
  expect(crc32(frameOf(Buffer.from('123456789')), 0, 9) >>> 0).toBe(0xcbf43926);
  expect(crc32(frameOf(ethernet(station(1), station(2))), 0, 64)).toBe(0x2144df1c);
});

it("has one CRC in the reference, the host's fast one and zlib's, over any range", () => {
  const property = fc.property(bytes(0, 400), fc.nat(9), (data, skip) => {
    const offset = Math.min(skip, data.length);
    const range = [frameOf(data), offset, data.length - offset];
    expect([crc32(...range), bulk.crc32(...range)]).toEqual(Array(2).fill(zlibCrc(data.subarray(offset)) | 0));
  });
  fc.assert(property, seeded);
});

it('writes an FCS that any one flipped bit spoils', () => {
  const property = fc.property(bytes(60, 1514), fc.nat(), (data, place) => {
    const frame = frameOf([...data, 0, 0, 0, 0]);
    bulk.writeFcs(frame);
    expect(Buffer.from(frame.bytes.subarray(0, frame.size)).equals(sealed(data))).toBe(true);
    expect(bulk.hasGoodFcs(frame)).toBe(true);
    frame.bytes[(place >> 3) % frame.size] ^= 1 << (place & 7);
    expect(bulk.hasGoodFcs(frame)).toBe(false);
  });
  fc.assert(property, seeded);
});

it("computes RFC 1071's checksum from little-endian words", () => {
  const edges = fc.array(fc.constantFrom(0, 255), { maxLength: 6 }).map((list) => Uint8Array.from(list));
  const property = fc.property(fc.oneof(bytes(0, 200), edges), (data) => {
    const value = checksumOf(bulk.sum(frameOf(data), 0, data.length));
    expect(((value & 255) << 8) | (value >> 8)).toBe(checksum(data));
  });
  fc.assert(property, seeded);
});

it('copies exactly the range that it is given, also within one buffer', () => {
  const property = fc.property(bytes(400, 400), fc.nat(5), fc.nat(5), fc.nat(390), (data, to, from, count) => {
    const frame = frameOf(data, 400);
    bulk.copy(frame, to, frame, from, count);
    const other = frameOf([], 400);
    bulk.copy(other, to, frameOf(data), from, count);
    expect([...frame.bytes]).toEqual([...data.slice().copyWithin(to, from, from + count)]);
    expect([...other.bytes]).toEqual([
      ...Buffer.alloc(to),
      ...data.subarray(from, from + count),
      ...Buffer.alloc(400 - to - count),
    ]);
  });
  fc.assert(property, { ...seeded, numRuns: 100 });
});

it('carries any MAC address through its two numbers', () => {
  const property = fc.property(bytes(6, 6), (address) => {
    const frame = frameOf([]);
    writeMac(frame, 6, macHi(address, 0), macLo(address, 0));
    expect(frame.bytes.subarray(6, 12)).toEqual(address);
    expect(formatSplitMac(macHi(address, 0), macLo(address, 0)).replaceAll(':', '')).toBe(
      Buffer.from(address).toString('hex'),
    );
  });
  fc.assert(property, seeded);
});

it('finds the tags, and tells a type from a length from neither', () => {
  const tags = fc.array(fc.tuple(fc.nat(0xffff), fc.constantFrom(0x8100, 0x88a8)), { maxLength: 3 });
  const field = fc.oneof(fc.nat(0x0700), fc.constantFrom(46, 47, 1500, 1501, 0x05ff, 0x0600));
  const property = fc.property(tags, field, fc.constantFrom(46, 1500), (list, value, payload) => {
    const plain = ethernet(station(1), station(2), value, Buffer.alloc(payload));
    const frame = frameOf(list.reduceRight((inner, [tag, type]) => tagged(inner, tag, type), plain));
    const offset = typeOffset(frame, frame.size - 4);
    const expected = value >= 0x0600 ? Format.EthernetII : value >= 3 && value <= payload ? Format.Llc : Format.Invalid;
    expect([offset, formatOf(frame, offset, frame.size - 4)]).toEqual([12 + 4 * list.length, expected]);
    expect(list.map((_, depth) => vlanId(frame, 12 + 4 * depth))).toEqual(list.map(([tag]) => tag % 4096));
  });
  fc.assert(property, seeded);
});

it('names every reason for a drop after its constant', () => {
  const constants = Array.from({ length: Drop.Count }, (_, reason) =>
    Drop[reason].replace(/^./, (first) => first.toLowerCase()),
  );
  expect(DROP_NAMES.split(' ')).toEqual(constants);
});
