// Refinement that may not split segments, for Triangle's -Y.

import { type Point, pointAt } from '../geometry/plane.js';
import type { SegmentDomain } from '../geometry/shapes.js';
import { checkpoint, DEFAULT_MAX_CELLS, type UnmetBound } from '../job.js';
import { centroidOf } from '../mesh/triangle/centres.js';
import type { Triangle } from '../mesh/triangle/handles.js';
import { Cavity } from '../planar/cavity.js';
import { isInside } from '../planar/constrain.js';
import { Criteria, LARGE, type SizeFunction } from '../planar/criteria.js';
import { meshDomain } from '../planar/domain.js';
import type { TriangulateOptions } from '../planar/triangulate.js';

/** The points that Delaunay refinement adds off the segments, and the bounds that they leave unmet. */
export function innerPoints(
  domain: SegmentDomain,
  options: TriangulateOptions & { size?: SizeFunction },
): { points: Point[]; unmet: UnmetBound[] } {
  const { minAngle, maxArea = Infinity, size, maxCells = DEFAULT_MAX_CELLS } = options;
  const { mesh, regions } = meshDomain(domain);
  const maxAreas = regions.map((region) => Math.min(region.maxArea ?? Infinity, maxArea));
  const criteria = new Criteria(mesh, { minAngle, maxAreas, size });
  // A point that sees a segment under more than 120° would make a flat cell with it.
  const [careful, anywhere] = [new Cavity(mesh, -0.5), new Cavity(mesh, -2)];
  const given = mesh.vertexSlots;
  const verdictOf = (t: Triangle) => (isInside(mesh, t) ? criteria.judge(t) : 0);
  const insert = (cavity: Cavity, t: Triangle, [x, y]: Point) => {
    const fits = mesh.triangleSlots + 2 <= maxCells && cavity.dig(t, { x, y });
    if (fits) cavity.fill(mesh, mesh.addVertex(x, y));
    return fits;
  };
  for (let before = 0; before < mesh.vertexSlots; ) {
    before = mesh.vertexSlots;
    checkpoint(options, 'refining', mesh.triangleSlots);
    for (let t = 0, end = mesh.triangleSlots; t < end; t++) {
      const verdict = verdictOf(t);
      if (verdict === 0) continue;
      criteria.choosePoint(mesh.regions[t]);
      if (!insert(careful, t, [criteria.x, criteria.y]) && verdict & LARGE) insert(anywhere, t, centroidOf(mesh, t));
    }
  }
  const missed = Array.from({ length: mesh.triangleSlots }, (_, t) => t).filter(verdictOf);
  const large = missed.filter((t) => verdictOf(t) & LARGE);
  const [bound, cells, what] =
    large.length > 0 ? ['maxArea', large, 'are too large'] : ['minAngle', missed, `have an angle below ${minAngle}°`];
  const cause = mesh.triangleSlots + 2 > maxCells ? 'max-cells was reached' : 'the segments may not be split';
  return {
    points: Array.from({ length: mesh.vertexSlots - given }, (_, v) => pointAt(mesh.coords, given + v)),
    unmet:
      cells.length > 0
        ? [{ bound, message: `${cells.length} cells ${what}: ${cause}`, at: centroidOf(mesh, cells[0]) }]
        : [],
  };
}
