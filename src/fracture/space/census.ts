// What the fracture faces of a mesh are and join, taken before and after mending.

import { DisjointSets } from '../../geometry/disjoint-sets.js';
import { copyRow, normalAt, type Point3, point3At } from '../../geometry/space.js';
import { addTo } from '../../lists.js';
import { taggedFaces } from '../../mesh/tet/faces.js';
import { faceCorner } from '../../mesh/tet/handles.js';
import { TriangleTree } from '../../spatial/triangle-tree.js';
import type { Embedding } from '../../volume/sheets/embedding.js';

import type { Sheet } from '../../volume/sheets/sheet.js';

export interface Census {
  coords: Float64Array;
  /** The faces, their areas, and the fractures that each lies in. */
  triangles: Int32Array;
  areas: Float64Array;
  owners: (readonly number[])[];
  /** Per fracture. Those that overlap share the area, and `spans` has what each would have alone. */
  shares: Float64Array;
  spans: Float64Array;
  /** The fractures at each vertex that has any. */
  atVertex: Map<number, readonly number[]>;
  /** A place where two fractures meet, by the pair. */
  contacts: Map<string, { pair: [number, number]; at: Point3 }>;
  /** Per fracture: the least that it is joined to, by way of any others. */
  clusterOf: Int32Array;
  clusters: number;
  /** The pairs of wall tags that a cluster joins. */
  sides: [number, number][];
}

export function takeCensus(embedding: Embedding): Census {
  const { mesh, patches, sheets } = embedding;
  const coords = mesh.coords.slice(0, 3 * mesh.vertexSlots);
  const tagged = taggedFaces(mesh);
  const faces = tagged.filter((h) => mesh.patches[h] > patches.wallCount);
  const owners = faces.map((h) => patches.sheets[mesh.patches[h]]);
  const [triangles, areas] = [new Int32Array(3 * faces.length), new Float64Array(faces.length)];
  const [shares, spans] = [new Float64Array(sheets.length), new Float64Array(sheets.length)];
  const atVertex = new Map<number, readonly number[]>();
  const joined = new DisjointSets(mesh.vertexSlots);
  const normal = new Float64Array(3);
  faces.forEach((h, t) => {
    for (let k = 0; k < 3; k++) {
      const v = faceCorner(mesh.corners, h, k);
      const known = atVertex.get(v);
      triangles[3 * t + k] = v;
      joined.join(v, triangles[3 * t]);
      if (!known) atVertex.set(v, owners[t]);
      else if (owners[t].some((owner) => !known.includes(owner)))
        atVertex.set(
          v,
          [...new Set([...known, ...owners[t]])].sort((a, b) => a - b),
        );
    }
    areas[t] = normalAt(coords, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2], normal) / 2;
    for (const owner of owners[t]) {
      spans[owner] += areas[t];
      shares[owner] += areas[t] / owners[t].length;
    }
  });

  const contacts: Census['contacts'] = new Map();
  const fractures = new DisjointSets(sheets.length);
  const roots = new Set<number>();
  for (const [v, list] of atVertex) {
    roots.add(joined.find(v));
    for (let i = 1; i < list.length; i++) {
      fractures.join(list[0], list[i]);
      for (let j = 0; j < i; j++)
        if (!contacts.has(`${list[j]} ${list[i]}`))
          contacts.set(`${list[j]} ${list[i]}`, { pair: [list[j], list[i]], at: point3At(coords, v) });
    }
  }
  const wallsOf = new Map<number, number[]>();
  for (const h of tagged) {
    const wall = patches.walls[mesh.patches[h]];
    for (let j = 1; j < 4 && wall !== 0 && mesh.twins[h] < 0; j++)
      if (atVertex.has(mesh.corners[h ^ j]))
        addTo(wallsOf, joined.find(mesh.corners[h ^ j]), embedding.tagOfWall(wall));
  }
  const sides = new Map<string, [number, number]>();
  for (const tags of wallsOf.values()) {
    const distinct = [...new Set(tags)];
    for (const a of distinct) for (const b of distinct) if (a < b) sides.set(`${a} ${b}`, [a, b]);
  }
  return {
    coords,
    triangles,
    areas,
    owners,
    shares,
    spans,
    atVertex,
    contacts,
    clusterOf: Int32Array.from(sheets, (_, fracture) => fractures.find(fracture)),
    clusters: roots.size,
    sides: [...sides.values()].sort((p, q) => p[0] - q[0] || p[1] - q[1]),
  };
}

/** The distance of each fracture from its own faces, both ways: at the vertices of both meshes, at the new centres, and if `seesRims` at its witnesses. */
export function displacementOf(
  before: Census,
  after: Census,
  sheets: readonly Sheet[],
  size: number,
  seesRims: boolean,
) {
  const result = { max: 0, mean: 0, at: [0, 0, 0] as Point3 };
  const [point, foot] = [new Float64Array(3), new Float64Array(3)];
  const note = (distance: number) => {
    if (distance > result.max) [result.max, result.at] = [distance, point3At(point, 0)];
    return distance;
  };
  const loadCentre = ({ coords, triangles }: Census, t: number) => {
    for (let k = 0; k < 3; k++)
      point[k] =
        (coords[3 * triangles[3 * t] + k] +
          coords[3 * triangles[3 * t + 1] + k] +
          coords[3 * triangles[3 * t + 2] + k]) /
        3;
  };
  const hasMoved = sheets.map(
    ({ isConvex }, owner) => !isConvex || Math.abs(after.spans[owner] - before.spans[owner]) > 1e-12 * size * size,
  );
  for (const [v, owners] of after.atVertex) {
    copyRow(after.coords, v, point, 0);
    for (const owner of owners)
      if (note(sheets[owner].nearest(point, size, foot)) > 1e-9 * size) hasMoved[owner] = true;
  }
  const total = after.areas.reduce((sum, area) => sum + area, 0);
  const trianglesOf = sheets.map((): number[] => []);
  after.owners.forEach((owners, t) => {
    loadCentre(after, t);
    for (const owner of owners) {
      if (!hasMoved[owner]) continue;
      result.mean += (note(sheets[owner].nearest(point, size, foot)) * after.areas[t]) / (owners.length * total);
      trianglesOf[owner].push(after.triangles[3 * t], after.triangles[3 * t + 1], after.triangles[3 * t + 2]);
    }
  });
  const trees = trianglesOf.map((list) =>
    list.length > 0 ? new TriangleTree(after.coords, Int32Array.from(list)) : undefined,
  );
  const measure = (owner: number) => {
    const tree = trees[owner];
    for (let radius = size / 8; tree && tree.nearest(point, 0, radius * radius) < 0; ) radius *= 4;
    if (tree) note(Math.sqrt(tree.foot[0]));
  };
  for (const [v, owners] of before.atVertex) {
    copyRow(before.coords, v, point, 0);
    for (const owner of owners) measure(owner);
  }
  sheets.forEach(({ witnesses }, owner) => {
    for (let i = 0; seesRims && witnesses && 3 * i < witnesses.points.length; i++) {
      copyRow(witnesses.points, i, point, 0);
      measure(owner);
    }
  });
  return result;
}
