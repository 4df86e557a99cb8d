// Delaunay refinement of the cells that flips and moves cannot mend, as in a narrow gap between two lines.

import { atan2, sin } from '../../geometry/elementary.js';
import { boundingBox, DEGREE, distance, dotAt, type Point, pointAt, pointBetween } from '../../geometry/plane.js';
import { orient, orientAt } from '../../geometry/predicates.js';
import { refuseAboveLimit } from '../../job.js';
import { centroidOf } from '../../mesh/triangle/centres.js';
import { type HalfEdge, NONE, previous, type Triangle, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import { spokesOf } from '../../mesh/triangle/one-ring.js';
import { placeVertex, staysValidAt } from '../../planar/delaunay.js';
import { type RefinementScope, Refiner } from '../../planar/refine.js';
import type { Features } from '../../remesh/triangle/features.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import { leastSineOf, lengthOf } from '../triangles.js';
import type { Mending } from './mending.js';

/** The least angle that conforming aims at, in degrees, unless another is asked for. */
const DEFAULT_MIN_ANGLE = 20;
/** No edge is made much shorter than this fraction of the given ones, so that a hairline gap cannot swamp the mesh. */
const FINEST = 1 / 256;

/** Refines round the active vertices. Returns those where two lines meet at less than the angle. */
export function refineSkinny(mending: Mending, features: Features): Vertex[] {
  const { mesh, background, active, job, minAngle } = mending;
  const bound = (minAngle ?? DEFAULT_MIN_ANGLE) * DEGREE;
  const wedges = new Wedges(mending, bound);
  const finestAt = (t: Triangle) => FINEST * background.at(...centroidOf(mesh, t)).shortest;
  const scope: RefinementScope = {
    seeds: [...active].flatMap((v) => spokesOf(mesh, v).map(triangleOf)),
    admits(t, shortestSquared) {
      const centre = centroidOf(mesh, t);
      const { sine } = background.at(...centre);
      // Among cells that were skinny already, down to half their angle will do: they may be stretched on purpose.
      if (minAngle === undefined && leastSineOf(mesh, t) > sine * Math.max(0.5, sine / sin(bound))) return false;
      return shortestSquared >= finestAt(t) ** 2 && !wedges.holds(...centre);
    },
    maySplit: (h) => !features.isFrozen(h) && lengthOf(mesh, h) > finestAt(triangleOf(h)),
    onInsert(v, line) {
      active.add(v);
      if (line !== NONE) projectOnLevelSet(mending, v, line);
    },
  };
  const box = boundingBox(mesh.coords.subarray(0, 2 * mesh.vertexSlots));
  const refiner = new Refiner(mesh, box, { minAngle: minAngle ?? DEFAULT_MIN_ANGLE }, job, scope).run();
  if (!refiner.finished) refuseAboveLimit(refiner.cells + 2, job);
  return wedges.apexes;
}

/** Moves a vertex that has split the interface onto the level set, if there is room. `piece` is an edge of it there. */
function projectOnLevelSet({ mesh, levelSet, isInterface }: Mending, v: Vertex, piece: HalfEdge): void {
  if (!isInterface(piece) || levelSet.polylines) return;
  const [x, y] = pointAt(mesh.coords, v);
  const [endX, endY] = pointAt(mesh.coords, mesh.origins[piece] + mesh.target(piece) - v);
  const zero = levelSet.zeroAlong(x, y, y - endY, endX - x);
  if (zero && staysValidAt(mesh, v, ...zero)) placeVertex(mesh, v, ...zero);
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
