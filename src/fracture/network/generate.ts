import { InputError, requirePositive, requireRange } from '../../errors.js';
import { cos, exp, log, pow, sin } from '../../geometry/elementary.js';
import { type Box, DEGREE, extent, type Point } from '../../geometry/plane.js';
import type { Trace } from '../../geometry/shapes.js';
import { type OptionKinds, readOptions } from '../../options.js';
import { clipPolyline } from './clean.js';

/** A family of fractures with normally distributed directions, in degrees from the x axis. */
export interface FractureSet {
  angle: number;
  spread: number;
  /** Its share of the fractures, relative to the other sets. Default 1. */
  weight?: number;
}

/** Lengths with a density proportional to length^−exponent between two bounds, or with a normal logarithm. */
export type LengthLaw = { min: number; max: number; exponent: number } | { median: number; sigma: number };

/** The statistics of a random network. */
export interface GenerateOptions {
  count: number;
  /** Default 1. */
  seed?: number;
  /** Default 0, 0, 1000, 1000. */
  domain?: Box;
  /** Default: sets at 30° and 110°, each with a spread of 10°. */
  sets?: FractureSet[];
  /** Default: a power law of exponent 2.5 from 5% to 50% of the domain's long side. */
  lengths?: LengthLaw;
}

/** Uniform numbers in (0, 1): a Weyl sequence through the MurmurHash3 finaliser. */
function randomNumbers(seed: number): () => number {
  const mix = (value: number) => {
    const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
    const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
    return (twice ^ (twice >>> 16)) >>> 0;
  };
  let state = mix(seed);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    return (mix(state) + 0.5) / 2 ** 32;
  };
}

const OPTIONS: OptionKinds<GenerateOptions> = {
  count: 'number',
  seed: 'number',
  domain: 'list',
  sets: 'list',
  lengths: 'object',
};

/** A seeded random network of straight traces with uniform centres, clipped to a box. */
export function generateNetwork(chosen: GenerateOptions): { traces: Trace[] } {
  const options = readOptions<GenerateOptions>('generateNetwork', chosen, OPTIONS);
  const {
    count,
    seed = 1,
    domain = [0, 0, 1000, 1000],
    sets = [
      { angle: 30, spread: 10 },
      { angle: 110, spread: 10 },
    ],
  } = options;
  const { lengths = { min: extent(domain) / 20, max: extent(domain) / 2, exponent: 2.5 } } = options;
  const [x0, y0, x1, y1] = domain;
  requireRange('count', count ?? Number.NaN, 1, 5e6);
  const { random, normal } = seeded(seed, count, sets);
  requirePositive("the domain's width and height", Math.min(x1 - x0, y1 - y0));

  for (const { angle, spread } of sets) {
    requireRange("a set's angle", angle, -360, 360);
    requireRange("a set's spread", spread, 0);
  }
  const drawLength = lengthSampler(lengths, random, normal);
  const traces = Array.from({ length: count }, (_, i): Trace => {
    const set = drawSet(sets, random);
    const angle = (sets[set].angle + sets[set].spread * normal()) * DEGREE;
    const [x, y, half] = [x0 + (x1 - x0) * random(), y0 + (y1 - y0) * random(), drawLength() / 2];
    const ends = [-half, half].map((reach): Point => [x + reach * cos(angle), y + reach * sin(angle)]);
    const points = clipPolyline(ends, domain)[0].map(
      ([u, v]): Point => [Math.min(x1, Math.max(x0, u)), Math.min(y1, Math.max(y0, v))],
    );
    return { id: i + 1, points, attributes: { set: set + 1 } };
  });
  return { traces };
}

/** Checks what the generators of both dimensions share, and gives uniform and normal numbers. */
export function seeded(seed: number, count: number, sets: { weight?: number }[]) {
  requireRange('seed', seed, 0, 2 ** 32 - 1);
  if (!Number.isInteger(count) || !Number.isInteger(seed)) throw new InputError('count and seed must be whole numbers');
  requirePositive('the number of sets', sets.length);
  for (const { weight } of sets) requirePositive("a set's weight", weight);
  const random = randomNumbers(seed);
  return { random, normal: () => Math.sqrt(-2 * log(random())) * cos(2 * Math.PI * random()) };
}

export function drawSet(sets: { weight?: number }[], random: () => number): number {
  let [set, rest] = [0, random() * sets.reduce((sum, { weight = 1 }) => sum + weight, 0)];
  while (set < sets.length - 1 && rest >= (sets[set].weight ?? 1)) rest -= sets[set++].weight ?? 1;
  return set;
}

export function lengthSampler(law: LengthLaw, random: () => number, normal: () => number): () => number {
  if ('median' in law) {
    requirePositive('the median length', law.median);
    requireRange('sigma', law.sigma, 0, 3);
    return () => law.median * exp(law.sigma * normal());
  }
  const { min, max, exponent } = law;
  requirePositive('the least length', min);
  requireRange('the largest length', max, min);
  requireRange('the exponent', exponent, 0, 20);
  const power = 1 - exponent;
  return () =>
    min * (power === 0 ? pow(max / min, random()) : pow(1 + random() * (pow(max / min, power) - 1), 1 / power));
}
