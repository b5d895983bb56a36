// What the compiler knows of JavaScript's arrays and views.

/** A whole number in memory. */
export interface Width {
  readonly bytes: 1 | 2 | 4 | 8;
  readonly isSigned: boolean;
}

const WIDTHS: Readonly<Record<string, Width>> = {
  Int8: { bytes: 1, isSigned: true },
  Uint8: { bytes: 1, isSigned: false },
  Int16: { bytes: 2, isSigned: true },
  Uint16: { bytes: 2, isSigned: false },
  Int32: { bytes: 4, isSigned: true },
  Uint32: { bytes: 4, isSigned: false },
};

export type AnyArray = unknown[] | Uint8Array;

export const isArray = (value: unknown): value is AnyArray =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));

/** Of the elements of a typed array of integers. Undefined for anything else. */
export function widthOf(value: unknown): Width | undefined {
  return ArrayBuffer.isView(value) ? WIDTHS[value.constructor.name.replace('Array', '')] : undefined;
}

export interface ViewAccess extends Width {
  readonly isWrite: boolean;
}

/** DataView's methods for integers. */
export const VIEW_METHODS: ReadonlyMap<unknown, ViewAccess> = new Map(
  Object.entries(WIDTHS).flatMap(([name, width]) =>
    ['get', 'set'].map((verb) => [Reflect.get(DataView.prototype, verb + name), { ...width, isWrite: verb === 'set' }]),
  ),
);
