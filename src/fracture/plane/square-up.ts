import { log, pow } from '../../geometry/elementary.js';
import { distance, pointAt } from '../../geometry/plane.js';
import { diagonalOf } from '../../mesh/data.js';
import { type HalfEdge, HIDDEN, NONE, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { spokesOf } from '../../mesh/triangle/one-ring.js';
import { placeVertex } from '../../planar/delaunay.js';
import { canPair, DEFAULT_QUAD_RATIO, mergeQuads, skewOfQuad } from '../../planar/quads.js';
import type { Outline } from '../network/outline.js';
import { isFree, type LeastSize, localMerit, wellVertices, worstAt } from './star.js';

/** No triangle or half of a quad is taken below this angle. */
const LEAST_ANGLE = 20;
const PASSES = 3;

/**
 * Gains quads in a finished mesh by nudging vertices that are on no line. Two equilateral triangles have
 * diagonals in the ratio 0.58, so the better the triangles, the fewer pairs pass as they are.
 */
export function squareUp(mesh: Mesh, outline: Outline, least: LeastSize, quadRatio = DEFAULT_QUAD_RATIO): void {
  const [low, high] = quadRatio;
  const { coords } = mesh;
  const meritAt = localMerit(mesh, LEAST_ANGLE, least);
  const wells = wellVertices(mesh, outline);
  const worst = (v: Vertex) => worstAt(mesh, v, coords[2 * v], coords[2 * v + 1], meritAt(v));
  const keepsQuads = (v: Vertex) =>
    spokesOf(mesh, v).every((h) => {
      const diagonal = diagonalOf(mesh, triangleOf(h));
      return diagonal === NONE || skewOfQuad(mesh, diagonal, low, high) < Infinity;
    });

  /** Moves the chosen corners along their diagonals until the ratio is just in range, or else leaves them. */
  const nudge = (h: HalfEdge, corners: Vertex[], chosen: number[], excess: number): boolean => {
    const places = corners.map((v) => pointAt(coords, v));
    const floors = chosen.map((k) => Math.min(1, worst(corners[k])));
    for (const k of chosen) {
      const [[x, y], [farX, farY]] = [places[k], places[k ^ 1]];
      const growth = pow(excess, (k < 2 ? -1 : 1) / chosen.length) - 1;
      placeVertex(mesh, corners[k], x + growth * (x - farX), y + growth * (y - farY));
    }
    const holds = (k: number, i: number) => worst(corners[k]) >= floors[i] && keepsQuads(corners[k]);
    if (skewOfQuad(mesh, h, low, high) < Infinity && chosen.every(holds)) return true;
    for (const k of chosen) placeVertex(mesh, corners[k], ...places[k]);
    return false;
  };

  const excessOf = (h: HalfEdge) => {
    const ratio =
      distance(coords, mesh.origins[h], mesh.target(h)) / distance(coords, mesh.apex(h), mesh.apex(mesh.twins[h]));
    return ratio < 1 ? ratio / Math.min(1, 1.02 * low) : ratio / Math.max(1, high / 1.02);
  };
  for (let pass = 0; pass < PASSES; pass++) {
    const candidates: [h: HalfEdge, miss: number][] = [];
    for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
      if (mesh.isFirstHalf(h) && canPair(mesh, h)) candidates.push([h, Math.abs(log(excessOf(h)))]);
    }
    for (const [h] of candidates.sort((p, q) => p[1] - q[1])) {
      if (!canPair(mesh, h)) continue;
      const corners = [mesh.origins[h], mesh.target(h), mesh.apex(h), mesh.apex(mesh.twins[h])];
      const free = [0, 1, 2, 3].filter((k) => isFree(mesh, corners[k]) && !wells.has(corners[k]));
      const excess = excessOf(h);
      for (let subset = 2 ** free.length - 1; subset > 0; subset--) {
        if (
          !nudge(
            h,
            corners,
            free.filter((_, i) => subset & (1 << i)),
            excess,
          )
        )
          continue;
        mesh.markEdge(h, HIDDEN, 0);
        break;
      }
    }
    mergeQuads(mesh, { quads: true, quadRatio });
  }
}
