import { InputError } from '../dist/src/index.js';
import { CHANGERS } from './commands/changing.js';
import { GRIDS } from './commands/grids.js';
import { MESHERS } from './commands/meshing.js';
import { FIELDS } from './fields.js';
import { FORMATS } from './formats.js';
import { INTERFACES } from './interfaces.js';
import { Broken, Excused } from './invariants.js';
import { MESHING } from './meshing.js';
import { MOVING } from './moving.js';
import { options } from './options.js';
import { randomOf } from './random.js';
import { SOLIDS } from './solids.js';
import { SURFACES } from './surfaces.js';

const COMMANDS = Object.fromEntries(
  Object.entries({ ...MESHERS, ...GRIDS, ...CHANGERS }).map(([name, kind]) => [`cli-${name}`, kind]),
);

/** Each kind can `draw` an input, as plain JSON, and `run` it, which throws if the result is wrong. */
export const KINDS = {
  ...MESHING,
  ...FIELDS,
  ...INTERFACES,
  ...SURFACES,
  ...SOLIDS,
  ...MOVING,
  ...FORMATS,
  options,
  ...COMMANDS,
};

export const inputOf = (kind, seed) => KINDS[kind].draw(randomOf(kind, seed));

/** The status of a job is `met`, `unmet`, `refused` with good cause, or `failed`. */
export async function outcomeOf(kind, input, flags) {
  try {
    const { unmet = [] } = await KINDS[kind].run(input, flags);
    return unmet.length > 0 ? { status: 'unmet', why: unmet[0].message } : { status: 'met' };
  } catch (error) {
    if (error instanceof Excused) return { status: 'refused', why: error.message };
    if (error instanceof InputError) return { status: 'failed', why: `valid input refused: ${error.message}` };
    return { status: 'failed', why: error instanceof Broken ? error.message : error.stack };
  }
}
