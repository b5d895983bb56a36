import { BufferReader } from 'typed-binary';
import { FIELDS, LAYER_TITLES, SIZES, type Header, type LayoutName } from './layouts.js';

/** A header that was found in a frame. */
export interface Placed {
  readonly name: LayoutName;
  readonly offset: number;
  readonly values: Readonly<Record<string, unknown>>;
}

/** A field that no layout can hold, as its size varies. It is spelled only if someone asks. */
export interface LooseField {
  readonly layer: LayoutName;
  readonly name: string;
  readonly offset: number;
  readonly size: number;
  readonly spell: () => string;
}

/** Making a reader costs as much as reading a frame, so the frames of one buffer share one. */
const readers = new WeakMap<ArrayBufferLike, BufferReader>();

/** Takes one header after another from a frame, and never reads past its end. */
export class HeaderReader {
  offset = 0;
  /** Where the innermost packet ends, as far as it was captured. */
  end: number;
  /** The first thing that was found wrong. */
  problem: string | null = null;
  readonly headers: Placed[] = [];
  readonly looseFields: LooseField[] = [];
  private readonly reader: BufferReader;

  constructor(readonly bytes: Uint8Array) {
    this.end = bytes.length;
    let reader = readers.get(bytes.buffer);
    if (!reader) readers.set(bytes.buffer, (reader = new BufferReader(bytes.buffer, { endianness: 'big' })));
    this.reader = reader;
  }

  /** `what` names it for the case that it is cut short, where "header" would be the wrong word. */
  take<Name extends LayoutName>(name: Name, what?: string): Header<Name> | null {
    if (this.offset + SIZES[name] > this.end)
      return this.complain(`cut short in ${what ?? `the ${LAYER_TITLES[name]} header`}`);
    const values: Record<string, unknown> = {};
    this.reader.seekTo(this.bytes.byteOffset + this.offset);
    for (const [key, schema] of FIELDS[name]) values[key] = schema.read(this.reader);
    this.headers.push({ name, offset: this.offset, values });
    this.offset += SIZES[name];
    return values as Header<Name>;
  }

  /** Reads a value that the caller knows to lie inside the frame. */
  valueAt<Value>(offset: number, schema: { read(input: BufferReader): Value }): Value {
    this.reader.seekTo(this.bytes.byteOffset + offset);
    return schema.read(this.reader);
  }

  addField(layer: LayoutName, name: string, offset: number, size: number, spell: () => string): void {
    this.looseFields.push({ layer, name, offset, size, spell });
  }

  /** Gives null, for a parser to return in place of what it could not read. */
  complain(problem: string): null {
    this.problem ??= problem;
    return null;
  }

  limit(end: number): void {
    this.end = Math.min(this.end, end);
  }
}
