import { parseAssignment, parseValue } from '../../scenario/overrides.js';
import { InputError } from '../../util/errors.js';

/** Reads each `PATH=A,B,C`. The values are those of a YAML list, so one may be `{a: 1, b: 2}` or `"a,b"`. */
export function parseVary(texts: readonly string[]): Record<string, unknown[]> {
  const vary = new Map<string, unknown[]>();
  for (const text of texts) {
    const [path, list] = parseAssignment(text, '--vary');
    if (vary.has(path)) throw new InputError(`--vary names ${path} twice: put all its values in one list`);
    const values = parseValue(`[${list}\n ]`, `--vary ${path}`) as unknown[];
    vary.set(path, values);
  }
  return Object.fromEntries(vary);
}

export function parseShard(text: string): [part: number, parts: number] {
  const match = /^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(text);
  if (!match) throw new InputError(`--shard takes a part and the number of parts, as in 2/8, not "${text}"`);
  return [Number(match[1]), Number(match[2])];
}
