// The fourth pass: gives every object that the program needs its place in one block of memory, the state.
import { isArray, widthOf, type AnyArray } from './arrays.js';
import type { Heap, Slot } from './heap.js';
import type { Place } from './ir.js';
import { stepsOf, type Program, type Step } from './program.js';
import { Refusal } from './sources.js';
import { BYTES, representationOf, storageOf, storageOfWidth, type Storage } from './storage.js';
import { constantOf, joinAll, objectsIn, type Type } from './types.js';

/** Offset 0 is null. */
const FIRST_ADDRESS = 4;
/** An array's length in bytes stands before it. */
export const LENGTH_SIZE = 4;

export interface Stored {
  readonly storage: Storage;
  readonly type: Type;
}

export interface Field extends Stored {
  readonly offset: number;
}

export interface Layout {
  readonly size: number;
  /** Of every object. One that has nothing to store has an odd address, and takes no room. */
  readonly addresses: ReadonlyMap<object, number>;
  /** The fields that are not constants. */
  readonly fields: ReadonlyMap<Slot, Field>;
  readonly arrays: ReadonlyMap<AnyArray, Stored>;
}

const alignUp = (offset: number, size: number): number => Math.ceil(offset / size) * size;

/** Views of one buffer share their memory. The elements of a Float64Array may be held as integers, so it has its own. */
const memoryOf = (object: object): object =>
  ArrayBuffer.isView(object) && !(object instanceof Float64Array) ? object.buffer : object;

function stored(type: Type, at: Place): Stored {
  const storage = storageOf(type);
  if (!storage) throw new Refusal('it stores values of different kinds in one place', at);
  return { storage, type };
}

class Planner {
  readonly fields = new Map<Slot, Field>();
  readonly arrays = new Map<AnyArray, Stored>();
  readonly addresses = new Map<object, number>();
  size = FIRST_ADDRESS;
  /** How many instructions name each object. */
  private readonly uses = new Map<object, number>();
  private readonly slots = new Map<Slot, Stored>();
  private readonly memories = new Map<object, number>();

  constructor(private readonly heap: Heap) {}

  note({ instruction, operands, result }: Step): void {
    const { heap } = this;
    for (const object of [...operands, result].flatMap(objectsIn))
      this.uses.set(object, (this.uses.get(object) ?? 0) + 1);
    if (instruction.op === 'get' || instruction.op === 'set') {
      for (const group of heap.byShape(objectsIn(operands[0]))) {
        if (isArray(group[0]) || ArrayBuffer.isView(group[0])) continue;
        const typeIn = (objects: Iterable<object>): Type =>
          joinAll([...objects].map((object) => heap.field(object, instruction.name)));
        const slot = heap.slotOf(group[0], instruction.name);
        if (!constantOf(typeIn(group))) this.slots.set(slot, stored(typeIn(slot.objects), instruction.at));
      }
    } else if (instruction.op === 'getAt' || instruction.op === 'setAt') {
      for (const array of objectsIn(operands[0]) as AnyArray[])
        this.arrays.set(array, this.elementsOf(array, instruction.at));
    }
  }

  /** The objects that are used most for their size come first, where the shortest instructions reach them. */
  place(): void {
    const { heap, uses } = this;
    for (const { type } of [...this.slots.values(), ...this.arrays.values()]) {
      for (const object of objectsIn(type)) uses.set(object, uses.get(object) ?? 0);
    }
    const objects = [...uses.keys()];
    for (const [object] of heap.byShape(objects)) this.placeFields([...heap.shapeOf(object).slots.values()]);
    const owned = new Set(objects.flatMap((object) => this.buffersOf(object)));
    const weight = (object: object): number =>
      uses.get(object)! /
      this.buffersOf(object).reduce((sum, buffer) => sum + buffer.byteLength, 1 + this.sizeOf(object));
    const order = objects
      .filter((object) => !owned.has(memoryOf(object) as ArrayBuffer))
      .sort((a, b) => weight(b) - weight(a));
    // A buffer follows the object that refers to it, so that its address is a constant distance away.
    for (const object of order)
      [memoryOf(object), ...this.buffersOf(object)].forEach((memory) => this.allocate(memory));
    objects.forEach((object, index) => {
      const start = this.memories.get(memoryOf(object));
      this.addresses.set(
        object,
        start === undefined
          ? 2 * index + 1
          : start + (memoryOf(object) === object ? 0 : (object as DataView).byteOffset),
      );
    });
  }

  /** Numbers take 64 bits in any array but a typed one of integers, so that one function can serve several arrays. */
  private elementsOf(array: AnyArray, at: Place): Stored {
    const type = this.heap.element(array);
    const width = widthOf(array);
    if (width) return { storage: storageOfWidth(width), type };
    return representationOf(type) === 'i32' ? { storage: 'i64', type } : stored(type, at);
  }

  private placeFields(all: readonly Slot[]): void {
    const slots = all.filter((slot) => this.slots.has(slot));
    const bytesOf = (slot: Slot): number => BYTES[this.slots.get(slot)!.storage];
    let offset = 0;
    for (const slot of slots.sort((a, b) => bytesOf(a) - bytesOf(b))) {
      offset = alignUp(offset, Math.min(4, bytesOf(slot)));
      this.fields.set(slot, { ...this.slots.get(slot)!, offset });
      offset += bytesOf(slot);
    }
  }

  private fieldsOf(object: object): [Slot, Field][] {
    return [...this.heap.shapeOf(object).slots.values()].flatMap((slot) =>
      this.fields.has(slot) ? [[slot, this.fields.get(slot)!]] : [],
    );
  }

  private buffersOf(object: object): ArrayBuffer[] {
    const values = this.fieldsOf(object)
      .filter(([slot]) => slot.objects.has(object))
      .map(([{ name }]) => this.heap.initial(object, name));
    const memories = values.filter((value) => ArrayBuffer.isView(value)).map(memoryOf);
    return [...new Set(memories.filter((memory) => memory instanceof ArrayBuffer))];
  }

  private sizeOf(object: object): number {
    const memory = memoryOf(object);
    if (memory instanceof ArrayBuffer) return memory.byteLength;
    if (isArray(memory)) return memory.length * BYTES[this.arrays.get(memory)?.storage ?? 'u8'];
    return Math.max(0, ...this.fieldsOf(object).map(([, { offset, storage }]) => offset + BYTES[storage]));
  }

  private allocate(memory: object): void {
    const hasLength = memory instanceof ArrayBuffer || isArray(memory);
    const size = this.sizeOf(memory);
    if (this.memories.has(memory) || (!hasLength && size === 0)) return;
    const start = this.size + (hasLength ? LENGTH_SIZE : 0);
    this.memories.set(memory, start);
    this.size = alignUp(start + size, 4);
  }
}

export function layOut({ instances, heap }: Program): Layout {
  const planner = new Planner(heap);
  for (const step of instances.flatMap(stepsOf)) planner.note(step);
  planner.place();
  const { size, addresses, fields, arrays } = planner;
  return { size, addresses, fields, arrays };
}
