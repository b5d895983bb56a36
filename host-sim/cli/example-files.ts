import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { InputError, withFile } from '../util/errors.js';
import { packageRoot } from '../util/node/package-root.js';
import { suggestion } from '../util/suggest.js';

const FOLDER = join(packageRoot, 'examples');

export interface Example {
  name: string;
  file: string;
  /** The first sentence of its opening comment. */
  description: string;
}

/** The scenarios that ship with the package, by name. */
export function listExamples(): Example[] {
  return readdirSync(FOLDER, { recursive: true, encoding: 'utf8' })
    .filter((entry) => entry.endsWith('.yaml'))
    .sort()
    .map((entry) => {
      const file = join(FOLDER, entry);
      const comment = /^(#.*\n)*/.exec(readFileSync(file, 'utf8'))?.[0].replace(/^# ?/gm, '') ?? '';
      const [description] = comment.replaceAll('\n', ' ').split(/(?<=\.) /);
      return { name: entry.replace(/\.yaml$/, '').replaceAll(sep, '/'), file, description: description.trim() };
    });
}

export function exampleText(name: string): string {
  const examples = listExamples();
  const example = examples.find((each) => each.name === name.toLowerCase().replace(/\.ya?ml$/, ''));
  if (example) return readFileSync(example.file, 'utf8');
  const names = examples.map((each) => each.name);
  throw new InputError(`unknown example "${name}"${suggestion(name, names)}`);
}

/** Writes an example as a new file, with the line that gives an editor the schema. */
export function writeStarter(file: string, example: string): void {
  const schema = relative(dirname(resolve(file)), join(packageRoot, 'scenario.schema.json')).replaceAll(sep, '/');
  const text = `# yaml-language-server: $schema=${schema}\n${exampleText(example)}`;
  if (existsSync(file)) throw new InputError(`${file} exists already, and is left as it is: name another file`);
  withFile('write', file, () => writeFileSync(file, text, { flag: 'wx' }));
}
