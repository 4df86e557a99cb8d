import { dotAt, pointAt } from '../../geometry/plane.js';
import { type CollapseGuard, StraightMover, tryCollapse, tryMove } from '../../mesh/triangle/guarded.js';
import { NONE, next, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { spokesOf } from '../../mesh/triangle/one-ring.js';
import { placeVertex, restoreAround } from '../../planar/delaunay.js';
import { WELL_GROWTH } from '../../planar/map/sizes.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import { spatialOrder } from '../../spatial/spatial-order.js';
import type { Outline } from '../network/outline.js';
import type { Grading } from './grading.js';
import { isFree, type LeastSize, localMerit, type Merit, radiusRatio, wellVertices, worstAt } from './star.js';

/** Thinning leaves no angle below this where it acts. A lower one saves cells, but the grading gets abrupt. */
const THINNING_ANGLE = 24;
/** Halved fracture edges make the grading abrupt already. */
const GABRIEL_THINNING_ANGLE = 26;

/**
 * Drops the free vertices that the sizes can do without and evens out the rest. No worst triangle gets worse.
 * With `keepsGabriel`, no vertex enters the circle on a line.
 */
export function tidyCells(
  mesh: Mesh,
  outline: Outline,
  grading: Grading,
  least: LeastSize = { minSize: 0 },
  keepsGabriel = false,
): void {
  const isClear: Clearance = keepsGabriel ? (v, x, y, w) => isOutsideCircles(mesh, v, x, y, w) : () => true;
  const meritAt = localMerit(mesh, keepsGabriel ? GABRIEL_THINNING_ANGLE : THINNING_ANGLE, least);
  const wells = wellVertices(mesh, outline);
  const mayMove = (v: Vertex) => isFree(mesh, v) && !wells.has(v);
  // In this order the vertices that one step reads are still in the cache for the next.
  const free = spatialOrder(mesh.coords.subarray(0, 2 * mesh.vertexSlots)).filter(mayMove);
  // Round a well the pressure bends most, so nothing is thinned until the size there has grown fivefold.
  const index = new SegmentIndex(
    outline.wells.flat(),
    outline.wells.flatMap((_, w) => [w, w]),
  );
  const isFar = (v: Vertex) => {
    const at = pointAt(mesh.coords, v);
    return WELL_GROWTH * index.distance(...at) > 4 * grading.size(...index.foot(...at));
  };
  const spare = wells.size > 0 ? free.filter(isFar) : free;
  for (let pass = 0; pass < 2; pass++) {
    thinFreeVertices(mesh, spare, mayMove, meritAt, grading, isClear);
    smoothFreeVertices(mesh, free, meritAt, isClear);
  }
  for (let pass = 0; keepsGabriel && pass < 2; pass++) smoothFreeVertices(mesh, free, () => radiusRatio, isClear);
}

/** Whether the free vertex `v` may go to (x, y), where it becomes one with `w`. */
type Clearance = (v: Vertex, x: number, y: number, w: Vertex) => boolean;

/** Whether no triangle at `v` would then be obtuse opposite a line. */
function isOutsideCircles(mesh: Mesh, v: Vertex, x: number, y: number, w: Vertex): boolean {
  const isLineTo = (far: Vertex) => {
    const h = w === NONE ? NONE : mesh.findEdge(w, far);
    return h !== NONE && mesh.isLine(h);
  };
  return spokesOf(mesh, v).every((h) => {
    const [a, b] = [mesh.target(h), mesh.apex(h)];
    if (a === w || b === w) return true;
    const xy = [x, y, ...pointAt(mesh.coords, a), ...pointAt(mesh.coords, b)];
    return [mesh.isLine(next(h)), isLineTo(b), isLineTo(a)].every(
      (isLine, k) => !isLine || dotAt(xy, k, (k + 1) % 3, (k + 2) % 3) >= 0,
    );
  });
}

function thinFreeVertices(
  mesh: Mesh,
  free: Int32Array,
  mayMove: (v: Vertex) => boolean,
  meritAt: (v: Vertex) => Merit,
  grading: Grading,
  isClear: Clearance,
): void {
  const { coords } = mesh;
  let shape = meritAt(0);
  let longest = 0;
  const merit: Merit = (ax, ay, bx, by) => {
    longest = Math.max(longest, ax * ax + ay * ay);
    return shape(ax, ay, bx, by);
  };
  const place = new Float64Array(2);
  const guard: CollapseGuard = (v, w) => {
    const bothMove = mayMove(w);
    const x = bothMove ? (coords[2 * v] + coords[2 * w]) / 2 : coords[2 * w];
    const y = bothMove ? (coords[2 * v + 1] + coords[2 * w + 1]) / 2 : coords[2 * w + 1];
    longest = 0;
    if (worstAt(mesh, v, x, y, merit, w) < 1 || (bothMove && worstAt(mesh, w, x, y, merit, v) < 1)) return NONE;
    if (!isClear(v, x, y, w) || (bothMove && !isClear(w, x, y, v))) return NONE;
    place[0] = x;
    place[1] = y;
    return grading.isBelow(coords[2 * v], coords[2 * v + 1], Math.sqrt(longest / 2)) ? NONE : w;
  };
  for (const v of free) {
    shape = meritAt(v);
    for (let first = mesh.outgoing[v], h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      const kept = tryCollapse(mesh, h, guard);
      if (kept === NONE) continue;
      placeVertex(mesh, kept, place[0], place[1]);
      restoreAround(mesh, kept);
      break;
    }
  }
}

const WHOLE_STEP = [1];

/** Laplacian smoothing of the free vertices of a draft, where that betters the worst triangle of the one-ring. */
function smoothFreeVertices(mesh: Mesh, free: Int32Array, meritAt: (v: Vertex) => Merit, isClear: Clearance): void {
  const { coords } = mesh;
  let merit = meritAt(0);
  const mover = new StraightMover(mesh);
  const step = new Float64Array(2);
  const worstOf = (v: Vertex) => worstAt(mesh, v, coords[2 * v], coords[2 * v + 1], merit);
  const floor = new Float64Array(1);
  const isBetter = (v: Vertex) => worstOf(v) > floor[0] && isClear(v, coords[2 * v], coords[2 * v + 1], NONE);
  for (const v of free) {
    if (mesh.outgoing[v] === NONE) continue;
    let dx = 0;
    let dy = 0;
    let count = 0;
    for (let first = mesh.outgoing[v], h = first; h !== NONE; h = mesh.nextAround(h, first), count++) {
      dx += coords[2 * mesh.target(h)] - coords[2 * v];
      dy += coords[2 * mesh.target(h) + 1] - coords[2 * v + 1];
    }
    step[0] = dx / count;
    step[1] = dy / count;
    merit = meritAt(v);
    floor[0] = 1.001 * worstOf(v);
    if (tryMove(mover, v, step, WHOLE_STEP, isBetter)) restoreAround(mesh, v);
  }
}
