// Reads and writes of fields, elements and views, as C. Each gives statements, with the checks that it needs.
import { isArray, type AnyArray, type ViewAccess } from './arrays.js';
import type { Value, Values } from './c-values.js';
import { rangeOfWidth, type Heap } from './heap.js';
import type { Layout, Stored } from './layout.js';
import { isWhole, isWithin, whole } from './ranges.js';
import { Refusal } from './sources.js';
import { BYTES, storageOfWidth } from './storage.js';
import { constantOf, isNever, isObject, joinAll, numbers, objectsIn, oneOf, type Type } from './types.js';

/** Gives the statement that takes a result. */
export type Assign = (value: Value) => string;

/** One way that a statement can go, and the objects for which it does. */
interface Case {
  readonly objects: readonly object[];
  readonly code: string;
}

export class Memory {
  constructor(
    private readonly values: Values,
    private readonly layout: Layout,
    private readonly heap: Heap,
  ) {}

  /** A C condition: whether the value is one of these objects. */
  isAmong({ code, type }: Value, objects: readonly object[]): string {
    return `(${objects.map((object) => `${code} == ${this.values.literal(object, type)}`).join(' || ')})`;
  }

  /** JavaScript would throw on null, so the program stops. */
  notNull({ code, type }: Value): string {
    return [...type.values].every(isObject) && !type.range ? '' : `CHECK(${code} != STATE); `;
  }

  get(owner: Value, name: string, result: Type, assign: Assign): string {
    if (constantOf(result)) return this.notNull(owner) + assign({ code: '', type: result });
    return this.byShape(owner, (objects, at) => {
      const type = joinAll(objects.map((object) => this.heap.field(object, name)));
      if (constantOf(type)) return assign({ code: '', type });
      if (ArrayBuffer.isView(objects[0]) || isArray(objects[0])) {
        if (name !== 'length') throw new Refusal(`an array's \`${name}\` is not supported`, this.values.at);
        return assign({ code: `(i32)${this.lengthOf(objects, at, BYTES[this.elementsOf(objects).storage])}`, type });
      }
      const slot = this.heap.slotOf(objects[0], name);
      const { addresses, fields } = this.layout;
      const distances = new Set(
        objects.map((object) => addresses.get(this.heap.initial(object, name) as object)! - addresses.get(object)!),
      );
      const [distance] = distances;
      if (isNever(slot.type) && distances.size === 1 && !Number.isNaN(distance))
        return assign({ code: `(${at} + ${distance})`, type });
      const field = fields.get(slot)!;
      return assign(this.load(`${at} + ${field.offset}`, field, type));
    });
  }

  set(owner: Value, name: string, value: Value): string {
    return this.byShape(owner, ([object], at) => {
      const field = this.layout.fields.get(this.heap.slotOf(object, name));
      return field ? this.store(`${at} + ${field.offset}`, field, value) : '';
    });
  }

  getAt(array: Value, index: Value, result: Type, assign: Assign): string {
    const { check, address, elements } = this.element(array, index);
    return check + assign(this.load(address, elements, result));
  }

  setAt(array: Value, index: Value, value: Value): string {
    const { check, address, elements } = this.element(array, index);
    if (BYTES[elements.storage] === 8 || elements.storage === 'ref') {
      const isFloat64 = objectsIn(array.type)[0] instanceof Float64Array;
      return check + this.store(address, elements, isFloat64 ? this.values.number(value) : value);
    }
    return `${check}AT(${elements.storage}, ${address}) = ${this.values.int32(value)};`;
  }

  /** A method of DataView. Its bytes need not be aligned. */
  view(view: Value, access: ViewAccess, [offset, ...rest]: readonly Value[], assign: Assign): string {
    const result = numbers(rangeOfWidth(access));
    const objects = objectsIn(view.type) as DataView[];
    const { check, index } = this.index(objects, view.code, offset, 1, access.bytes);
    const order = rest.at(access.isWrite ? 1 : 0);
    const isSwapped = access.bytes > 1 && !(order && constantOf(order.type)!.value);
    const swap = (code: string): string => (isSwapped ? `__builtin_bswap${8 * access.bytes}(${code})` : code);
    const place = `UNALIGNED(${storageOfWidth(access)}, ${view.code} + ${index})`;
    if (access.isWrite) return `${check}${place} = ${swap(this.values.int32(rest[0]))};`;
    return (
      check +
      assign({ code: `(${this.values.representation(result)})(${storageOfWidth(access)})${swap(place)}`, type: result })
    );
  }

