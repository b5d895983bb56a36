// JavaScript's methods of arrays, as far as the firmware uses them after start-up. The compiler takes these in their place.

interface Indexed<Item> {
  readonly length: number;
  [index: number]: Item;
}

export function indexOf<Item>(this: Indexed<Item>, item: Item): number {
  for (let i = 0; i < this.length; i++) if (this[i] === item) return i;
  return -1;
}

export function fill<Item>(this: Indexed<Item>, item: Item, start?: number, end?: number): Indexed<Item> {
  const last = end === undefined ? this.length : end;
  for (let i = start || 0; i < last; i++) this[i] = item;
  return this;
}

export function set(this: Indexed<number>, items: ArrayLike<number>, offset?: number): void {
  for (let i = 0; i < items.length; i++) this[(offset || 0) + i] = items[i];
}
