#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { Failure, InputError } from '../util/errors.js';
import { packageRoot } from '../util/node/package-root.js';
import { commands } from './commands.js';
import { refuseSwallowedOptions } from './options.js';

const { version, description } = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')) as {
  version: string;
  description: string;
};

const program = new Command('etherling').description(description).version(version).exitOverride();
for (const register of commands) register(program);
program.hook('preAction', (_, command) => refuseSwallowedOptions(command));

// A reader such as `head` may leave early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error instanceof InputError || error instanceof Failure) {
    console.error(`etherling: ${error.message}`);
    process.exitCode = error instanceof InputError ? 2 : 1;
  } else throw error;
}
