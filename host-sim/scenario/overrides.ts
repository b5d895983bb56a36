import { InputError } from '../util/errors.js';
import { isRecord } from '../util/records.js';
import { sourceFromText, type Path, type Source } from './source.js';

/** Path → value, as `--set` gives them. */
export type Overrides = Readonly<Record<string, unknown>>;

/** Reads a value from the command line as a scenario would. */
export function parseValue(text: string, option: string): unknown {
  try {
    return (sourceFromText(`value: ${text}`, option).data as { value: unknown }).value;
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason, { file: option }) : error;
  }
}

export function parseAssignment(text: string, option: string): [path: string, value: string] {
  const match = /^([^=]+)=(.*)$/s.exec(text);
  if (!match) throw new InputError(`${option} takes PATH=VALUE, as in traffic.0.size=128, not "${text}"`);
  return [match[1].trim(), match[2]];
}

/** The key of `record` that the steps begin with, and how many of them it takes: a key may hold dots. */
export function leadingKey(record: object, steps: readonly string[]): [key: string, taken: number] | undefined {
  const candidates = steps.map((_, index) => steps.slice(0, steps.length - index));
  const exact = candidates.find((part) => Object.hasOwn(record, part.join('.')));
  if (exact) return [exact.join('.'), exact.length];
  const keys = Object.keys(record);
  for (const part of candidates) {
    const key = keys.find((name) => name.toLowerCase() === part.join('.').toLowerCase());
    if (key !== undefined) return [key, part.length];
  }
  return undefined;
}

/** A copy of the source with the values put in. An error in one of them is blamed on the option, not on the file. */
export function withOverrides(source: Source, overrides: Overrides, flag = '--set'): Source {
  const entries = Object.entries(overrides);
  if (entries.length === 0) return source;
  const data: unknown = JSON.parse(JSON.stringify(source.data));
  const changed = entries.map(([path, value]) => {
    const option = `${flag} ${path}`;
    return { option, path: assign(data, path.normalize('NFC').split('.'), value, option) };
  });
  const isInside = (inner: Path, outer: Path): boolean =>
    outer.every((step, index) => String(inner[index]).toLowerCase() === String(step).toLowerCase());
  return {
    data,
    file: source.file,
    locate(path) {
      const change = changed.findLast((candidate) => isInside(path, candidate.path));
      return change ? { file: `${source.file} with ${change.option}` } : source.locate(path);
    },
  };
}

/** Sets the value at `path`. Returns the path of the outermost value that it replaced or created. */
function assign(root: unknown, path: readonly string[], value: unknown, option: string): Path {
  const walked: string[] = [];
  let created: Path | undefined;
  let holder = root;
  for (let steps = path; ;) {
    const [key, taken] = nextKey(holder, steps, walked, option);
    const container = holder as Record<string, unknown>;
    walked.push(key);
    steps = steps.slice(taken);
    if (steps.length === 0) {
      container[key] = value;
      return created ?? walked;
    }
    // `stp: true` may become `stp: {hello: 1s}`.
    if (!Object.hasOwn(container, key) || container[key] === null || typeof container[key] === 'boolean') {
      container[key] = steps[0] === '0' ? [] : {};
      created ??= [...walked];
    }
    holder = container[key];
  }
}

function nextKey(holder: unknown, steps: readonly string[], walked: Path, option: string): [string, number] {
  const fail = (reason: string): never => {
    throw new InputError(reason, { file: option });
  };
  const place = walked.join('.') || 'the scenario';
  if (steps[0] === '' || steps[0] === '__proto__') return fail(`"${steps[0]}" cannot be part of a path`);
  const indexed = /^(.+)\[(\d+)\]$/.exec(steps[0]);
  if (indexed && isRecord(holder) && Array.isArray(holder[indexed[1]])) {
    return fail(`an item of a list is written ${indexed[1]}.${indexed[2]}, without brackets`);
  }
  if (Array.isArray(holder)) {
    if (/^\d+$/.test(steps[0]) && Number(steps[0]) <= holder.length) return [String(Number(steps[0])), 1];
    return fail(`${place} is a list of ${holder.length}, counted from 0, and has no item "${steps[0]}"`);
  }
  if (!isRecord(holder)) return fail(`${place} is a single value and has no "${steps[0]}"`);
  if (place.toLowerCase() === 'expect') return [steps.join('.'), steps.length];
  return leadingKey(holder, steps) ?? [steps[0], 1];
}
