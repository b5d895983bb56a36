import type { Program } from 'acorn';
import { propertyName, visit } from './syntax.js';

/** Members and option names of Espruino's own objects. A test holds this to boards/espruino.d.ts. */
const ESPRUINO_NAMES = `
  CRC32 sum mapInPlace toString toFlatString toUint8Array getErrorFlags kickWatchdog srand hwRand memory env BOARD VERSION
  toArrayBuffer getAddressOf nativeCall EXPTR watches timers cb ptr interval readJSON
  set reset read write mode toggle pulse watch setup unsetup send flush available inject print println setConsole
  on emit removeListener removeAllListeners log of
  baud sck miso mosi order bits tx rx ck cts bytesize parity stopbits flow errors path
  repeat edge debounce irq hispeed data count time lastTime state pin add type value usage free total blocksize`;

/** The types that the linter lets the firmware use. */
const BUILT_IN = [
  ...[Object, Function, Array, String, Number, Boolean, Error, ArrayBuffer, DataView, Uint8Array],
  Object.getPrototypeOf(Uint8Array) as typeof Object,
].flatMap((type): object[] => [type, type.prototype as object]);

/** Names that belong to JavaScript or to Espruino, even where the firmware uses them for something of its own. */
export const OUTSIDE_NAMES: ReadonlySet<string> = new Set([
  ...ESPRUINO_NAMES.trim().split(/\s+/),
  // Strings on Espruino have no `link`, and the firmware has many.
  ...[...BUILT_IN, Math, JSON]
    .flatMap((object) => Object.getOwnPropertyNames(object))
    .filter((name) => name !== 'link'),
]);

/** Whose a module is. It decides what the module tells about the names in it. */
export type Owner = 'firmware' | 'boards' | 'user';

/**
 * The property names that a module speaks for. The firmware touches only its own objects and JavaScript's. An adapter
 * touches Espruino's too, so only what its classes define counts. A user's string may become a key, so it counts.
 */
export function namesIn(program: Program, owner: Owner): string[] {
  const names: string[] = [];
  visit(program, (node) => {
    const isMember =
      node.type === 'MethodDefinition' || (node.type === 'MemberExpression' && node.object.type === 'ThisExpression');
    const name = owner === 'boards' && !isMember ? undefined : propertyName(node);
    if (name !== undefined) names.push(name);
    else if (owner === 'user' && node.type === 'Literal' && typeof node.value === 'string') names.push(node.value);
  });
  return names;
}

const LETTERS = [...'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_$'];
const SHORT_NAMES = [...LETTERS, ...LETTERS.flatMap((first) => LETTERS.map((second) => first + second))];
const KEYWORDS = ['do', 'if', 'in', 'of'];

/** A short name for each of the `own` properties in a program, the shortest for the most used. */
export function shortNames(program: Program, own: ReadonlySet<string>, kept: ReadonlySet<string>): Map<string, string> {
  const uses = new Map<string, number>();
  visit(program, (node) => {
    const name = propertyName(node);
    if (name !== undefined) uses.set(name, (uses.get(name) ?? 0) + 1);
  });
  const free = SHORT_NAMES.filter((name) => !uses.has(name) && !kept.has(name) && !KEYWORDS.includes(name));
  const ranked = [...uses].filter(([name]) => own.has(name)).sort((a, b) => b[1] - a[1]);
  return new Map(ranked.map(([name], rank) => [name, free[rank]]));
}
