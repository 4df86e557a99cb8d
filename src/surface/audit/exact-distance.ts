// The two-sided distance between a mesh and the exact faces of a CAD model, by projecting samples of each on the other.
import { copyRow, point3At, squaredDistanceAt } from '../../geometry/space.js';
import { NONE, type Triangle } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import type { CadSurface } from '../model/cad.js';
import type { Finder } from '../model/finder.js';
import { type Embedding, OFF_CURVE } from '../sizing/embedding.js';
import type { HausdorffDistance } from './distance.js';

/** Places in a triangle, as the weights of its second and third corner in sixths. The middles and the centre come first. */
const PLACES = [3, 0, 3, 3, 0, 3, 2, 2];
const FEW = PLACES.length;
for (let i = 0; i <= 6; i++)
  for (let j = 0; i + j <= 6; j++) if ((i % 3 || j % 3) && !(i === 2 && j === 2)) PLACES.push(i, j);
/** A quadratic gap is at most 1.5 times what the first four places see, and in a fair triangle under 1.15 times. */
const SUSPECT = 0.8;
/** The sixths miss its peak by less than this. */
const SAMPLING_SLACK = 1.03;

export class ExactDistance {
  /** What was found for each triangle, by a sum over its corners, so that one that has not changed is measured once. */
  private readonly known = new Map<number, Float64Array>();
  private readonly points = new Float64Array(6);
  private readonly normal = new Float64Array(3);
  private largest = 0;

  constructor(
    private readonly surface: CadSurface,
    private readonly limit: number,
  ) {}

  /** Vertex i of the compact `result` is `originals[i]` of the embedding. Each excess names a triangle of the result as its `source`. */
  measure(result: Finder, embedding: Embedding, originals: Int32Array): HausdorffDistance {
    const { mesh, coords, origins } = result;
    const found: HausdorffDistance = { distance: 0, at: point3At(coords, 0), excesses: [] };
    const note = (distance: number, t: Triangle, points: Float64Array, i: number) => {
      if (distance > found.distance) [found.distance, found.at] = [distance, point3At(points, i)];
      if (distance > this.limit) found.excesses.push({ source: t, target: t, at: point3At(points, i) });
    };
    for (let t = 0; t < mesh.triangleSlots; t++) {
      let key = 0;
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        const v = 3 * origins[h];
        const mixed = coords[v] + Math.SQRT2 * coords[v + 1] + Math.PI * coords[v + 2];
        key += mixed * Math.sqrt(Math.abs(mixed));
      }
      const gap = this.known.get(key) ?? this.gapOf(mesh, t, embedding, originals);
      this.known.set(key, gap);
      note(gap[3], t, gap, 0);
    }
    // The vertices of the reference lie on the faces too. Most are far within the largest distance so far.
    const reference = this.surface.finder.coords;
    for (let v = 0, t = 0; 3 * v < reference.length; v++) {
      t = result.walk(reference, v, t, true);
      if (result.foot[0] > Math.min(found.distance, this.limit) ** 2) t = result.search(reference, v, t);
      note(Math.sqrt(result.foot[0]), t, reference, v);
    }
    return found;
  }

  /** The point of the faces where a triangle is farthest from them, and how far. */
  private gapOf(mesh: Mesh, t: Triangle, embedding: Embedding, originals: Int32Array): Float64Array {
    const { points, surface } = this;
    const { coords, origins, regions } = mesh;
    const gap = new Float64Array(4);
    let hint = embedding.hintIn(originals[origins[3 * t]], regions[t]);
    for (let i = 0; i < PLACES.length && (i !== FEW || gap[3] > SUSPECT * Math.min(this.limit, this.largest)); i += 2) {
      const second = PLACES[i];
      const third = PLACES[i + 1];
      for (let k = 0; k < 3; k++) {
        const base = coords[3 * origins[3 * t] + k];
        const step =
          second * (coords[3 * origins[3 * t + 1] + k] - base) + third * (coords[3 * origins[3 * t + 2] + k] - base);
        points[k] = points[3 + k] = base + step / 6;
      }
      const h = third === 0 ? 3 * t : second + third === 6 ? 3 * t + 1 : second === 0 ? 3 * t + 2 : NONE;
      const isOnCurve = h !== NONE && mesh.isLine(h) && !(mesh.edgeFlags[h] & OFF_CURVE);
      if (isOnCurve)
        surface.projectOnCurve(
          mesh.edgeTags[h],
          points,
          embedding.placeOf(originals[origins[h]]),
          embedding.placeOf(originals[mesh.target(h)]),
        );
      else hint = surface.project(regions[t], points, this.normal, hint);
      if (
        squaredDistanceAt(points, 0, 1) > (SUSPECT * this.limit) ** 2 &&
        this.isBridged(mesh, t, embedding, originals)
      )
        this.projectAnywhere();
      const distance = SAMPLING_SLACK * Math.sqrt(squaredDistanceAt(points, 0, 1));
      if (distance <= gap[3]) continue;
      copyRow(points, 0, gap, 0);
      gap[3] = distance;
    }
    this.largest = Math.max(this.largest, gap[3]);
    return gap;
  }

  private isBridged({ origins }: Mesh, t: Triangle, embedding: Embedding, originals: Int32Array): boolean {
    return origins.subarray(3 * t, 3 * t + 3).some((v) => embedding.isAnchored(originals[v]));
  }

  /** A triangle that passes over a small feature lies on several faces. */
  private projectAnywhere(): void {
    const { points, surface } = this;
    const { tree, mesh } = surface.finder;
    const nearest = tree.nearest(points, 1, squaredDistanceAt(points, 0, 1));
    if (nearest === NONE) return;
    copyRow(points, 1, points, 0);
    surface.project(mesh.regions[nearest], points, this.normal, nearest);
  }
}
