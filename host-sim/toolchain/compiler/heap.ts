// What the analysis knows of the snapshot's objects: what each field and element can come to hold.
import { isArray, widthOf, type AnyArray, type Width } from './arrays.js';
import { COUNT, isWhole, whole, type Range } from './ranges.js';
import { Box, lookUp, type Snapshot } from './snapshot.js';
import { NEVER, join, joinAll, joinWidely, numbers, typeOf, type Type } from './types.js';

/** A step of a count is no more than this. */
const STEP = 2 ** 17;

/** Something that must be analysed again when what it has read grows. */
export interface Reader {
  isStale: boolean;
}

/** The type of a field, an array's elements, a parameter or a result. It only ever grows. */
export class Cell {
  type: Type = NEVER;
  private readonly readers = new Set<Reader>();
  private growths = 0;

  /** `patience` is how often it may grow before its range is widened. */
  constructor(private readonly patience: number) {}

  get isRead(): boolean {
    return this.readers.size > 0;
  }

  read(reader: Reader): Type {
    this.readers.add(reader);
    return this.type;
  }

  add(type: Type): void {
    const grown = (this.growths < this.patience ? join : joinWidely)(this.type, type);
    if (grown === this.type) return;
    this.type = grown;
    this.growths++;
    for (const reader of this.readers) reader.isStale = true;
  }
}

/** A field of all objects of one shape, or the elements of one array. The cell has what is written after start-up. */
export class Slot extends Cell {
  /** Those whose field the program touches. */
  readonly objects = new Set<object>();
  /** Whether it is ever written other than by an increment. A statistic is not, and gets 64 bits. */
  private isEverReset = false;

  constructor(readonly name: string) {
    super(3);
  }

  write(type: Type, isIncrement: boolean): void {
    this.isEverReset ||= !isIncrement;
    const [old, given] = [this.type.range, type.range];
    if (!old || !given || !isWhole(given) || !this.isEverReset) return this.add(type);
    const capped = (before: number, bound: number): number =>
      before === COUNT && bound <= COUNT + STEP ? Math.min(bound, COUNT) : bound;
    this.add({ ...type, range: whole(-capped(-old.low, -given.low), capped(old.high, given.high), given.zeros) });
  }
}

/** Objects of one shape have their fields at the same offsets. */
export class Shape {
  readonly slots = new Map<string, Slot>();

  slot(name: string): Slot {
    if (!this.slots.has(name)) this.slots.set(name, new Slot(name));
    return this.slots.get(name)!;
  }
}

export function rangeOfWidth({ bytes, isSigned }: Width): Range {
  const count = 2 ** (8 * bytes);
  return isSigned ? whole(-count / 2, count / 2 - 1) : whole(0, count - 1);
}

export class Heap {
  private readonly shapes = new Map<unknown, Shape>();
  private readonly elements = new Map<AnyArray, { slot: Slot; initial: Type }>();

  constructor(private readonly snapshot: Snapshot) {}

  shapeOf(object: object): Shape {
    const prototype: unknown = Object.getPrototypeOf(object);
    const isAlone = typeof object === 'function' || object instanceof Box || Array.isArray(object);
    const key = isAlone ? object : prototype === Object.prototype ? Object.keys(object).join() : prototype;
    if (!this.shapes.has(key)) this.shapes.set(key, new Shape());
    return this.shapes.get(key)!;
  }

  /** The objects in groups of one shape. */
  byShape(objects: readonly object[]): object[][] {
    const groups = new Map<Shape, object[]>();
    for (const object of objects)
      groups.set(this.shapeOf(object), [...(groups.get(this.shapeOf(object)) ?? []), object]);
    return [...groups.values()];
  }

  slotOf(object: object, name: string): Slot {
    const slot = this.shapeOf(object).slot(name);
    slot.objects.add(object);
    return slot;
  }

  /** As start-up left it. */
  initial(object: object, name: string): unknown {
    return lookUp(this.snapshot, object, name);
  }

  field(object: object, name: string, reader?: Reader): Type {
    const slot = this.slotOf(object, name);
    return join(typeOf(this.initial(object, name)), reader ? slot.read(reader) : slot.type);
  }

  /** For a plain array or a Float64Array. */
  elementSlot(array: AnyArray): Slot {
    if (!this.elements.has(array)) {
      this.elements.set(array, {
        slot: new Slot('element'),
        initial: joinAll([...new Set<unknown>(array)].map(typeOf)),
      });
    }
    return this.elements.get(array)!.slot;
  }

  element(array: object, reader?: Reader): Type {
    const width = widthOf(array);
    if (width || !isArray(array)) return width ? numbers(rangeOfWidth(width)) : NEVER;
    const slot = this.elementSlot(array);
    return join(this.elements.get(array)!.initial, reader ? slot.read(reader) : slot.type);
  }
}
