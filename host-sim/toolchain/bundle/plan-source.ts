import * as parts from '../../../firmware/parts.js';
import type { Part, Plan } from '../../../firmware/core/assemble.js';
import { CHIPS, CHIP_NAMES } from '../../scenario/schema/chips.js';

/** Goes at the top of an entry that uses `planSource`. */
export const PARTS_IMPORT = [
  `import * as parts from 'firmware/parts.js';`,
  ...CHIP_NAMES.map((chip) => `import { ${CHIPS[chip].driver.name} } from 'firmware/drivers/${chip}/driver.js';`),
].join('\n');

/** Stands in a plan for a value that only the board can work out. */
export class Expression {
  constructor(readonly source: string) {}
}

const PARTS = new Map<unknown, string>([
  ...Object.entries(parts).map(([name, part]) => [part, `parts.${name}`] as const),
  ...Object.values(CHIPS).map(({ driver }) => [driver, driver.name] as const),
]);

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

/**
 * Statements that do what `assemble` does, for one plan. They leave `runtime`, `layers`, `node` and `services`, and
 * port 0's lowest layer is `layer0_0`. Spelled
 * out, the start takes less of a board's stack, and the bundler can tell which object stands on which.
 */
export function assemblySource(
  plan: Plan,
  platform: string,
  hardware: readonly string[],
  others?: ReadonlyMap<unknown, string>,
): string {
  const create = ({ make, settings }: Part<never, unknown>, context: string, below: string): string =>
    `new ${valueSource(make, others)}(${context}, ${below}, ${valueSource(settings, others)})`;
  const layerNames = plan.ports.map(({ layers }, port) => layers.map((_, layer) => `layer${port}_${layer}`));
  const ports = plan.ports.flatMap(({ number, mac, rxFilter, layers }, port) => {
    const below = [hardware[port], ...layerNames[port]];
    const context = { runtime: new Expression('runtime'), number, mac, rxFilter, capacity: plan.capacity };
    return [
      `context${port} = ${valueSource(context, others)}`,
      ...layers.map((layer, index) => `${below[index + 1]} = ${create(layer, `context${port}`, below[index])}`),
    ];
  });
  const attachments = layerNames.map(
    (names, port) => `{ context: context${port}, port: ${names.at(-1) ?? hardware[port]} }`,
  );
  return `const ${[
    `runtime = new Runtime(${platform}, null)`,
    ...ports,
    `layers = [${layerNames.map((names) => `[${names.join()}]`).join()}]`,
    `node = ${create(plan.node, 'runtime', `[${attachments.join()}]`)}`,
    `services = [${plan.services.map((service) => create(service, 'runtime', 'node')).join()}]`,
  ].join(',\n')};`;
}
