// What Node has and Espruino 2v29 lacks. A test asks the real interpreter about each.

const words = (text: string): string[] => text.trim().split(/\s+/);

export const MISSING_GLOBALS = new Set(
  words(`Map Set WeakMap WeakSet WeakRef Symbol BigInt BigInt64Array BigUint64Array RangeError Proxy Reflect Intl
    Buffer TextEncoder TextDecoder structuredClone queueMicrotask setImmediate`),
);

const STATICS = {
  Object: 'freeze seal is hasOwn isFrozen isSealed preventExtensions',
  Array: 'from of',
  Uint8Array: 'from of',
  String: 'fromCodePoint raw',
  Number: 'isFinite isInteger isNaN isSafeInteger parseFloat parseInt MAX_SAFE_INTEGER MIN_SAFE_INTEGER EPSILON',
  Math: 'acosh asinh atanh cbrt clz32 cosh expm1 fround hypot imul log10 log1p log2 sinh tanh trunc',
  Promise: 'allSettled any race',
};

export const MISSING_STATICS = new Set(
  Object.entries(STATICS).flatMap(([owner, names]) => words(names).map((name) => `${owner}.${name}`)),
);

/** Of arrays and of strings. */
export const MISSING_METHODS = new Set(
  words(`at copyWithin findLast findLastIndex flat flatMap reduceRight toReversed toSorted toSpliced
    codePointAt localeCompare matchAll normalize search trimStart trimEnd trimLeft trimRight`),
);
