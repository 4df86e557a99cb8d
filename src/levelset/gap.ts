import { boundingBox, extent, norm } from '../geometry/plane.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { SegmentIndex } from '../spatial/segment-index.js';
import type { LevelSet, PlaneFunction } from './level-set.js';
import { subdivide } from './subdivide.js';
import type { Subdivision } from './subdivision.js';

/** The distance to the edges of a subdivision's interface. */
export function contourOf({ mesh, marks }: Subdivision): SegmentIndex {
  const ends: number[] = [];
  for (let h = 0; h < marks.length; h++) if (marks[h] > 0) ends.push(mesh.origins[h], mesh.target(h));
  return new SegmentIndex(mesh.coords, ends);
}

/**
 * The distance of any point from an interface, signed unless polylines leave the sign with jumps.
 * For a function it is the value over the slope, which is right near the interface.
 */
export function gapFunction(mesh: Mesh, levelSet: LevelSet): PlaneFunction {
  const { at, polylines } = levelSet;
  if (polylines) return subdivide(mesh, levelSet).separates ? at : (x, y) => polylines.distance(x, y);
  const side = extent(boundingBox(mesh.coords.subarray(0, 2 * mesh.vertexSlots)));
  if (levelSet.isSampled) {
    const contour = contourOf(subdivide(mesh, levelSet));
    return (x, y) => Math.sign(at(x, y)) * contour.distance(x, y, 2 * side);
  }
  return (x, y) => {
    const value = at(x, y);
    // A function may be undefined just beyond the border, and then its value must do.
    const slope = norm(...levelSet.gradient(x, y, 1e-6 * side));
    return value && Math.max(-2 * side, Math.min(2 * side, Number.isNaN(slope) ? value : value / slope));
  };
}
