import { formatMac, readMac } from '../addresses.js';
import { InputError } from '../errors.js';
import { suggestion } from '../nearest.js';
import { blaming } from '../scenario/check.js';
import { DEFAULTS } from '../scenario/defaults.js';
import type { NetworkSpec } from '../scenario/model.js';
import { leadingKey } from '../scenario/overrides.js';
import type { Expected } from '../scenario/schema/index.js';
import { isRecord } from '../scenario/source.js';
import { SECOND, nanoseconds, parseRate, parseSpan, splitQuantity } from '../units.js';
import type { ExpectationReport, Report } from './types.js';

/** Room for the last digit of a double, and far less than a nanosecond. */
const TOLERANCE = 1e-13;

export function checkExpectations(network: NetworkSpec, report: Report): ExpectationReport[] {
  const rate = network.links.at(0)?.rate ?? DEFAULTS.wire.rate;
  return Object.entries(network.expect).map(([path, expected]) =>
    blaming(network.refuse, ['expect', path], () => {
      const actual = valueAt(report, path);
      return { path, ok: holds(expected, actual, rate), actual, expected };
    }),
  );
}

export function needsEvents({ expect }: NetworkSpec): boolean {
  return Object.keys(expect).some((path) => /^events\b/i.test(path));
}

/** Follows a dotted path. `length` counts a list or the keys of a table. */
export function valueAt(report: Report, path: string): unknown {
  let value: unknown = report;
  const walked: string[] = [];
  for (let steps = path.normalize('NFC').split('.'); steps.length > 0;) {
    const holder = typeof value === 'object' && value !== null ? value : {};
    const found = leadingKey(holder, steps);
    const isLength = steps[0].toLowerCase() === 'length' && holder === value;
    if (!found && !isLength) throw new InputError(missing(holder, walked.join('.') || 'the report', steps[0]));
    const [key, taken] = found ?? ['length', 1];
    value = found ? (holder as Record<string, unknown>)[key] : Object.keys(holder).length;
    walked.push(key);
    steps = steps.slice(taken);
  }
  return value;
}

function missing(holder: object, place: string, key: string): string {
  const hint = Array.isArray(holder) ? `: it is a list of ${holder.length}` : suggestion(key, Object.keys(holder));
  return `this path does not exist: ${place} has no "${key}"${hint}`;
}

function holds(expected: Expected, actual: unknown, rate: number): boolean {
  if (!isRecord(expected)) return matches(expected, actual, rate);
  const min = expected.min === undefined ? -Infinity : amountOf(expected.min, rate);
  const max = expected.max === undefined ? Infinity : amountOf(expected.max, rate);
  if (min > max) throw new InputError('"min" is above "max"');
  if (actual !== null && typeof actual !== 'number') throw new InputError('a range needs a number, and this is none');
  return actual !== null && actual >= min - slack(actual) && actual <= max + slack(actual);
}

function matches(expected: unknown, actual: unknown, rate: number): boolean {
  if (typeof actual === 'number' && (typeof expected === 'number' || typeof expected === 'string')) {
    return Math.abs(amountOf(expected, rate) - actual) <= slack(actual);
  }
  if (typeof actual === 'string' && typeof expected === 'string') {
    const mac = readMac(expected);
    return (mac ? formatMac(mac) : expected.toLowerCase()) === actual.toLowerCase();
  }
  if (Array.isArray(expected) && Array.isArray(actual)) {
    return expected.length === actual.length && expected.every((item, index) => matches(item, actual[index], rate));
  }
  if (isRecord(expected) && isRecord(actual)) {
    return Object.entries(expected).every(([key, value]) => matches(value, actual[key], rate));
  }
  return typeof actual === 'boolean' ? String(actual) === String(expected).toLowerCase() : expected === actual;
}

function slack(value: number): number {
  return Math.abs(value) * TOLERANCE;
}

/** In the report's units: seconds, bits per second, and shares of 1. */
function amountOf(value: string | number, rate: number): number {
  const [amount, unit] = splitQuantity(value);
  if (unit === '') return amount;
  if (unit === '%') return amount / 100;
  return /ps$|\/s$/i.test(unit) ? parseRate(value) : nanoseconds(parseSpan(value), rate) / SECOND;
}
