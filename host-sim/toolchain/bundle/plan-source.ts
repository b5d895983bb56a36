import type { Plan } from '../../../firmware/core/assemble.js';
import * as parts from '../../../firmware/parts.js';

/** Goes at the top of an entry that uses `planSource`. */
export const PARTS_IMPORT = `import * as parts from 'firmware/parts.js';`;

/** Stands in a plan for a value that only the board can work out. */
export class Expression {
  constructor(readonly source: string) {}
}

const PARTS = new Map<unknown, string>(Object.entries(parts).map(([name, part]) => [part, `parts.${name}`]));

/** Plain data as an expression. `others` has the source of classes that are not in firmware/parts.ts, and of any object. */
export function valueSource(value: unknown, others?: ReadonlyMap<unknown, string>): string {
  const spell = (inner: unknown): string => valueSource(inner, others);
  if (value instanceof Expression) return value.source;
  const source = others?.get(value) ?? PARTS.get(value);
  if (source) return source;
  // A plugin brings its own text.
  if (typeof value === 'function' && 'source' in value) return String(value.source);
  if (typeof value === 'function') throw new Error(`${value.name} is in a plan but not in firmware/parts.ts`);
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(spell).join(',')}]`;
  if (Object.getPrototypeOf(value) !== Object.prototype) throw new Error('the settings in a plan must be plain data');
  const entries = Object.entries(value).filter(([, inner]) => inner !== undefined);
  return `{${entries.map(([key, inner]) => `${JSON.stringify(key)}:${spell(inner)}`).join(',')}}`;
}

/** A plan as an expression, for an entry that begins with `PARTS_IMPORT`. */
export function planSource(plan: Plan, others?: ReadonlyMap<unknown, string>): string {
  const { capacity, ports, node, services } = plan;
  return valueSource({ capacity, ports, node, services }, others);
}
