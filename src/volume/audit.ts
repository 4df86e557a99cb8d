// Measures the tagged faces of a mesh against its reference, by the same branch and bound as `remesh`.

import type { Point3 } from '../geometry/space.js';
import { boundingBox3, diagonalOfBox, dotRows, point3At } from '../geometry/space.js';
import { faceNormals, selfIntersections } from '../mesh/crossings.js';
import { taggedFaces } from '../mesh/tet/faces.js';
import { faceCorner, type HalfFace } from '../mesh/tet/handles.js';
import type { TetMesh } from '../mesh/tet/mesh.js';
import { pairHalfEdges, setTriangles } from '../mesh/triangle/connect.js';
import { NONE, next, previous, triangleOf, type Vertex } from '../mesh/triangle/handles.js';
import { Mesh } from '../mesh/triangle/mesh.js';
import type { HausdorffDistance } from '../surface/audit/distance.js';
import { hausdorffDistance } from '../surface/audit/distance.js';
import { Finder } from '../surface/model/finder.js';
import type { Reference } from './reference.js';

export interface WallAudit {
  /** The two-sided Hausdorff distance, and where it is reached. */
  distance: number;
  at: Point3;
  /** Each face that is beyond the tolerance, or under a part of the reference that is, and the worst place. */
  strays: { corners: Vertex[]; at: Point3 }[];
  /** A place where faces pass through each other, if there is one. */
  crossing: () => Point3 | undefined;
}

/**
 * Below this share of the diagonal, the faces can only be pieces of the reference's own, for which samples will do. Branch
 * and bound would halve its way down to the tolerance along each crossing.
 */
const NEARLY_EXACT = 1e-7;

/** `offcuts` are triangles, nine coordinates each, that stand for the parts of the reference that were left out. Faces beyond `limit` are strays. */
export function auditWalls(
  mesh: TetMesh,
  reference: Reference,
  tolerance: number,
  offcuts: readonly number[] = [],
  limit = tolerance,
): WallAudit {
  const all = taggedFaces(mesh);
  const held = all.filter((h) => mesh.patches[h] <= reference.patchCount);
  const result = finderOf(mesh, held, []);
  const whole = held.length === all.length && offcuts.length === 0 ? result : finderOf(mesh, all, offcuts);
  const floor = tolerance / 50;
  const measure =
    tolerance < NEARLY_EXACT * diagonalOfBox(boundingBox3(result.coords)) ? sampledDistance : hausdorffDistance;
  const out = measure(result, reference.finder, floor, limit);
  const back = measure(reference.finder, whole, floor, limit);
  const faces = new Map([
    ...out.excesses.map(({ source, at }) => [held[source], at] as const),
    ...back.excesses.map(({ target, at }) => [all[target], at] as const),
  ]);
  const strays = [...faces].flatMap(([h, at]) =>
    h === undefined ? [] : { corners: [0, 1, 2].map((k) => faceCorner(mesh.corners, h, k)), at },
  );
  const { distance, at } = out.distance > back.distance ? out : back;
  return {
    distance,
    at,
    strays,
    crossing() {
      const [first] = selfIntersections(result.coords, result.origins, result);
      return first === undefined ? undefined : point3At(result.coords, result.origins[3 * first]);
    },
  };
}

/** From the corners and the centre of each triangle, and three points between. */
function sampledDistance(source: Finder, target: Finder, floor: number, limit: number): HausdorffDistance {
  const { coords, origins } = source;
  const found: HausdorffDistance = { distance: 0, at: point3At(coords, 0), excesses: [] };
  const point = new Float64Array(3);
  for (let h = 0; h < origins.length; h++) {
    for (const share of h % 3 ? [0, 0.15] : [0, 0.15, 1 / 3]) {
      for (let k = 0; k < 3; k++) {
        const own = coords[3 * origins[h] + k];
        point[k] =
          own + share * (coords[3 * origins[next(h)] + k] - own + (coords[3 * origins[previous(h)] + k] - own));
      }
      let t = NONE;
      for (let radius = floor; t === NONE && radius < Infinity; radius *= 16)
        t = target.tree.nearest(point, 0, radius * radius);
      const distance = Math.sqrt(target.tree.foot[0]);
      if (distance > found.distance) [found.distance, found.at] = [distance, point3At(point, 0)];
      if (distance > limit) found.excesses.push({ source: triangleOf(h), target: t, at: point3At(point, 0) });
    }
  }
  return found;
}

function finderOf(mesh: TetMesh, faces: HalfFace[], more: readonly number[]): Finder {
  const surface = new Mesh(3);
  const places = new Int32Array(mesh.vertexSlots).fill(NONE);
  const origins = new Int32Array(3 * faces.length + more.length / 3);
  for (let i = 0; i < 3 * faces.length; i++) {
    const v = faceCorner(mesh.corners, faces[(i / 3) | 0], i % 3);
    if (places[v] === NONE)
      places[v] = surface.addVertex(mesh.coords[3 * v], mesh.coords[3 * v + 1], mesh.coords[3 * v + 2]);
    origins[i] = places[v];
  }
  const vertexAt = new Map<string, Vertex>();
  for (let i = 0; i < more.length; i += 3) {
    const key = String(more.slice(i, i + 3));
    if (!vertexAt.has(key)) vertexAt.set(key, surface.addVertex(more[i], more[i + 1], more[i + 2]));
    origins[3 * faces.length + i / 3] = vertexAt.get(key) as Vertex;
  }
  const { twins } = pairHalfEdges(origins, surface.vertexSlots);
  const normals = faceNormals(surface.coords, origins);
  // At a junction, faces that lie on each other may be paired, and have no plane between them.
  for (let h = 0; h < twins.length; h++)
    if (twins[h] !== NONE && dotRows(normals, triangleOf(h), normals, triangleOf(twins[h])) < -0.9) twins[h] = NONE;
  setTriangles(surface, origins, twins);
  return new Finder(surface, normals);
}
