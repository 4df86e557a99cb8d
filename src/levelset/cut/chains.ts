import { distance, dotAt, type Point, pointAt } from '../../geometry/plane.js';
import { type HalfEdge, triangleOf } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { spokesOf } from '../../mesh/triangle/one-ring.js';
import type { LevelSet } from '../level-set.js';
import { resolutionOf } from '../subdivide.js';
import type { Subdivision } from '../subdivision.js';
import { lengthOf, radiusOf } from '../triangles.js';
import { type Bend, bendOfFunction, bendOfValues, bendsOfPolyline } from './curvature.js';

/** A connected run of the interface, with the inside on its left, or in the direction of its polyline. */
export interface Chain {
  /** The polyline that it is part of; 0 for a level set. */
  polyline: number;
  /** A closed chain repeats its first point at the end. */
  closed: boolean;
  length: number;
  /** Between the points: half-edges of the cut's mesh, whose pieces lie on their left. */
  edges: HalfEdge[];
  points: Point[];
  /** Per point: the unit normal to the right, which is outward. */
  normals: Point[];
  /** Per point: positive where the chain turns left, so 1/r round a disc. */
  curvatures: number[];
}

/** The interface of a subdivision as chains, by polyline. */
export function chainsOf(given: Mesh, divided: Subdivision, levelSet: LevelSet): Chain[] {
  const { mesh, marks, parents } = divided;
  const tolerance = resolutionOf(given);
  return linkEdges(divided).map((edges) => {
    const last = edges[edges.length - 1];
    const points = [...edges.map((h) => mesh.origins[h]), mesh.target(last)].map((v) => pointAt(mesh.coords, v));
    const closed = mesh.target(last) === mesh.origins[edges[0]];
    const along = bendsOfPolyline(points, closed, 4 * tolerance);
    const bendAt = (point: Point, i: number): Bend => {
      const parent = parents[triangleOf(edges[i] ?? (closed ? edges[0] : last))];
      const bend = levelSet.isSampled
        ? bendOfValues(given, levelSet.values, parent, point)
        : bendOfFunction(levelSet.at, point, radiusOf(given, parent) / 32);
      // The level set has no direction at a saddle or on a plateau.
      return Number.isFinite(bend.curvature) ? bend : along[i];
    };
    const bends = levelSet.polylines ? along : points.map(bendAt);
    return {
      polyline: marks[last] - 1,
      closed,
      length: edges.reduce((sum, h) => sum + lengthOf(mesh, h), 0),
      edges,
      points,
      normals: bends.map(({ normal }) => normal),
      curvatures: bends.map(({ curvature }) => curvature),
    };
  });
}

/** The interface's half-edges in runs. Where a line meets itself, a run goes on as straight as it can. */
function linkEdges({ mesh, marks }: Subdivision): HalfEdge[][] {
  const { coords } = mesh;
  const edges: HalfEdge[] = [];
  for (let h = 0; h < marks.length; h++) if (marks[h] > 0) edges.push(h);
  const following = new Map<HalfEdge, HalfEdge>();
  const taken = new Set<HalfEdge>();
  for (const h of edges) {
    const v = mesh.target(h);
    const turn = (g: HalfEdge) =>
      dotAt(coords, v, mesh.origins[h], mesh.target(g)) / distance(coords, v, mesh.target(g));
    const [onward] = spokesOf(mesh, v)
      .filter((g) => marks[g] === marks[h] && !taken.has(g))
      .sort((f, g) => turn(f) - turn(g));
    if (onward === undefined) continue;
    following.set(h, onward);
    taken.add(onward);
  }
  const left = new Set(edges);
  const runs: HalfEdge[][] = [];
  for (const first of [...edges.filter((h) => !taken.has(h)), ...edges]) {
    const run: HalfEdge[] = [];
    for (let h: HalfEdge | undefined = first; h !== undefined && left.delete(h); h = following.get(h)) run.push(h);
    if (run.length > 0) runs.push(run);
  }
  return runs.sort((p, q) => marks[p[0]] - marks[q[0]]);
}
