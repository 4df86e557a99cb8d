// At a crease the normals of the vertices say nothing, so an edit is judged by the folds and crossings that it would make.
import type { Point3 } from '../geometry/space.js';
import { CrossingTest } from '../geometry/triangle.js';
import { NONE, type Triangle, triangleOf, type Vertex } from '../mesh/triangle/handles.js';
import { spokesOf } from '../mesh/triangle/one-ring.js';
import { Facet } from './facet.js';
import type { Samples } from './samples.js';

/** An edit on trial: triangles that would take the place of some others. */
export interface Patch {
  removed: Triangle[];
  added: Vertex[][];
  /** The place of the corner `NEW`, which is no vertex yet. */
  point?: Point3;
}

export const NEW = -2;

/** To mend a triangle below this share of the wanted quality, a pleat is the lesser evil. */
export const DIRE = 0.74;

/** The cosine between the normals of two neighbours that make a fold. */
const FOLD = 0;

const [one, other] = [new Facet(), new Facet()];

/** The coordinates of some triangles' corners, three rows to a triangle. */
function cornersOf({ mesh: { coords } }: Samples, triangles: Vertex[][], point?: Point3): Float64Array {
  const xyz = new Float64Array(9 * triangles.length);
  for (let i = 0; i < 3 * triangles.length; i++) {
    const v = triangles[Math.floor(i / 3)][i % 3];
    for (let k = 0; k < 3; k++) xyz[3 * i + k] = v === NEW ? (point as Point3)[k] : coords[3 * v + k];
  }
  return xyz;
}

/** The sine of the least angle of the new triangles. */
export function qualityOf(samples: Samples, { added, point }: Patch): number {
  const xyz = cornersOf(samples, added, point);
  return added.reduce((least, _, t) => Math.min(least, one.set(xyz, 3 * t, 3 * t + 1, 3 * t + 2).quality), 1);
}

/**
 * Whether the new triangles cross none near them, and fold only in the sense in which the old ones mostly did. A rim
 * may thus move from edge to edge, but no pleat can form, since a pleat folds both ways.
 */
export function isSound(samples: Samples, { removed, added, point }: Patch, mayPleat = false): boolean {
  const { mesh } = samples;
  const cornersAt = (t: Triangle) => [mesh.origins[3 * t], mesh.origins[3 * t + 1], mesh.origins[3 * t + 2]];
  const old = removed.map(cornersAt);
  const round = (vertices: Vertex[]) =>
    new Set([...new Set(vertices)].flatMap((v) => spokesOf(mesh, v).map(triangleOf)));
  const near = [...round([...round(old.flat())].flatMap(cornersAt))].filter((t) => !removed.includes(t));
  const all = [...added, ...old, ...near.map(cornersAt)];
  const xyz = cornersOf(samples, all, point);
  const firstNear = added.length + old.length;

  /** The sum of how far the sides of triangles `from` to `to` fold as ridges, and as valleys. */
  const foldsOf = (from: number, to: number) => {
    const folds = [0, 0];
    for (let s = from; s < to; s++) {
      one.set(xyz, 3 * s, 3 * s + 1, 3 * s + 2);
      for (let k = 0; k < 3; k++) {
        const [a, b] = [all[s][k], all[s][(k + 1) % 3]];
        const t = all.findIndex(
          (corners, i) =>
            ((i >= from && i < to) || i >= firstNear) &&
            corners[(corners.indexOf(b) + 1) % 3] === a &&
            corners.includes(b),
        );
        if (t === NONE) continue;
        const facing = one.facing(other.set(xyz, 3 * t, 3 * t + 1, 3 * t + 2));
        const side = Number(one.heightOf(3 * t + ((all[t].indexOf(b) + 2) % 3)) > 0);
        folds[side] += (t < to ? 0.5 : 1) * Math.max(0, (from > 0 ? 0.5 : FOLD) - facing);
      }
    }
    return folds;
  };
  const [ridges, valleys] = foldsOf(0, added.length);
  const [oldRidges, oldValleys] = foldsOf(added.length, firstNear);
  const sense = oldRidges - oldValleys;
  if (!mayPleat && ((sense >= 0 && valleys > 0) || (sense <= 0 && ridges > 0))) return false;
  const test = new CrossingTest(
    xyz,
    Int32Array.from({ length: 3 * all.length }, (_, i) => i),
  );
  return added.every((_, s) =>
    all.every((_, t) => t <= s || (t >= added.length && t < firstNear) || !test.crosses(s, t)),
  );
}
