// Turns a result whose linked curves conform into plain lists: junctions share their vertices, and periodic walls their triangles.
import { point3At } from '../../geometry/space.js';
import { indices } from '../../lists.js';
import { blend, pickValues } from '../../mesh/attributes.js';
import { type MeshData, withoutUnusedVertices } from '../../mesh/data.js';
import { NONE, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { TriangleTree } from '../../spatial/triangle-tree.js';
import type { PatchLayout } from '../model/layout.js';
import { edgeKey } from '../repair/sew.js';
import type { PeriodicWalls } from './links.js';

/** For each vertex of a mesh with a layout's labels, the first at its place on a junction. Nothing if there is no junction. */
export function junctionVertices(mesh: Mesh, { curves }: PatchLayout): Int32Array | undefined {
  if (!curves.some(({ isJunction }) => isJunction)) return undefined;
  const merged = indices(mesh.vertexSlots);
  const firsts = new Map<string, Vertex>();
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    if (!mesh.isLine(h) || !curves[mesh.edgeTags[h]].isJunction) continue;
    for (const v of [mesh.origins[h], mesh.target(h)]) {
      const key = point3At(mesh.coords, v).join();
      merged[v] = firsts.get(key) ?? v;
      firsts.set(key, merged[v]);
    }
  }
  return merged;
}

/** `data` with each vertex replaced by its entry in `merged`, and each line once. */
export function welded(data: MeshData, merged: Int32Array): MeshData {
  const ends = data.lines.map((v) => merged[v]);
  const distinct = new Map(
    Array.from(data.lineTags, (_, i) => [edgeKey(ends[2 * i], ends[2 * i + 1], merged.length), i]),
  );
  const picks = [...distinct.values()];
  return withoutUnusedVertices({
    ...data,
    triangles: data.triangles.map((v) => merged[v]),
    lines: Int32Array.from(picks.flatMap((i) => [ends[2 * i], ends[2 * i + 1]])),
    lineTags: Int32Array.from(picks, (i) => data.lineTags[i]),
    lineAttributes: pickValues(data.lineAttributes, picks),
  });
}

/** `data` with the triangles of the high wall of an axis replaced by those of the low one. Its regions and fields stay. */
export function withCopiedWall(data: MeshData, walls: PeriodicWalls, axis: number): MeshData {
  const { coords, triangles } = data;
  const cornersOf = (t: number) => [...triangles.subarray(3 * t, 3 * t + 3)];
  const sides = Array.from(data.regions, (_, t) => walls.sideOf(coords, cornersOf(t), axis));
  const [low, rest, high] = [[-1], [-1, 0], [1]].map((wanted) =>
    sides.flatMap((side, t) => (wanted.includes(side) ? t : [])),
  );
  if (low.length === 0 || high.length === 0) return data;
  const replaced = Int32Array.from(high.flatMap(cornersOf));
  const tree = new TriangleTree(coords, replaced);
  const imageOf = (vertices: Vertex[]) => {
    const image = new Float64Array(3);
    for (const v of vertices) for (let k = 0; k < 3; k++) image[k] += coords[3 * v + k] / vertices.length;
    image[axis] += walls.period(axis);
    const near = tree.nearest(image, 0, (1e3 * walls.margin) ** 2);
    return { image, under: near === NONE ? tree.nearest(image, 0, Infinity) : near };
  };
  const points = [...coords];
  const fields = data.vertexAttributes.map(({ values }) => [...values]);
  const images = new Map<Vertex, Vertex>();
  for (const v of new Set(low.flatMap(cornersOf))) {
    const { image, under } = imageOf([v]);
    const [a, b, c] = cornersOf(high[under]);
    const same = [a, b, c].find((w) => image.every((x, k) => Math.abs(x - coords[3 * w + k]) <= 1e-3 * walls.margin));
    images.set(v, same ?? points.push(...image) / 3 - 1);
    for (const [i, field] of same === undefined ? data.vertexAttributes.entries() : [])
      for (let k = 0; k < field.components; k++) fields[i].push(blend(field, k, a, b, c, tree.foot[1], tree.foot[2]));
  }
  const cells = [...rest, ...low.map((t) => high[imageOf(cornersOf(t)).under])];
  const copies = low.flatMap((t) =>
    cornersOf(t)
      .reverse()
      .map((v) => images.get(v) as Vertex),
  );
  return withoutUnusedVertices({
    ...data,
    coords: Float64Array.from(points),
    triangles: Int32Array.from([...rest.flatMap(cornersOf), ...copies]),
    regions: Int32Array.from(cells, (t) => data.regions[t]),
    vertexAttributes: data.vertexAttributes.map((field, i) => ({ ...field, values: Float64Array.from(fields[i]) })),
    cellAttributes: pickValues(data.cellAttributes, cells),
  });
}
