// The common refinement of two meshes, found by a front that advances over neighbours.
import { NONE, next, type Triangle, triangleOf } from '../mesh/triangle/handles.js';
import { sideOf } from '../mesh/triangle/locate.js';
import { boxOf, type Locator } from '../mesh/triangle/locator.js';
import type { Mesh } from '../mesh/triangle/mesh.js';

/** Numbers per corner of a piece: its three weights in the target triangle, then its three in the source. */
export const STRIDE = 6;
/** Each of three cuts adds one corner, or, with rounding, at most doubles them. */
const MOST_CORNERS = 24;

/** Is given a triangle common to `target` and `source`: its area and its three corners, `STRIDE` numbers each. */
export type PieceVisitor = (target: Triangle, source: Triangle, area: number, corners: Float64Array) => void;

/** Keeps the part of a convex polygon where number `k` of its corners is not negative. Returns the corners left. */
function cut(polygon: Float64Array, count: number, k: number, out: Float64Array): number {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const a = i * STRIDE;
    const b = ((i + 1) % count) * STRIDE;
    const here = polygon[a + k];
    const there = polygon[b + k];
    if (here >= 0) for (let j = 0; j < STRIDE; j++) out[kept++] = polygon[a + j];
    if (here * there >= 0) continue;
    const share = here / (here - there);
    for (let j = 0; j < STRIDE; j++) out[kept++] = polygon[a + j] + share * (polygon[b + j] - polygon[a + j]);
  }
  return kept / STRIDE;
}

/** Visits every piece that the two meshes have in common. `seeds` has a source triangle near each target one. */
export function forEachPiece(
  from: { mesh: Mesh; areas: Float64Array; locator: Locator },
  to: { mesh: Mesh; areas: Float64Array },
  seeds: Int32Array,
  visit: PieceVisitor,
): void {
  const [first, second] = [0, 1].map(() => new Float64Array(MOST_CORNERS * STRIDE));
  const corners = new Float64Array(3 * STRIDE);
  const seenBy = new Int32Array(from.areas.length).fill(NONE);
  const { coords, origins } = to.mesh;

  // Cutting in barycentric weights makes position and stretch irrelevant. Returns the share of `t` covered.
  const intersect = (t: Triangle, s: Triangle): number => {
    for (let i = 0; i < 3; i++) {
      const at = 2 * origins[3 * t + i];
      for (let k = 0; k < 3; k++) {
        first[i * STRIDE + k] = i === k ? 1 : 0;
        first[i * STRIDE + 3 + k] =
          sideOf(from.mesh, next(3 * s + k), coords[at], coords[at + 1]) / (2 * from.areas[s]);
      }
    }
    const count = cut(first, cut(second, cut(first, 3, 3, second), 4, first), 5, second);
    let covered = 0;
    for (let i = 1; i + 1 < count; i++) {
      for (let j = 0; j < 3 * STRIDE; j++) corners[j] = second[j < STRIDE ? j : j + (i - 1) * STRIDE];
      const share =
        (corners[STRIDE] - corners[0]) * (corners[2 * STRIDE + 1] - corners[1]) -
        (corners[STRIDE + 1] - corners[1]) * (corners[2 * STRIDE] - corners[0]);
      if (share <= 0) continue;
      covered += share;
      visit(t, s, share * to.areas[t], corners);
    }
    return covered;
  };

  const front: Triangle[] = [];
  const advance = (t: Triangle): number => {
    let covered = 0;
    for (let s = front.pop(); s !== undefined; s = front.pop()) {
      if (seenBy[s] === t) continue;
      seenBy[s] = t;
      const share = intersect(t, s);
      covered += share;
      if (share === 0) continue;
      for (let h = 3 * s; h < 3 * s + 3; h++)
        if (from.mesh.twins[h] !== NONE) front.push(triangleOf(from.mesh.twins[h]));
    }
    return covered;
  };

  for (let t = 0; t < to.areas.length; t++) {
    front.push(seeds[t]);
    if (advance(t) > 1 - 1e-12) continue;
    // The rest of the cell is outside the source, or beyond a slit or hole that the front cannot cross.
    for (const s of from.locator.within(...boxOf(to.mesh, t))) front.push(s);
    advance(t);
  }
}
