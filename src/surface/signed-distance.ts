// A surface as a level set, after Veysset et al., "Immersed NURBS for CFD applications".
import { dotRows, normalise } from '../geometry/space.js';
import { NEIGHBOUR } from '../mesh/cad-mesh.js';
import { NONE } from '../mesh/triangle/handles.js';
import type { DiscreteSurface } from './model/discrete.js';
import { type RemeshInput, subjectOf } from './subject.js';

/**
 * The distance from a mesh, a CAD model or patches, negative behind the faces. Where those are exact, so is the distance.
 * Faces between two solids do not count. A planar mesh that is cut by it lies at z = 0.
 */
export function signedDistanceFrom(input: RemeshInput): (x: number, y: number, z?: number) => number {
  const { layout, surface } = subjectOf(input, { tolerance: '0.1%', ignoreUnknown: true });
  const { finder } = surface as DiscreteSurface;
  const inner = layout.mesh.cellAttributes.find(({ name }) => name === NEIGHBOUR)?.values;
  const isOuter = (t: number) => !inner?.[t];
  const [point, way, normal] = [0, 1, 2].map(() => new Float64Array(3));
  let nearest = finder.mesh.regions.findIndex((_, t) => isOuter(t));
  return (x, y, z = 0) => {
    point.set([x, y, z]);
    finder.measure(nearest, point, 0);
    nearest = finder.search(point, 0, nearest, isOuter);
    // Beside an edge or a corner several faces are as near. The one that the point stands most squarely over has the sign.
    const reach = finder.foot[0] * (1 + 1e-9) + Number.MIN_VALUE;
    const candidates = new Map<number, number>([[finder.mesh.regions[nearest], nearest]]);
    finder.tree.nearest(point, 0, reach, (t) => {
      finder.measure(t, point, 0);
      if (isOuter(t) && finder.foot[0] <= reach) candidates.set(finder.mesh.regions[t], t);
      return false;
    });
    let [distance, cosine] = [Infinity, 0];
    for (const [patch, t] of candidates) {
      way.set(point);
      if (surface.project(patch, way, normal, t) === NONE) continue;
      for (let k = 0; k < 3; k++) way[k] = point[k] - way[k];
      distance = Math.min(distance, normalise(way));
      if (Math.abs(dotRows(way, 0, normal, 0)) > Math.abs(cosine)) cosine = dotRows(way, 0, normal, 0);
    }
    return cosine < 0 ? -distance : distance;
  };
}
