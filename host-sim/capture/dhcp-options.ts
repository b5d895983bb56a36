import type { HeaderReader } from './header-reader.js';

/** Offsets from the start of the message. */
const FILE = { name: 'the "file" field', start: 108, end: 236, overloadBit: 1 };
const SNAME = { name: 'the "sname" field', start: 44, end: 108, overloadBit: 2 };
/** No UDP datagram is longer, whatever the frame's length. */
const LONGEST_MESSAGE = 0xffff;

const enum Code {
  Pad = 0,
  Overload = 52,
  End = 255,
}

/** One instance of an option, and where its value is in the frame. */
export interface OptionPart {
  readonly code: number;
  readonly offset: number;
  readonly value: Uint8Array;
}

/**
 * The options of the message at `start`; the reader stands behind its cookie. Option 52 lends `file` and `sname` to
 * further options, which come in that order (RFC 2131 4.1).
 */
export function findOptions(reader: HeaderReader, start: number): OptionPart[] {
  const parts = partsIn(reader, reader.offset, Math.min(reader.end, start + LONGEST_MESSAGE), 'the message');
  const overload = parts.find(({ code }) => code === Code.Overload)?.value.at(0) ?? 0;
  for (const field of [FILE, SNAME]) {
    if (overload & field.overloadBit)
      parts.push(...partsIn(reader, start + field.start, start + field.end, field.name));
  }
  return parts;
}

/** The instances of an option are pieces of one value (RFC 3396). */
export function joinOption(parts: readonly OptionPart[], code: number): Uint8Array {
  return Uint8Array.from(parts.flatMap((part) => (part.code === code ? [...part.value] : [])));
}

function partsIn(reader: HeaderReader, start: number, end: number, place: string): OptionPart[] {
  const { bytes } = reader;
  const parts: OptionPart[] = [];
  let at = start;
  while (at < end && bytes[at] !== Code.End) {
    const code = bytes[at++];
    if (code === Code.Pad) continue;
    const offset = Math.min(at + 1, end);
    at = at < end ? offset + bytes[at] : Infinity;
    if (at > end) reader.complain(`DHCP option ${code} runs past the end of ${place}`);
    parts.push({ code, offset, value: bytes.subarray(offset, Math.min(at, end)) });
  }
  return parts;
}
