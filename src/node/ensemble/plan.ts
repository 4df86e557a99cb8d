// Which files of an ensemble are meshed here, and where their outputs go.
import { statSync } from 'node:fs';
import { parse, resolve } from 'node:path';
import { InputError } from '../../errors.js';

/** One network of an ensemble. */
export interface Member {
  file: string;
  outputs: string[];
}

/** Part `index` of `count`, from 1. */
export type Shard = readonly [index: number, count: number];

/** The members of one shard. All files are checked, so that shards cannot write over each other. */
export function planMembers(files: readonly string[], patterns: readonly string[], [index, count]: Shard): Member[] {
  if (!(Number.isInteger(index) && Number.isInteger(count) && index >= 1 && index <= count))
    throw new InputError(`shard must be I/N with whole numbers and I from 1 to N, got ${index}/${count}`);
  if (patterns.length === 0) throw new InputError('an ensemble needs an output');
  const fixed = patterns.find((pattern) => !pattern.includes('{name}'));
  if (fixed !== undefined) throw new InputError(`${fixed}: each output of an ensemble must hold {name}`);

  // Sorted here, since shells on different machines list files in different orders.
  const members = [...new Set(files)].sort().map((file) => ({
    file,
    outputs: [...new Set(patterns)].map((pattern) => pattern.split('{name}').join(parse(file).name)),
  }));
  const inputs = new Set(files.map((file) => resolve(file)));
  const makers = new Map<string, string>();
  for (const { file, outputs } of members) {
    for (const output of outputs) {
      const path = resolve(output);
      if (inputs.has(path)) throw new InputError(`${output}: it is an input, and would be written over`);
      if (makers.has(path)) throw new InputError(`${output}: both ${makers.get(path)} and ${file} would write it`);
      makers.set(path, file);
    }
  }
  return members.filter((_, i) => i % count === index - 1);
}

/** Whether every output is there and no older than the traces. */
export function isFinished({ file, outputs }: Member): boolean {
  try {
    const changed = statSync(file).mtimeMs;
    return outputs.map((output) => statSync(output)).every((stats) => stats.isFile() && stats.mtimeMs >= changed);
  } catch {
    // The attempt to mesh it will name the cause.
    return false;
  }
}