  /** Objects never move, so their addresses tell their shapes apart. */
  private byShape(owner: Value, write: (objects: object[], at: string) => string): string {
    const groups = this.heap.byShape(objectsIn(owner.type)).sort((a, b) => a.length - b.length);
    const cases = groups.map((objects): Case => ({
      objects,
      code: write(objects, this.values.convert(owner, oneOf(objects))),
    }));
    const last = cases.pop()!;
    const tests = cases
      .filter(({ code }) => code !== last.code)
      .map(({ objects, code }) => `if ${this.isAmong(owner, objects)} { ${code} } else `);
    return this.notNull(owner) + (tests.length > 0 ? `${tests.join('')}{ ${last.code} }` : last.code);
  }

  private load(address: string, { storage, type: held }: Stored, type: Type): Value {
    const raw =
      storage === 'ref'
        ? `(STATE + AT(u16, ${address}))`
        : `(${this.values.representation(held)})AT(${storage}, ${address})`;
    return { code: this.values.convert({ code: raw, type: held }, type), type };
  }

  /** A count is checked against the range that the analysis has assumed for it. */
  private store(address: string, { storage, type }: Stored, value: Value): string {
    const code = this.values.convert(value, type);
    if (storage === 'ref') return `AT(u16, ${address}) = ${code} - STATE;`;
    const [given, held] = [value.type.range, type.range];
    const limits =
      !given || !held || BYTES[storage] === 8
        ? []
        : [given.low < held.low && `>= ${held.low}`, given.high > held.high && `<= ${held.high}`];
    return `${limits.map((limit) => (limit ? `CHECK(${value.code} ${limit}); ` : '')).join('')}AT(${storage}, ${address}) = ${code};`;
  }

  private elementsOf(arrays: readonly object[]): Stored {
    const all = arrays.map((array) => this.layout.arrays.get(array as AnyArray) ?? this.unindexed(array));
    if (all.some(({ storage }) => storage !== all[0].storage))
      throw new Refusal('arrays of different kinds meet here', this.values.at);
    return { storage: all[0].storage, type: joinAll(all.map(({ type }) => type)) };
  }

  /** An array of which only the length is read. */
  private unindexed(array: object): Stored {
    const bytes = array instanceof Float64Array ? 1 : ((array as Uint8Array).BYTES_PER_ELEMENT ?? 1);
    return { storage: storageOfWidth({ bytes: bytes as 1, isSigned: false }), type: this.heap.element(array) };
  }

  private element(array: Value, at: Value): { check: string; address: string; elements: Stored } {
    const arrays = objectsIn(array.type);
    const elements = this.elementsOf(arrays);
    const size = BYTES[elements.storage];
    const base = this.values.convert(array, oneOf(arrays));
    const { check, index } = this.index(arrays, base, at, size, 1);
    return { check: this.notNull(array) + check, address: `${base} + ${size} * ${index}`, elements };
  }

  /** JavaScript would give undefined outside an array, so the program stops. `count` elements must be inside. */
  private index(
    arrays: readonly object[],
    base: string,
    at: Value,
    size: number,
    count: number,
  ): { check: string; index: string } {
    const { code, type } = this.values.number(at);
    const index = isWhole(type.range!) ? code : `to_index(${code})`;
    const shortest = Math.min(...arrays.map(lengthOf));
    if (isWithin(type.range!, whole(0, shortest - count))) return { check: '', index };
    const unsigned = this.values.representation(type) === 'i32' ? 'u32' : 'u64';
    const length = this.lengthOf(arrays, base, size);
    const fits = shortest >= count ? '' : ` && ${length} >= ${count}`;
    return { check: `CHECK((${unsigned})${index} <= (u32)(${length} - ${count})${fits}); `, index: `(u32)${index}` };
  }

  private lengthOf(arrays: readonly object[], base: string, size: number): string {
    const lengths = new Set(arrays.map(lengthOf));
    if (lengths.size === 1) return String([...lengths][0]);
    if (arrays.some((array) => ArrayBuffer.isView(array) && array.byteLength < array.buffer.byteLength))
      throw new Refusal('parts of buffers with different lengths meet here', this.values.at);
    return `(BYTE_LENGTH(${base}) / ${size})`;
  }
}

const lengthOf = (array: object): number => (array instanceof DataView ? array.byteLength : (array as AnyArray).length);
