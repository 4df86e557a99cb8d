// Delaunay refinement of the cells that flips and moves cannot mend, as in a narrow gap between two lines.
import { atan2, sin } from '../../geometry/elementary.js';
import { distance, dotAt, type Point, pointAt, pointBetween } from '../../geometry/plane.js';
import { inCircle, orient, orientAt } from '../../geometry/predicates.js';
import { checkpoint, refuseAboveLimit } from '../../job.js';
import { centroidOf } from '../../mesh/triangle/centres.js';
import { splitEdge } from '../../mesh/triangle/edits.js';
import {
  type HalfEdge,
  NONE,
  next,
  previous,
  type Triangle,
  triangleOf,
  type Vertex,
} from '../../mesh/triangle/handles.js';
import { sideOf } from '../../mesh/triangle/locate.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { spokesOf } from '../../mesh/triangle/one-ring.js';
import { Criteria } from '../../planar/criteria.js';
import { insertVertex, placeVertex, restoreAround, restoreDelaunay, staysValidAt } from '../../planar/delaunay.js';
import type { Features } from '../../remesh/triangle/features.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import { leastSineOf, lengthOf } from '../triangles.js';
import type { Mending } from './mending.js';

/** The least angle that conforming aims at, in degrees, unless another is asked for. */
const DEFAULT_MIN_ANGLE = 20;
/** No edge is made much shorter than this share of the given ones, so that a hairline gap cannot swamp the mesh. */
const FINEST = 1 / 256;

/** Refines round the active vertices. Returns those where two lines meet at less than the angle. */
export function refineSkinny(mending: Mending, features: Features): Vertex[] {
  const { mesh, background, active, job, minAngle } = mending;
  const criteria = new Criteria(mesh, { minAngle: minAngle ?? DEFAULT_MIN_ANGLE });
  const wanted = sin(criteria.minAngle);
  const wedges = new Wedges(mending, criteria.minAngle);
  const pending = [...active].flatMap((v) => spokesOf(mesh, v).map(triangleOf));
  for (const [step, t] of pending.entries()) {
    if (step % 4096 === 0) checkpoint(job, 'refining', mesh.triangleCount);
    const sine = leastSineOf(mesh, t);
    if (sine >= wanted) continue;
    const centre = centroidOf(mesh, t);
    const before = background.at(...centre);
    // Among cells that were skinny already, down to half their angle will do: they may be stretched on purpose.
    if (minAngle === undefined && sine > before.sine * Math.max(0.5, before.sine / wanted)) continue;
    const finest = FINEST * before.shortest;
    criteria.judge(t);
    if (criteria.shortestSquared < finest ** 2 || wedges.holds(...centre)) continue;
    const flipped: Triangle[] = [];
    restoreDelaunay(mesh, [3 * t, 3 * t + 1, 3 * t + 2], (h) => flipped.push(triangleOf(h)));
    pending.push(...flipped);
    if (flipped.length > 0) continue;
    criteria.choosePoint(0);
    const { holder, obstacle } = probe(mesh, t, criteria.x, criteria.y);
    const count = mesh.triangleCount;
    let v = NONE;
    if (obstacle === NONE && holder !== NONE) v = insertVertex(mesh, criteria.x, criteria.y, holder);
    else if (obstacle !== NONE && !features.isFrozen(obstacle) && lengthOf(mesh, obstacle) > finest)
      v = splitLine(mending, obstacle);
    if (v === NONE || mesh.triangleCount === count) continue;
    refuseAboveLimit(mesh.triangleCount, job);
    active.add(v);
    pending.push(t, ...spokesOf(mesh, v).map(triangleOf));
  }
  return wedges.apexes;
}

