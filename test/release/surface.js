// What a program can rely on in a built checkout, as a sorted list of lines.
// `node test/release/surface.js CHECKOUT > test/release/COMMIT/surface.txt` records a release.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import ts from 'typescript';

/** Objects whose keys are the user's names and numbers. */
const KEYED_BY_USER = /\.(nodes|links|senders|ports|portOf|udp)$/;

export const examplesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.yaml'))
    .sort();

export function* fieldsOf(value, path) {
  yield path;
  if (typeof value !== 'object' || value === null) return;
  for (const [key, inner] of Object.entries(value)) {
    yield* fieldsOf(inner, `${path}.${Array.isArray(value) || KEYED_BY_USER.test(path) ? '*' : key}`);
  }
}

function* flagsOf(command, path) {
  yield `command ${path}`;
  for (const { short, long } of command.options)
    for (const flag of [short, long]) if (flag) yield `flag ${path} ${flag}`;
  for (const inner of command.commands) yield* flagsOf(inner, `${path} ${inner.name()}`);
}

/** Each export, and the members of each that is a type. */
function* exportsOf(file) {
  const program = ts.createProgram([file], { module: ts.ModuleKind.NodeNext, types: [], noLib: true });
  const checker = program.getTypeChecker();
  for (const symbol of checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))) {
    yield `export ${symbol.name}`;
    const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    if (!(target.flags & ts.SymbolFlags.Interface)) continue;
    for (const { name } of checker.getDeclaredTypeOfSymbol(target).getProperties())
      yield `export ${symbol.name}.${name}`;
  }
}

function* jsonOf(checkout, examples) {
  const cwd = mkdtempSync(join(tmpdir(), 'etherling-'));
  const calls = [
    ['sim', join(examples, 'tour.yaml'), '--pcap', 'tour.pcap'],
    ['decode', 'tour.pcap'],
    ['sweep', join(examples, 'collision.yaml'), '--vary', 'seed=1,2', '--workers', '1'],
    ['build', '--board', 'pico', '--link', 'w5500'],
    ['wiring', '--board', 'pico', '--link', 'w5500'],
    ['code', 'crc', '1101011011', '--generator', '10011'],
  ];
  try {
    for (const call of calls) {
      const command = [join(checkout, 'dist/host-sim/cli/main.js'), ...call, '--json'];
      yield* fieldsOf(JSON.parse(execFileSync(process.execPath, command, { cwd })), `json ${call[0]}`);
    }
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** `examples` is the folder of scenarios whose reports give the fields. */
export async function surfaceOf(checkout, examples) {
  const load = (file) => import(pathToFileURL(join(checkout, 'dist/host-sim', file)));
  const { simulate } = await load('index.js');
  const { Command } = await import('commander');
  const program = new Command();
  for (const add of (await load('cli/commands.js')).commands) add(program);
  const reports = examplesIn(examples)
    .filter((name) => name !== 'real-world.yaml')
    .flatMap((name) => [...new Set(fieldsOf(simulate(join(examples, name), { events: true }), 'report'))]);
  const exported = exportsOf(join(checkout, 'dist/host-sim/index.d.ts'));
  return [
    ...new Set([...flagsOf(program, 'etherling'), ...exported, ...reports, ...jsonOf(checkout, examples)]),
  ].sort();
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const checkout = resolve(process.argv[2]);
  console.log((await surfaceOf(checkout, join(checkout, 'examples'))).join('\n'));
}
