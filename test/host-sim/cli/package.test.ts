import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import Ajv from 'ajv';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { simulate } from '../../../dist/host-sim/index.js';
import { listExamples } from '../../../host-sim/cli/example-files.js';
import { jsonSchema } from '../../../host-sim/scenario/schema/index.js';
import { etherling, executable, root, scratchFolder } from '../../support/outside.js';

const examples = listExamples();
const schema = JSON.parse(readFileSync(join(root, 'scenario.schema.json'), 'utf8'));

describe('the JSON Schema', () => {
  const validate = new Ajv().compile(schema);

  it('is current (npm run schema writes it)', () => {
    expect(schema).toEqual(jsonSchema());
  });

  it.each(examples)('takes the example $name', ({ file }) => {
    validate(parse(readFileSync(file, 'utf8')));
    expect(validate.errors).toBeNull();
  });

  it.each([
    'links: []',
    'nodes: { A: { type: hub, ip: dhcp } }',
    'nodes: { A: { type: host } }\ntraffic: [{ from: A, sned: 1 }]',
    'nodes: { A: { type: host } }\ntraffic: [{ from: A, size: 10 }]',
  ])('refuses %j', (text) => {
    expect(validate(parse(text))).toBe(false);
  });
});

it.each(examples.filter(({ name }) => name !== 'real-world'))(
  'the example $name meets its expectations',
  ({ file }) => {
    expect(simulate(file).expectations.filter(({ ok }) => !ok)).toEqual([]);
  },
);

it('lists each example with a sentence about it, and prints one', () => {
  const { stdout } = etherling(['examples']);
  for (const { name, description } of examples) {
    expect(description, name).toMatch(/^\S.{20,}\.$/);
    expect(stdout).toMatch(new RegExp(`^${name} +\\S`, 'm'));
  }
  const input = etherling(['examples', 'collision']).stdout;
  expect(JSON.parse(etherling(['sim', '-', '--json'], { input }).stdout).traffic[0].lastAt).toBe(150.3e-6);
  expect(etherling(['examples', 'colision'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"collision"'),
  });
});

it('init writes a scenario that runs and names the schema, and never overwrites one', () => {
  const cwd = scratchFolder();
  expect(etherling(['init'], { cwd }).status).toBe(0);
  const text = readFileSync(join(cwd, 'scenario.yaml'), 'utf8');
  expect(existsSync(resolve(cwd, /\$schema=(.*)/.exec(text)[1]))).toBe(true);
  expect(etherling(['sim', 'scenario.yaml'], { cwd }).stdout).toContain('5 held, 0 failed');
  expect(etherling(['init', '--from', 'tour'], { cwd }).status).toBe(2);
  expect(readFileSync(join(cwd, 'scenario.yaml'), 'utf8')).toBe(text);
});

const help = (...args) => execFileSync(process.execPath, [executable, ...args, '--help'], { encoding: 'utf8' });
const commands = [
  ...help()
    .split('Commands:')[1]
    .matchAll(/^ {2}([a-z]+) /gm),
].map(([, name]) => name);

it.each(commands.filter((name) => name !== 'help'))('%s --help has an example', (name) => {
  expect(help(name)).toMatch(new RegExp(`Examples?:\\n.*etherling ${name}`));
});
