// Checks the options that a caller gives a job, and brings them into the form that the job works with.

import { describe, InputError, requireList } from './errors.js';
import { parseFormula } from './geometry/formula.js';
import { type JobOptions, warn } from './job.js';
import { editDistance, plainName } from './names.js';

/** A distance: a number, a percentage of the bounding box's diagonal such as `'2%'`, or a formula such as `'1/64'`. */
export type Length = number | string;

/** Options in which those that are named may also be text: a percentage of the diagonal, or a formula. */
export type OrText<Options, Names extends keyof Options> = {
  [Name in keyof Options]: Name extends Names ? Options[Name] | string : Options[Name];
};

/**
 * What an option holds. Text is turned into a number for a `length`, into a function of x, y and z for a `formula`, and
 * into either for a `size`. An `other` is left to the job to check.
 */
export type OptionKind = 'number' | 'length' | 'size' | 'formula' | 'list' | 'function' | 'object' | 'other';

/** The kind of each option of a job. The compiler sees to it that none is left out. */
export type OptionKinds<Options> = Record<Exclude<keyof Options, keyof JobOptions>, OptionKind>;

const JOB_KINDS: Record<keyof JobOptions, OptionKind> = {
  onProgress: 'function',
  onWarning: 'function',
  signal: 'object',
  maxCells: 'number',
  ignoreUnknown: 'other',
};

/**
 * A checked copy of the options of a job. `diagonal` is asked only for a percentage. The copy has `ignoreUnknown` set, so
 * that it can be handed on to another job as it is.
 */
export function readOptions<Options>(
  job: string,
  given: object | undefined,
  kinds: OptionKinds<Options>,
  diagonal?: () => number,
): Options & JobOptions {
  if (given !== undefined && (typeof given !== 'object' || given === null || Array.isArray(given)))
    throw new InputError(`the options of ${job} must be an object, got ${describe(given)}`);
  const source = (given ?? {}) as Record<string, unknown>;
  const known: Record<string, OptionKind> = { ...kinds, ...JOB_KINDS };
  const options: Record<string, unknown> = { ...source };
  for (const [name, kind] of Object.entries(known)) {
    const value = source[name];
    if (value === null && kind !== 'other') options[name] = undefined;
    else if (value !== undefined) options[name] = readOption(name, kind, value, diagonal);
  }
  for (const name of source.ignoreUnknown ? [] : Object.keys(source)) {
    if (Object.hasOwn(known, name) || source[name] === undefined) continue;
    warn(
      options,
      `${job} has no option "${name}", and ignores it; the nearest is "${nearestName(name, Object.keys(known))}"`,
    );
  }
  return { ...options, ignoreUnknown: true } as Options & JobOptions;
}

function readOption(name: string, kind: OptionKind, value: unknown, diagonal?: () => number): unknown {
  const refuse = (expected: string) => {
    throw new InputError(`${name} must be ${expected}, got ${describe(value)}`);
  };
  const isText = typeof value === 'string';
  switch (kind) {
    case 'number':
      return typeof value === 'number' || (isText && !Number.isNaN(Number(value))) ? value : refuse('a number');
    case 'length':
      return isText || typeof value === 'number'
        ? absoluteLength(value, diagonal, name)
        : refuse("a number, a percentage such as '2%', or a formula");
    case 'size':
      if (!isText) return value;
      return isVarying(value) ? parseFormula(value, ['x', 'y', 'z']) : absoluteLength(value, diagonal, name);
    case 'formula':
      return isText ? parseFormula(value) : value;
    case 'list':
      requireList(name, value, 'a list');
      return value;
    case 'function':
      return typeof value === 'function' ? value : refuse('a function');
    case 'object':
      return typeof value === 'object' ? value : refuse('an object');
    default:
      return value;
  }
}

/** Whether a size that is given as text depends on the place. */
export function isVarying(text: string): boolean {
  return /\b[xyz]\b/.test(text);
}

/** A length as a number. `name` is for messages. */
export function absoluteLength(length: Length, diagonal?: () => number, name = 'a length'): number {
  if (typeof length !== 'string') return length;
  const text = length.trim();
  if (isVarying(text)) throw new InputError(`${name} is the same everywhere, so it cannot be "${text}"`);
  const isPercentage = text.endsWith('%');
  if (isPercentage && !diagonal) throw new InputError(`${name} cannot be a percentage here, got "${text}"`);
  let value: number;
  try {
    value = parseFormula(isPercentage ? text.slice(0, -1) : text, [])(0, 0);
  } catch {
    throw new InputError(`${name} must be a number, a percentage such as '2%', or a formula, got ${describe(length)}`);
  }
  return diagonal && isPercentage ? (value * diagonal()) / 100 : value;
}

/** A name that holds the given one, or is held by it, counts as twice as near. */
function nearestName(name: string, known: string[]): string {
  const distances = known.map((other) => {
    const [a, b] = [plainName(name), plainName(other)];
    const isPart = Math.min(a.length, b.length) > 2 && (a.includes(b) || b.includes(a));
    return editDistance(a, b) / Math.max(a.length, b.length) / (isPart ? 2 : 1);
  });
  return known[distances.indexOf(Math.min(...distances))];
}
