import { InputError, requirePositive, requireRange } from '../../errors.js';
import { cos, exp, log, sin } from '../../geometry/elementary.js';
import { ellipseCorners, normalOfDip } from '../../geometry/polygon3.js';
import type { SpaceFracture } from '../../geometry/shapes.js';
import { type Box3, crossProduct, type Point3 } from '../../geometry/space.js';
import { type OptionKinds, readOptions } from '../../options.js';
import { drawSet, type LengthLaw, lengthSampler, seeded } from '../network/generate.js';
import { boxOfDomain } from './background.js';
import { areaOfRing, clippedToBox } from './pieces.js';

/** A family of discs whose normals have Fisher's distribution. Angles are in degrees; north is y, and z is up. */
export interface DiscSet {
  dipDirection: number;
  dip: number;
  /** The concentration: 0 for all directions alike. The mean angle from the set's normal is about 72° / √κ. */
  kappa: number;
  /** Its share of the fractures, relative to the other sets. Default 1. */
  weight?: number;
}

/** The statistics of a random network in space. Give `count` or `p32`. */
export interface DiscOptions {
  count?: number;
  /** The area of fracture per unit volume. Discs are added until it is reached. */
  p32?: number;
  /** Default 1. */
  seed?: number;
  /** Default: a cube of side 100. */
  domain?: Box3;
  /** Default: two steep sets and a flat one, each with a κ of 25. */
  sets?: DiscSet[];
  /** Default: a power law of exponent 3.5 from 5% to 25% of the domain's longest side. */
  radii?: LengthLaw;
}

const OPTIONS: OptionKinds<DiscOptions> = {
  count: 'number',
  p32: 'number',
  seed: 'number',
  domain: 'list',
  sets: 'list',
  radii: 'object',
};
const SETS: DiscSet[] = [
  { dipDirection: 30, dip: 80, kappa: 25 },
  { dipDirection: 125, dip: 80, kappa: 25 },
  { dipDirection: 0, dip: 10, kappa: 25 },
];
const MOST = 1e6;
const CORNERS = 12;

/** A seeded random network of discs with uniform centres, as polygons that are clipped to a box. */
export function generateDiscs(chosen: DiscOptions): { fractures: SpaceFracture[]; domain: Box3 } {
  const options = readOptions<DiscOptions>('generateDiscs', chosen, OPTIONS);
  const { count, p32, seed = 1, sets = SETS } = options;
  const domain = boxOfDomain(options.domain ?? [0, 0, 0, 100, 100, 100], []);
  const sides = [0, 1, 2].map((k) => domain[3 + k] - domain[k]);
  const { radii = { min: Math.max(...sides) / 20, max: Math.max(...sides) / 4, exponent: 3.5 } } = options;
  if ((count === undefined) === (p32 === undefined)) throw new InputError('give either a count or a P32');
  requireRange('count', count, 1, MOST);
  requirePositive('p32', p32);
  const { random, normal } = seeded(seed, count ?? 1, sets);
  for (const { dipDirection, dip, kappa } of sets) {
    requireRange("a set's dip direction", dipDirection ?? Number.NaN, -360, 360);
    requireRange("a set's dip", dip ?? Number.NaN, 0, 90);
    requireRange("a set's kappa", kappa ?? Number.NaN, 0);
  }
  const drawRadius = lengthSampler(radii, random, normal);
  const fractures: SpaceFracture[] = [];
  for (let area = 0; count ? fractures.length < count : area < (p32 as number) * sides[0] * sides[1] * sides[2]; ) {
    if (fractures.length === MOST) throw new InputError(`a P32 of ${p32} needs more than ${MOST} discs of these radii`);
    const set = drawSet(sets, random);
    const { dipDirection, dip, kappa } = sets[set];
    const { normal: pole, strike } = normalOfDip(dip, dipDirection);
    const [share, turn] = [random(), 2 * Math.PI * random()];
    const along = kappa > 1e-6 ? 1 + log(share + (1 - share) * exp(-2 * kappa)) / kappa : 2 * share - 1;
    const [aside, down] = [Math.sqrt(Math.max(0, 1 - along * along)), crossProduct(pole, strike)];
    const own = pole.map((x, k) => along * x + aside * (cos(turn) * strike[k] + sin(turn) * down[k])) as Point3;
    const centre = sides.map((side, k) => domain[k] + side * random()) as Point3;
    const radius = drawRadius();
    const corners = clippedToBox(
      ellipseCorners(centre, own, [radius, radius], 360 * random(), CORNERS),
      domain,
      1e-12 * Math.max(...sides),
    );
    area += areaOfRing(corners);
    fractures.push({ id: fractures.length + 1, corners, attributes: { set: set + 1 } });
  }
  return { fractures, domain };
}
