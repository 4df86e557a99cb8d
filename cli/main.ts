#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { InputError } from '../src/errors.js';
import { addAdapt } from './adapt.js';
import { addCheck } from './check.js';
import { addEstimate } from './estimate.js';
import { addFlow } from './flow.js';
import { addFracture } from './fracture.js';
import { addGenerate } from './generate.js';
import { addLoop } from './loop.js';
import { addRemesh } from './remesh.js';
import { addTransfer } from './transfer.js';
import { addTriangulate } from './triangulate.js';

const { version, description } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
const program = new Command('meshwright').description(description).version(version).exitOverride();
for (const add of [
  addFracture,
  addTriangulate,
  addFlow,
  addAdapt,
  addLoop,
  addRemesh,
  addGenerate,
  addEstimate,
  addTransfer,
  addCheck,
])
  add(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error instanceof InputError) {
    console.error(`error: ${error.message}`);
    process.exitCode = 2;
  } else {
    console.error('meshwright met a fault of its own:', error);
    process.exitCode = 3;
  }
}
