// Between the snapshot's objects and the bytes of the state, both ways.
import { isArray, widthOf } from './arrays.js';
import type { Heap } from './heap.js';
import { LENGTH_SIZE, type Layout, type Stored } from './layout.js';
import { BYTES, integerFor, valueFor, type Storage } from './storage.js';
import { isObject, objectsIn } from './types.js';

/** One field or element that has a place in the state. */
interface Entry extends Stored {
  readonly key: string | number;
  readonly address: number;
}

const isSigned = (storage: Storage): boolean => storage.startsWith('i');

export class State {
  constructor(
    readonly layout: Layout,
    private readonly heap: Heap,
  ) {}

  /** The bytes as start-up leaves them. */
  initial(): Buffer {
    const bytes = Buffer.alloc(this.layout.size);
    for (const [object, address] of this.layout.addresses) {
      if (ArrayBuffer.isView(object) && !(object instanceof Float64Array)) {
        bytes.set(new Uint8Array(object.buffer), address - object.byteOffset);
        bytes.writeUInt32LE(object.buffer.byteLength, address - object.byteOffset - LENGTH_SIZE);
        continue;
      }
      if (isArray(object))
        bytes.writeUInt32LE(
          object.length * BYTES[this.layout.arrays.get(object)?.storage ?? 'u8'],
          address - LENGTH_SIZE,
        );
      for (const entry of this.entriesOf(object)) this.write(bytes, entry, Reflect.get(object, entry.key));
    }
    return bytes;
  }

  /**
   * Gives `twin` the values that `root` has in the bytes. The two were made by the same start-up: `root` in the snapshot,
   * and `twin` on Node.
   */
  readInto(bytes: Buffer, root: object, twin: object): void {
    const twins = new Map([[root, twin]]);
    for (const [object, other] of twins) {
      if (ArrayBuffer.isView(object)) continue;
      for (const [key, value] of Object.entries(object)) {
        const counterpart: unknown = Reflect.get(other, key);
        if (isObject(value) && isObject(counterpart) && !twins.has(value)) twins.set(value, counterpart);
      }
    }
    for (const [object, other] of twins) {
      const address = this.layout.addresses.get(object);
      if (address === undefined) continue;
      if (ArrayBuffer.isView(other) && widthOf(other)) {
        new Uint8Array(other.buffer, other.byteOffset, other.byteLength).set(
          bytes.subarray(address, address + other.byteLength),
        );
      }
      for (const entry of this.entriesOf(object)) {
        const value = this.read(bytes, entry);
        if (!isObject(value) || twins.has(value))
          Reflect.set(other, entry.key, isObject(value) ? twins.get(value) : value);
      }
    }
  }

  private entriesOf(object: object): Entry[] {
    const { addresses, arrays, fields } = this.layout;
    const start = addresses.get(object)!;
    if (isArray(object)) {
      const elements = widthOf(object) ? undefined : arrays.get(object);
      return elements
        ? Array.from(object, (_, key) => ({ ...elements, key, address: start + key * BYTES[elements.storage] }))
        : [];
    }
    return [...this.heap.shapeOf(object).slots.values()].flatMap((slot) => {
      const field = slot.objects.has(object) && fields.get(slot);
      return field ? { ...field, key: slot.name, address: start + field.offset } : [];
    });
  }

  private write(bytes: Buffer, { address, storage, type }: Entry, value: unknown): void {
    if (storage === 'f64') return void bytes.writeDoubleLE(Number(value), address);
    const integer = isObject(value) ? BigInt(this.layout.addresses.get(value)!) : integerFor(value, type);
    if (storage === 'i64') bytes.writeBigInt64LE(integer, address);
    else bytes[isSigned(storage) ? 'writeIntLE' : 'writeUIntLE'](Number(integer), address, BYTES[storage]);
  }

  private read(bytes: Buffer, { address, storage, type }: Entry): unknown {
    if (storage === 'f64') return bytes.readDoubleLE(address);
    if (storage === 'i64') return valueFor(bytes.readBigInt64LE(address), type);
    const integer = bytes[isSigned(storage) ? 'readIntLE' : 'readUIntLE'](address, BYTES[storage]);
    if (storage !== 'ref' || integer === 0) return valueFor(BigInt(integer), type);
    return objectsIn(type).find((object) => this.layout.addresses.get(object) === integer);
  }
}

const LONGEST_RUN = 255;

/** Most of a state is zeros. It is packed as pairs of counts, of zeros to skip and of bytes that follow, up to two zeros. */
export function pack(bytes: Buffer): number[] {
  const packed: number[] = [];
  const end = bytes.findLastIndex((byte) => byte !== 0) + 1;
  for (let at = 0; at < end;) {
    let [zeros, count] = [0, 0];
    while (zeros < LONGEST_RUN && bytes[at + zeros] === 0) zeros++;
    at += zeros;
    while (count < LONGEST_RUN && bytes.subarray(at + count, at + count + (count ? 3 : 1)).some(Boolean)) count++;
    packed.push(zeros, count, ...bytes.subarray(at, (at += count)));
  }
  return [...packed, 0, 0];
}
