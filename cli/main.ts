#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { InputError } from '../src/errors.js';
import { addSharedOptions } from './options.js';

/** Each command's file exports `define`, which adds its arguments, options and action. Only the one in use is loaded. */
const COMMANDS: [name: string, summary: string, load: () => Promise<{ define(command: Command): void }>][] = [
  ['triangulate', 'mesh a .poly or GeoJSON domain', () => import('./triangulate.js')],
  ['check', 'report the validity and quality of a mesh', () => import('./check.js')],
];

const { version, description } = createRequire(import.meta.url)('meshwright/package.json');
const program = new Command('meshwright').description(description).version(version).exitOverride();
const [first, second] = process.argv.slice(2);
for (const [name, summary, load] of COMMANDS) {
  const command = program.command(name).description(summary);
  if (name !== (first === 'help' ? second : first)) continue;
  (await load()).define(command);
  addSharedOptions(command);
}

// A reader such as `head` may leave before the report ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error instanceof InputError) {
    console.error(`error: ${error.message}`);
    process.exitCode = 2;
  } else {
    // Node's own code for a crash is 1, which here would promise a valid mesh.
    console.error('meshwright failed through a fault of its own:', error);
    process.exitCode = 70;
  }
}
