// The shape and topology of a result, for its report.

import { DisjointSets } from '../../geometry/disjoint-sets.js';
import { acos } from '../../geometry/elementary.js';
import { DEGREE } from '../../geometry/plane.js';
import { type Point3, point3At } from '../../geometry/space.js';
import { countingOrder } from '../../lists.js';
import type { MeshData } from '../../mesh/data.js';
import { lowerEnds } from '../../mesh/triangle/connect.js';
import { NONE, next } from '../../mesh/triangle/handles.js';
import type { Embedding } from '../sizing/embedding.js';

/** Over all corners, in degrees. */
export interface Angles {
  min: number;
  max: number;
  /** 99% of the angles are above this. */
  percentile: number;
  /** A corner with the least angle. */
  at: Point3;
}

const BINS_PER_DEGREE = 100;

/** The angles in 6D, or in space if `weight` is 0. */
export function anglesOf(embedding: Embedding, weight: number): Angles {
  const { mesh } = embedding;
  const { origins } = mesh;
  const own = embedding.weight;
  const bins = new Int32Array(180 * BINS_PER_DEGREE + 1);
  const sides = new Float64Array(3);
  let [highest, lowest, corner] = [-1, 1, 0];
  embedding.weight = weight;
  for (let h = 0; h < 3 * mesh.triangleSlots; h += 3) {
    if (origins[h] === NONE) continue;
    const { ab, bc, ca } = embedding.span(origins[h], origins[h + 1], origins[h + 2]);
    sides[0] = ab;
    sides[1] = bc;
    sides[2] = ca;
    for (let k = 0; k < 3; k++) {
      const p = sides[k];
      const q = sides[(k + 2) % 3];
      const cosine = Math.max(-1, Math.min(1, (p + q - sides[(k + 1) % 3]) / (2 * Math.sqrt(p * q)) || 0));
      // A third of the angles are at most 60°, so the percentile is too, and wider ones can share the last bin.
      bins[cosine > 0.499 ? Math.floor((acos(cosine) / DEGREE) * BINS_PER_DEGREE) : bins.length - 1]++;
      if (cosine > highest) [highest, corner] = [cosine, origins[h + k]];
      if (cosine < lowest) lowest = cosine;
    }
  }
  embedding.weight = own;
  const [min, max] = [acos(highest) / DEGREE, acos(lowest) / DEGREE];
  let bin = 0;
  for (let below = bins[0]; below <= 0.03 * mesh.triangleCount; ) below += bins[++bin];
  return { min, max, percentile: Math.max(min, bin / BINS_PER_DEGREE), at: point3At(mesh.coords, corner) };
}

/** The connected pieces of a surface, its Euler number, and whether it has no edge with a single face. */
export function topologyOf({ coords, triangles }: MeshData): { components: number; euler: number; closed: boolean } {
  const vertices = coords.length / 3;
  const sets = new DisjointSets(vertices);
  const lows = lowerEnds(triangles);
  const order = countingOrder(lows, vertices);
  // The edges of each lower end come together, and are told apart by their higher end.
  const [lastLow, uses] = [new Int32Array(vertices).fill(NONE), new Int32Array(vertices)];
  let [edges, single, components] = [0, 0, 0];
  for (let i = 0; i < order.length; i++) {
    const h = order[i];
    const high = triangles[h] + triangles[next(h)] - lows[h];
    if (lastLow[high] === lows[h]) single -= Number(++uses[high] === 2);
    else {
      lastLow[high] = lows[h];
      uses[high] = 1;
      sets.join(lows[h], high);
      edges++;
      single++;
    }
  }
  for (let v = 0; v < vertices; v++) if (sets.find(v) === v) components++;
  return { components, euler: vertices - edges + triangles.length / 3, closed: single === 0 };
}
