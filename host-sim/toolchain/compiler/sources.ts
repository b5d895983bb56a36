// Finds the modules that a program is made of, and names places in them as their authors know them.
import { existsSync, readFileSync } from 'node:fs';
import { SourceMap, type SourceMapPayload, type SourceMapping } from 'node:module';
import { join, posix } from 'node:path';
import { getLineInfo } from 'acorn';
import { InputError } from '../../util/errors.js';
import { packageRoot } from '../../util/node/package-root.js';
import type { Place, Routine } from './ir.js';
import { lower } from './lower.js';

const COMPILED = join(packageRoot, 'dist', 'espruino');

/** The project's own modules never change, so each is lowered once. */
const lowered = new Map<string, Routine>();

/** The program does something that machine code cannot. */
export class Refusal extends Error {
  constructor(
    reason: string,
    readonly at: Place,
  ) {
    super(reason);
  }
}

export class Sources {
  /** `given` has the text of the modules that are not files of the project, by name. */
  constructor(private readonly given: Readonly<Record<string, string>>) {}

  /** The name of the module that `importer` calls `source`. */
  static resolve(source: string, importer: string): string {
    return source.startsWith('.') ? posix.join(posix.dirname(importer), source) : source;
  }

  routineOf(file: string): Routine {
    if (Object.hasOwn(this.given, file)) return lower(this.given[file], file);
    if (!lowered.has(file)) lowered.set(file, lower(this.textOf(file), file));
    return lowered.get(file)!;
  }

  /** The error to show, with the file and line of the TypeScript where there is any. */
  explain({ message, at }: Refusal): InputError {
    const reason = `cannot be compiled to machine code: ${message}`;
    const { line, column } = getLineInfo(this.textOf(at.file), at.offset);
    const mapFile = join(COMPILED, `${at.file}.map`);
    if (!existsSync(mapFile)) return new InputError(reason, { file: at.file, line });
    const map = new SourceMap(JSON.parse(readFileSync(mapFile, 'utf8')) as SourceMapPayload);
    const { originalLine } = map.findEntry(line - 1, column) as SourceMapping;
    return new InputError(reason, { file: at.file.replace(/\.js$/, '.ts'), line: originalLine + 1 });
  }

  private textOf(file: string): string {
    return Object.hasOwn(this.given, file) ? this.given[file] : readFileSync(join(COMPILED, file), 'utf8');
  }
}
