import { existsSync } from 'node:fs';
import { join, sep } from 'node:path';
import type { OutputOptions, Plugin, RollupOptions } from 'rollup';
import type { CompressOptions, MinifyOptions } from 'terser';
import { InputError } from '../../util/errors.js';
import { packageRoot } from '../../util/node/package-root.js';
import { inlineAccessors } from './accessors.js';
import { dropMethods, dropUnusedMethods, lowerClasses } from './classes.js';
import { languageFaults } from './language.js';
import { OUTSIDE_NAMES, namesIn, shortNames, type Owner } from './properties.js';
import { repair } from './repairs.js';
import { parse } from './syntax.js';
import { dropUnsetFields } from './unset-fields.js';

export interface BundleOptions {
  /** Users' modules, by the name that the entry imports them under. Every property that one mentions keeps its name. */
  modules?: Readonly<Record<string, string>>;
  /** More properties that keep their names: any that the entry prints as JSON or reaches through a string. */
  keep?: readonly string[];
  /** The global variable that gets the entry's exports. */
  name?: string;
  /** Leaves out methods that nothing calls and fields that nothing sets. Not for a bundle that is called through `names`. */
  prune?: boolean;
  /** More methods to leave out, as `Class.method`: unused ones that share their name with something that is used. */
  without?: readonly string[];
  /** The firmware will get no observer, so all tracing is left out. */
  untraced?: boolean;
  /** Is told which accessors had to stay calls. */
  onUninlined?: (names: readonly string[]) => void;
}

export interface Bundle {
  /** One minified IIFE in plain ASCII. */
  code: string;
  /** The short name of each mangled property. One that is absent has kept its name. */
  names: Map<string, string>;
}

const COMPILED = join(packageRoot, 'dist', 'espruino');
const ENTRY = '\0entry';
const USER = '\0user:';

function ownerOf(id: string): Owner | undefined {
  if (id.startsWith(USER)) return 'user';
  return (['firmware', 'boards'] as const).find((folder) => id.startsWith(join(COMPILED, folder) + sep));
}

/** Serves the entry and users' modules from memory, and `firmware/…` and `boards/…` as compiled for a board. */
function sources(entrySource: string, modules: Readonly<Record<string, string>>): Plugin {
  return {
    name: 'etherling-sources',
    resolveId(source) {
      if (source === ENTRY) return ENTRY;
      if (Object.hasOwn(modules, source)) return USER + source;
      if (!/^(firmware|boards)\//.test(source)) return null;
      const file = join(COMPILED, source);
      if (!existsSync(file)) throw new InputError(`${file} is missing: run \`npm run build\``);
      return file;
    },
    load: (id) => (id === ENTRY ? entrySource : id.startsWith(USER) ? modules[id.slice(USER.length)] : null),
  };
}

export const COMPRESS: CompressOptions = {
  passes: 2,
  // Deeper inlining puts `var` after `return`, and tidying a switch puts `case` after `default`.
  inline: 1,
  switches: false,
  // A function moved to its one caller would be read and made again on every call.
  reduce_funcs: false,
  // Early returns would become nested conditions, which take Espruino a tenth more stack.
  if_return: false,
  hoist_funs: true,
};

/** Terser and rollup take long to load, so they wait until something is built. */
export async function minify(code: string, options: MinifyOptions): Promise<string> {
  const terser = await import('terser');
  return (await terser.minify(code, options)).code!;
}

async function shrink(code: string, own: Set<string>, kept: Set<string>): Promise<Bundle> {
  const names = shortNames(parse(code), own, kept);
  // Terser takes the names from its cache, whose keys begin with a `$`.
  const nameCache = { props: { props: Object.fromEntries([...names].map(([name, short]) => [`$${name}`, short])) } };
  const regex = new RegExp(`^(${[...names.keys()].map((name) => name.replace(/\W/g, '\\$&')).join('|')})$`);
  const minified = await minify(code, {
    ecma: 2015,
    compress: COMPRESS,
    mangle: { reserved: ['of'], properties: { regex, builtins: true, reserved: [...kept] } },
    format: { ascii_only: true, comments: false },
    nameCache,
  });
  return { code: repair(minified), names };
}

/** Dropping a method can leave a field unset, and dropping a field's branches can leave a method uncalled. */
function prune(code: string, isOwn: (name: string) => boolean, absent: readonly string[]): string {
  const shorter = dropUnusedMethods(dropUnsetFields(code, isOwn, absent), isOwn);
  return shorter === code ? code : prune(shorter, isOwn, absent);
}

/** Refuses code that Espruino would misread. */
export function check(code: string): string {
  const fault = languageFaults(code).at(0);
  if (fault) throw new InputError(`${fault.message}, at \`${code.slice(fault.at, fault.at + 40)}\` in the image`);
  const stray = /[^\n -~]/.exec(code);
  if (stray) throw new InputError(`the image must be plain ASCII, and has ${JSON.stringify(stray[0])}`);
  return code;
}

function espruino(options: BundleOptions, names: Map<string, string>): Plugin {
  const own = new Set<string>();
  const kept = new Set([...OUTSIDE_NAMES, ...(options.keep ?? [])]);
  return {
    name: 'etherling-espruino',
    transform(code, id) {
      const owner = ownerOf(id);
      if (owner) for (const name of namesIn(parse(code), owner)) (owner === 'user' ? kept : own).add(name);
    },
    async renderChunk(code) {
      for (const name of kept) own.delete(name);
      const isOwnName = (name: string): boolean => own.has(name);
      const inlined = inlineAccessors(code, isOwnName);
      options.onUninlined?.(inlined.left);
      const wanted = options.without ? dropMethods(inlined.code, options.without) : inlined.code;
      const absent = options.untraced && isOwnName('observer') ? ['observer'] : [];
      const needed = options.prune
        ? prune(wanted, isOwnName, absent)
        : absent.length > 0
          ? dropUnsetFields(wanted, () => false, absent)
          : wanted;
      const shrunk = await shrink(lowerClasses(needed), own, kept);
      check(shrunk.code);
      for (const [name, short] of shrunk.names) names.set(name, short);
      return shrunk.code;
    },
  };
}

/** Rollup's configuration for an entry. Running it fills `names`. */
export function rollupOptions(
  entrySource: string,
  options: BundleOptions = {},
  names = new Map<string, string>(),
): RollupOptions & { output: OutputOptions } {
  return {
    input: ENTRY,
    plugins: [sources(entrySource, options.modules ?? {}), espruino(options, names)],
    output: { format: 'iife', name: options.name, strict: false, esModule: false },
    onwarn({ code, message }) {
      if (code === 'UNRESOLVED_IMPORT' || code === 'MISSING_EXPORT') throw new InputError(message.replace(/\0/g, ''));
    },
  };
}

/**
 * Makes a script for Espruino from an ES2015 module, with only what that uses. The module imports the project's own
 * as `firmware/core/assemble.js` or `boards/platform.js`.
 */
export async function bundle(entrySource: string, options: BundleOptions = {}): Promise<Bundle> {
  const names = new Map<string, string>();
  const config = rollupOptions(entrySource, options, names);
  const { rollup } = await import('rollup');
  const build = await rollup(config);
  try {
    const { output } = await build.generate(config.output);
    return { code: output[0].code.trimEnd(), names };
  } finally {
    await build.close();
  }
}
