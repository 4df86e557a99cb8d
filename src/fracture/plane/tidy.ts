import { canCollapse, collapseEdge } from '../../mesh/triangle/edits.js';
import { NONE } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { placeVertex, restoreAround } from '../../planar/delaunay.js';
import { spatialOrder } from '../../spatial/spatial-order.js';
import type { Grading } from './grading.js';
import { boundsMerit, isFree, type Merit, worstAt } from './star.js';

/** Thinning leaves no angle below this where it acts. A lower one saves cells, but the grading gets abrupt. */
const THINNING_ANGLE = 24;

/** Drops the free vertices that the sizes can do without and evens out the rest. No worst triangle gets worse. */
export function tidyCells(mesh: Mesh, grading: Grading, minSize = 0): void {
  const merit = boundsMerit(THINNING_ANGLE, minSize);
  // In this order the vertices that one step reads are still in the cache for the next.
  const free = spatialOrder(mesh.coords.subarray(0, 2 * mesh.vertexSlots)).filter((v) => isFree(mesh, v));
  for (let pass = 0; pass < 2; pass++) {
    thinFreeVertices(mesh, free, merit, grading);
    smoothFreeVertices(mesh, free, merit);
  }
}

function thinFreeVertices(mesh: Mesh, free: Int32Array, shape: Merit, grading: Grading): void {
  const { coords } = mesh;
  let longest = 0;
  const merit: Merit = (ax, ay, bx, by) => {
    longest = Math.max(longest, ax * ax + ay * ay);
    return shape(ax, ay, bx, by);
  };
  for (const v of free) {
    if (mesh.outgoing[v] === NONE) continue;
    for (let first = mesh.outgoing[v], h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      const w = mesh.target(h);
      const bothMove = isFree(mesh, w);
      const x = bothMove ? (coords[2 * v] + coords[2 * w]) / 2 : coords[2 * w];
      const y = bothMove ? (coords[2 * v + 1] + coords[2 * w + 1]) / 2 : coords[2 * w + 1];
      longest = 0;
      if (worstAt(mesh, v, x, y, merit, w) < 1 || (bothMove && worstAt(mesh, w, x, y, merit, v) < 1)) continue;
      if (grading.isBelow(coords[2 * v], coords[2 * v + 1], Math.sqrt(longest / 2)) || !canCollapse(mesh, h)) continue;
      collapseEdge(mesh, h);
      placeVertex(mesh, w, x, y);
      restoreAround(mesh, w);
      break;
    }
  }
}

/** Moves each free vertex of a draft to the mean of its neighbours, where that betters its worst triangle. */
function smoothFreeVertices(mesh: Mesh, free: Int32Array, merit: Merit): void {
  const { coords } = mesh;
  for (const v of free) {
    if (mesh.outgoing[v] === NONE) continue;
    const x = coords[2 * v];
    const y = coords[2 * v + 1];
    let dx = 0;
    let dy = 0;
    let count = 0;
    for (let first = mesh.outgoing[v], h = first; h !== NONE; h = mesh.nextAround(h, first), count++) {
      dx += coords[2 * mesh.target(h)] - x;
      dy += coords[2 * mesh.target(h) + 1] - y;
    }
    if (worstAt(mesh, v, x + dx / count, y + dy / count, merit) <= 1.001 * worstAt(mesh, v, x, y, merit)) continue;
    placeVertex(mesh, v, x + dx / count, y + dy / count);
    restoreAround(mesh, v);
  }
}
