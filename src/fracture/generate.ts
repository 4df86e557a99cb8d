import { InputError, requirePositive, requireRange } from '../errors.js';
import { type Box, DEGREE, norm, type Point } from '../geometry/plane.js';
import type { Trace } from '../geometry/shapes.js';

/** A family of fractures of like direction and length. */
export interface FractureSet {
  /** Mean direction in degrees, counter-clockwise from the x axis. Default: all directions alike. */
  angle?: number;
  /** Standard deviation of the direction in degrees. Default 10. */
  spread?: number;
  /** Its share of the count, relative to the other sets. Default 1. */
  weight?: number;
  /** Default `power-law`. */
  lengths?: 'power-law' | 'log-normal';
  /** Power law: the shortest length. Default: half the mean spacing √(area / count), at most half of `maxLength`. */
  minLength?: number;
  /** Power law: the longest length. Default: the box's diagonal. */
  maxLength?: number;
  /** Power law: the density falls as length^−exponent. Default 2.5. */
  exponent?: number;
  /** Log-normal: the median length. Default: the mean spacing. */
  median?: number;
  /** Log-normal: the standard deviation of ln(length). Default 0.5. */
  sigma?: number;
  /** Copied to each trace's attributes. */
  aperture?: number;
  /** Copied to each trace's attributes. */
  permeability?: number;
}

/** Set options given here hold for every set that does not give its own. */
export interface GenerateOptions extends FractureSet {
  count: number;
  /** A whole number below 2³². Default 1. */
  seed?: number;
  /** Default 0, 0, 1000, 1000. */
  box?: Box;
  /** Default: one set. */
  sets?: FractureSet[];
}

export interface GenerateReport {
  traces: number;
  seed: number;
  totalLength: number;
  /** Trace length per area (P21). */
  intensity: number;
}

const MAX_COUNT = 5_000_000;

/** Straight fractures with uniformly placed centres, cut off at the box. The same options give the same traces. */
export function generateNetwork(options: GenerateOptions): { traces: Trace[]; report: GenerateReport } {
  const { count, seed = 1, box = [0, 0, 1000, 1000] } = options;
  requireRange('count', count, 1, MAX_COUNT);
  requireRange('seed', seed, 0, 2 ** 32 - 1);
  if (!Number.isInteger(count)) throw new InputError(`count must be a whole number, got ${count}`);
  if (!Number.isInteger(seed)) throw new InputError(`seed must be a whole number, got ${seed}`);
  const [width, height] = [box[2] - box[0], box[3] - box[1]];
  if (!(width > 0 && height > 0 && Number.isFinite(width * height))) {
    throw new InputError(`box must be x0,y0,x1,y1 with x0 < x1 and y0 < y1, got ${box}`);
  }
  const random = seededRandom(seed);
  const sets = (options.sets?.length ? options.sets : [{}]).map((set) => ({ ...options, ...set }));
  const totalWeight = sets.reduce((sum, { weight = 1 }) => sum + weight, 0);
  const traces: Trace[] = [];
  let [weightSoFar, totalLength] = [0, 0];
  sets.forEach((set, index) => {
    checkSet(set);
    const { angle, spread = 10, weight = 1, aperture, permeability } = set;
    const drawLength = lengthLaw(set, Math.sqrt((width * height) / count), norm(width, height));
    weightSoFar += weight;
    while (traces.length < Math.round((count * weightSoFar) / totalWeight)) {
      const centre: Point = [box[0] + width * random(), box[1] + height * random()];
      const direction = DEGREE * (angle === undefined ? 180 * random() : angle + spread * gaussian(random));
      const half = drawLength(random) / 2;
      const [a, b] = [direction + Math.PI, direction].map((way) => walkInBox(centre, way, half, box));
      totalLength += norm(b[0] - a[0], b[1] - a[1]);
      const attributes = { set: index + 1, ...(aperture && { aperture }), ...(permeability && { permeability }) };
      traces.push({ id: traces.length + 1, points: [a, b], attributes });
    }
  });
  return { traces, report: { traces: count, seed, totalLength, intensity: totalLength / (width * height) } };
}

function checkSet(set: FractureSet): void {
  for (const name of ['weight', 'minLength', 'maxLength', 'exponent', 'median', 'aperture', 'permeability'] as const) {
    requirePositive(name, set[name]);
  }
  requireRange('angle', set.angle, -360, 360);
  requireRange('spread', set.spread, 0, 360);
  requireRange('sigma', set.sigma, 0, 10);
}

function lengthLaw(set: FractureSet, spacing: number, diagonal: number): (random: () => number) => number {
  const { lengths = 'power-law', median = spacing, sigma = 0.5, exponent = 2.5, maxLength = diagonal } = set;
  if (lengths === 'log-normal') return (random) => median * Math.exp(sigma * gaussian(random));
  if (lengths !== 'power-law') throw new InputError(`lengths must be power-law or log-normal, got ${lengths}`);
  const { minLength = Math.min(spacing, maxLength) / 2 } = set;
  if (minLength > maxLength) throw new InputError(`the least length ${minLength} is above the greatest, ${maxLength}`);
  const [ratio, power] = [maxLength / minLength, 1 - exponent];
  if (power === 0) return (random) => minLength * ratio ** random();
  return (random) => minLength * (1 + random() * (ratio ** power - 1)) ** (1 / power);
}

/** The point `length` away in a direction, or the one exactly on the box where the way leaves it. */
function walkInBox(from: Point, direction: number, length: number, box: Box): Point {
  const step = [Math.cos(direction), Math.sin(direction)];
  const walls = step.map((along, axis) => box[along < 0 ? axis : axis + 2]);
  const room = step.map((along, axis) => (along === 0 ? Infinity : (walls[axis] - from[axis]) / along));
  const reach = Math.min(length, ...room);
  return step.map((along, axis) => (room[axis] === reach ? walls[axis] : from[axis] + reach * along)) as Point;
}

/** Numbers in (0, 1): a Weyl sequence through MurmurHash3's finaliser. */
function seededRandom(seed: number): () => number {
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

/** A standard normal number, by Box and Muller. */
function gaussian(random: () => number): number {
  return Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
}
