import { dotRows, normalAt } from '../geometry/space.js';
import { CrossingTest } from '../geometry/triangle.js';
import { TriangleTree } from '../spatial/triangle-tree.js';

/** The cell attribute that tells the solids of an assembly apart. They may touch or overlap, and are never welded. */
export const PART = 'part';

/** The unit normal of each triangle; zero for one without area. */
export function faceNormals(coords: Float64Array, origins: Int32Array): Float64Array {
  const normals = new Float64Array(origins.length);
  const normal = new Float64Array(3);
  for (let h = 0; h < origins.length; h += 3) {
    normalAt(coords, origins[h], origins[h + 1], origins[h + 2], normal);
    for (let k = 0; k < 3; k++) normals[h + k] = normal[k];
  }
  return normals;
}

/**
 * The pairs of triangles in space that pass through or lie on each other, two entries a pair. Touching does not count.
 */
export function selfIntersections(
  coords: Float64Array,
  origins: Int32Array,
  known?: { tree: TriangleTree; normals: Float64Array },
): number[] {
  const pairs: number[] = [];
  if (origins.length === 0) return pairs;
  const test = new CrossingTest(coords, origins);
  const isFlat = flatVertices(coords, origins, known?.normals ?? faceNormals(coords, origins));
  (known?.tree ?? new TriangleTree(coords, origins)).forEachPair((s, t) => {
    for (let h = 3 * s; h < 3 * s + 3; h++) {
      const v = origins[h];
      if ((v === origins[3 * t] || v === origins[3 * t + 1] || v === origins[3 * t + 2]) && isFlat[v]) return;
    }
    if (test.crosses(s, t)) pairs.push(s, t);
  });
  return pairs;
}

/** Whether each of two triangles reaches more than `depth` to both sides of the other's plane. */
export function passThrough(
  coords: Float64Array,
  origins: Int32Array,
  normals: Float64Array,
  s: number,
  t: number,
  depth: number,
): boolean {
  const straddles = (own: number, other: number) => {
    const level = dotRows(normals, other, coords, origins[3 * other]);
    const heights = [0, 1, 2].map((k) => dotRows(normals, other, coords, origins[3 * own + k]) - level);
    return Math.min(...heights) < -depth && Math.max(...heights) > depth;
  };
  return straddles(s, t) && straddles(t, s);
}

/** Vertices whose triangles all face one way and go round once, so that no two of them can meet. */
function flatVertices(coords: Float64Array, origins: Int32Array, normals: Float64Array): Uint8Array {
  const count = coords.length / 3;
  const firstCorner = new Int32Array(count).fill(-1);
  const [isFlat, turns] = [new Uint8Array(count).fill(1), new Uint8Array(count)];
  const [across, along] = [new Float64Array(3 * count), new Float64Array(3)];
  for (let h = 0; h < origins.length; h++) {
    const t = h - (h % 3);
    const v = origins[h];
    const p = origins[t + ((h + 1) % 3)];
    const q = origins[t + ((h + 2) % 3)];
    if (firstCorner[v] < 0) {
      firstCorner[v] = t;
      for (let k = 0; k < 3; k++) along[k] = coords[3 * p + k] + coords[3 * q + k] - 2 * coords[3 * v + k];
      for (let k = 0; k < 3; k++)
        across[3 * v + k] =
          normals[t + ((k + 1) % 3)] * along[(k + 2) % 3] - normals[t + ((k + 2) % 3)] * along[(k + 1) % 3];
    }
    let facing = 0;
    let before = 0;
    let after = 0;
    for (let k = 0; k < 3; k++) {
      facing += normals[t + k] * normals[firstCorner[v] + k];
      before += across[3 * v + k] * (coords[3 * p + k] - coords[3 * v + k]);
      after += across[3 * v + k] * (coords[3 * q + k] - coords[3 * v + k]);
    }
    // Each time round, one triangle covers the middle of the first.
    if (facing < 0.1 || (before < 0 && after >= 0 && ++turns[v] > 1)) isFlat[v] = 0;
  }
  return isFlat;
}
