// How far a mesh is from a smooth surface, and a dense mesh to stand for that surface.

import { InputError } from '../../errors.js';
import { copyRow, type Point3, point3At, pointText, squaredDistanceAt } from '../../geometry/space.js';
import { checkpoint, type JobOptions, refuseAboveLimit } from '../../job.js';
import { settledShare } from '../../linalg/convergence.js';
import { NONE, type Triangle } from '../../mesh/triangle/handles.js';
import type { Surface } from '../model/surface.js';
import { extremeSide } from '../sides.js';
import { Editor } from '../simplify/editor.js';
import { type Embedding, INVERTED } from './embedding.js';

/** Weights of a triangle's second and third corner: the mid-sides, the centre, and the quarters of the sides. */
const PLACES = [
  [0.5, 0],
  [0.5, 0.5],
  [0, 0.5],
  [1 / 3, 1 / 3],
  [0.25, 0],
  [0.75, 0],
  [0.75, 0.25],
  [0.25, 0.75],
  [0, 0.75],
  [0, 0.25],
];
const SIDE_OF_PLACE = [0, 1, 2, NONE, 0, 0, 1, 1, 2, 2];
/** With more than this fraction of its triangles inverted, a mesh does not stand for the surface. */
const MOST_TANGLED = 0.05;

/** Measures by projecting points of each triangle. Points of lines go to their curve, so both directions are covered. */
export class DeviationSampler {
  at: Point3 = [0, 0, 0];
  distance = 0;
  /** After `gapOf`: the side on which the largest gap is, or NONE. */
  side = NONE;
  private readonly points = new Float64Array(6);
  private readonly normal = new Float64Array(3);

  constructor(
    private readonly embedding: Embedding,
    private readonly surface: Surface,
  ) {}

  gapOf(t: Triangle, places = PLACES.length): number {
    const { points, surface } = this;
    const { mesh } = this.embedding;
    const { coords, origins } = mesh;
    let largest = 0;
    for (let i = 0; i < places; i++) {
      const h = SIDE_OF_PLACE[i] === NONE ? NONE : 3 * t + SIDE_OF_PLACE[i];
      if (h !== NONE && !mesh.isFirstHalf(h)) continue;
      for (let k = 0; k < 3; k++) {
        const base = coords[3 * origins[3 * t] + k];
        points[k] =
          base +
          PLACES[i][0] * (coords[3 * origins[3 * t + 1] + k] - base) +
          PLACES[i][1] * (coords[3 * origins[3 * t + 2] + k] - base);
      }
      copyRow(points, 0, points, 1);
      const isFound =
        h !== NONE && mesh.isLine(h)
          ? !Number.isNaN(surface.projectOnCurve(mesh.edgeTags[h], points, Number.NaN, Number.NaN))
          : surface.project(mesh.regions[t], points, this.normal, 0) !== NONE;
      const gap = isFound ? Math.sqrt(squaredDistanceAt(points, 0, 1)) : 0;
      if (gap > largest) [largest, this.side] = [gap, h];
      if (gap > this.distance) [this.distance, this.at] = [gap, point3At(points, 1)];
    }
    return largest;
  }

  /** Sets `distance` and `at` for the whole mesh. */
  measure(places?: number): DeviationSampler {
    const { mesh } = this.embedding;
    this.distance = 0;
    for (let t = 0; t < mesh.triangleSlots; t++) if (mesh.hasTriangle(t)) this.gapOf(t, places);
    return this;
  }
}

function isInverted(embedding: Embedding, t: Triangle): boolean {
  const { origins } = embedding.mesh;
  return embedding.quality(origins[3 * t], origins[3 * t + 1], origins[3 * t + 2]) < INVERTED;
}

/** Throws if the grid that sampled an implicit surface has joined sheets that are apart. */
export function refuseTangle(embedding: Embedding): void {
  const { mesh } = embedding;
  const inverted: Triangle[] = [];
  for (let t = 0; t < mesh.triangleSlots; t++) if (mesh.hasTriangle(t) && isInverted(embedding, t)) inverted.push(t);
  if (inverted.length <= MOST_TANGLED * mesh.triangleCount) return;
  const place = pointText(point3At(mesh.coords, mesh.origins[3 * inverted[inverted.length >> 1]]));
  throw new InputError(
    `near ${place} the surface has parts closer together than the sampling grid can tell: raise the resolution`,
  );
}

/** Splits until no mid-side or centre is farther than `gap` from the surface. Returns the largest gap that is left. */
export function densify(embedding: Embedding, surface: Surface, gap: number, options: JobOptions): number {
  const { mesh } = embedding;
  refuseTangle(embedding);
  const editor = new Editor(embedding, undefined, false);
  const sampler = new DeviationSampler(embedding, surface);
  for (let round = 0, splits = 1; round < 40; round++) {
    checkpoint(options, 'sampling', mesh.triangleCount, round && settledShare(mesh.triangleCount, splits));
    refuseAboveLimit(mesh.triangleCount, options);
    sampler.distance = splits = 0;
    for (let t = 0, slots = mesh.triangleSlots; t < slots; t++) {
      if (!mesh.hasTriangle(t) || sampler.gapOf(t, 4) <= gap) continue;
      // Where the first mesh has joined two sheets, the halves of an inverted triangle would be no nearer, for ever.
      const v = isInverted(embedding, t)
        ? NONE
        : editor.split(sampler.side === NONE ? extremeSide(mesh, t) : sampler.side);
      if (v === NONE) {
        for (let h = 3 * t; h < 3 * t + 3; h++) editor.moveForShape(mesh.origins[h], true);
        continue;
      }
      editor.flipAround(v);
      splits++;
    }
    if (splits === 0) break;
  }
  return sampler.distance;
}
