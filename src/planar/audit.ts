import { type Point, pointAt, pointBetween } from '../geometry/plane.js';
import type { UnmetBound } from '../job.js';
import type { Triangle } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { isInside } from './constrain.js';
import { type Bounds, LARGE, SKINNY } from './criteria.js';
import type { Refiner } from './refine.js';

/** How a refined mesh stands against its bounds. */
export interface Audit {
  /** Input corners sharper than the least angle. No mesh can keep the bound there. */
  sharpCorners: { at: Point; angle: number }[];
  /** Cells below the least angle because they lie in a sharp corner. */
  protectedCells: number;
  unmet: UnmetBound[];
}

function centroid({ coords, origins }: Mesh, t: Triangle): Point {
  const [a, b, c] = [3 * t, 3 * t + 1, 3 * t + 2].map((h) => pointAt(coords, origins[h]));
  return [(a[0] + b[0] + c[0]) / 3, (a[1] + b[1] + c[1]) / 3];
}

/** Judges every cell of the still framed mesh afresh, rather than trusting that the work queue ran dry. */
export function audit(mesh: Mesh, refiner: Refiner, bounds: Bounds): Audit {
  const { criteria, corners } = refiner;
  const misses = new Map<string, { count: number; at: Point; what: string }>();
  const miss = (bound: string, what: string, place: () => Point) => {
    const known = misses.get(bound);
    if (known) known.count++;
    else misses.set(bound, { count: 1, at: place(), what });
  };
  let protectedCells = 0;
  for (let t = 0; t < mesh.triangleSlots; t++) {
    const verdict = isInside(mesh, t) ? criteria.judge(t) : 0;
    if (verdict & LARGE) miss(bounds.size ? 'size' : 'maxArea', 'cells are too large', () => centroid(mesh, t));
    if (!(verdict & SKINNY)) continue;
    if (corners.protects(criteria.shortest, true)) protectedCells++;
    else miss('minAngle', `cells have an angle below ${bounds.minAngle}°`, () => centroid(mesh, t));
  }
  for (let h = 0; bounds.conform && h < 3 * mesh.triangleSlots; h++) {
    if (!mesh.isFirstHalf(h) || refiner.conforms(h)) continue;
    miss('conform', 'segments lack an empty circle', () =>
      pointBetween(mesh.coords, mesh.origins[h], mesh.target(h), 0.5),
    );
  }
  const cause = refiner.finished ? 'input features there are too close to resolve' : 'max-cells was reached';
  return {
    sharpCorners: corners.belowBound().map(({ apex, angle }) => ({ at: pointAt(mesh.coords, apex), angle })),
    protectedCells,
    unmet: [...misses].map(([bound, { count, at, what }]) => ({ bound, message: `${count} ${what}: ${cause}`, at })),
  };
}