/** Searches the circles that hold a point, from that of `start`, for its triangle and for a line that it is too near. */
function probe(mesh: Mesh, start: Triangle, x: number, y: number): { holder: Triangle; obstacle: HalfEdge } {
  const { coords, origins, twins } = mesh;
  let [holder, obstacle] = [NONE, NONE];
  const cavity = new Set([start]);
  for (const t of cavity) {
    const sides = [3 * t, 3 * t + 1, 3 * t + 2];
    if (sides.every((h) => sideOf(mesh, h, x, y) >= 0)) holder = t;
    for (const h of sides) {
      const [a, b] = [origins[h], origins[next(h)]];
      if (!mesh.isLine(h)) {
        if (inCircle(coords, b, a, mesh.apex(twins[h]), x, y)) cavity.add(triangleOf(twins[h]));
        continue;
      }
      const dot = (coords[2 * a] - x) * (coords[2 * b] - x) + (coords[2 * a + 1] - y) * (coords[2 * b + 1] - y);
      // Beyond the line, or seeing it under more than 120°.
      const isTooNear = sideOf(mesh, h, x, y) <= Math.max(0, -Math.sqrt(3) * dot);
      if (isTooNear && (obstacle === NONE || lengthOf(mesh, h) > lengthOf(mesh, obstacle))) obstacle = h;
    }
  }
  return { holder, obstacle };
}

/** Halves a line. On a level set, the new vertex goes onto it if there is room. */
function splitLine({ mesh, levelSet, isInterface }: Mending, h: HalfEdge): Vertex {
  const [a, b] = [mesh.origins[h], mesh.target(h)];
  const [x, y] = pointBetween(mesh.coords, a, b, 0.5);
  const halves = [h, mesh.twins[h]].filter((half) => half !== NONE);
  if (!halves.every((half) => sideOf(mesh, next(half), x, y) > 0 && sideOf(mesh, previous(half), x, y) > 0))
    return NONE;
  const [ax, ay] = pointAt(mesh.coords, a);
  const zero = isInterface(h) && !levelSet.polylines ? levelSet.zeroAlong(x, y, ay - y, x - ax) : undefined;
  const v = splitEdge(mesh, h);
  restoreAround(mesh, v);
  if (zero && staysValidAt(mesh, v, ...zero)) {
    placeVertex(mesh, v, ...zero);
    restoreAround(mesh, v);
  }
  return v;
}

/** The thin areas between two lines that meet at less than the least angle. Refining them would never end. */
class Wedges {
  readonly apexes: Vertex[] = [];
  /** Three points for each: the apex, then the far ends of its right and left sides. */
  private readonly corners: Point[][] = [];
  private readonly index: SegmentIndex;

  constructor({ mesh, active, background }: Mending, minAngle: number) {
    const { coords } = mesh;
    for (const v of active) {
      for (const h of spokesOf(mesh, v).filter((spoke) => mesh.isLine(spoke))) {
        let last = h;
        while (!mesh.isLine(previous(last))) last = mesh.twins[previous(last)];
        const [right, left] = [mesh.target(h), mesh.apex(last)];
        const angle = atan2(orientAt(coords, v, right, left), dotAt(coords, v, right, left));
        if (angle <= 0 || angle >= minAngle) continue;
        // It ends where it is as wide as a cell.
        const reach = background.at(...pointAt(coords, v)).shortest / Math.max(angle, FINEST);
        const far = (w: Vertex) => pointBetween(coords, v, w, reach / distance(coords, v, w));
        this.apexes.push(v);
        this.corners.push([pointAt(coords, v), far(right), far(left)]);
      }
    }
    const sides = this.corners.flatMap((_, i) => [3 * i, 3 * i + 1, 3 * i, 3 * i + 2, 3 * i + 1, 3 * i + 2]);
    this.index = new SegmentIndex(this.corners.flat(2), sides);
  }

  holds(x: number, y: number): boolean {
    return this.index.inBox(x, y, x, y).some((side) => {
      const corners = this.corners[Math.floor(side / 3)];
      return corners.every((corner, k) => orient(...corner, ...corners[(k + 1) % 3], x, y) >= 0);
    });
  }
}
