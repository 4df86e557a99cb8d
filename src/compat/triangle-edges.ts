// What Triangle derives from the edges of a mesh: their list, their middle nodes, and the Voronoi diagram.

import type { Attribute } from '../mesh/attributes.js';
import type { MeshData } from '../mesh/data.js';
import { pairHalfEdges } from '../mesh/triangle/connect.js';
import { type HalfEdge, NONE, next, triangleOf } from '../mesh/triangle/handles.js';
import { withMeans } from './middles.js';

/** Each edge once, with the marker of its segment. */
export class EdgeList {
  readonly count: number;
  readonly halves: Int32Array;
  readonly ends: Int32Array;
  readonly markers: Int32Array;
  readonly twins: Int32Array;

  constructor({ coords, triangles, lines, lineTags }: MeshData) {
    const vertices = coords.length / 2;
    const { twins } = pairHalfEdges(triangles, vertices);
    const key = (a: number, b: number) => Math.min(a, b) * vertices + Math.max(a, b);
    const tags = new Map(Array.from(lineTags, (tag, i) => [key(lines[2 * i], lines[2 * i + 1]), tag]));
    const halves = twins.map((_, h) => h).filter((h) => twins[h] < h);
    this.twins = twins;
    this.halves = halves;
    this.count = halves.length;
    this.ends = new Int32Array(2 * halves.length).map(
      (_, i) => triangles[i % 2 ? next(halves[i >> 1]) : halves[i >> 1]],
    );
    this.markers = halves.map((h) => tags.get(key(triangles[h], triangles[next(h)])) ?? 0);
  }

  /** The triangle on the other side, or −1. */
  beyond(h: HalfEdge): number {
    return this.twins[h] === NONE ? -1 : triangleOf(this.twins[h]);
  }
}

/** The vertices and then the middle of each edge. `middles` has, for each corner, the node opposite it. */
export function withMiddles({ coords, triangles, vertexAttributes }: MeshData, markers: Int32Array, edges: EdgeList) {
  const { halves, ends, twins, count } = edges;
  const nodeOf = new Int32Array(triangles.length);
  for (const [edge, h] of halves.entries())
    for (const half of [h, twins[h]]) if (half !== NONE) nodeOf[half] = markers.length + edge;
  const allMarkers = new Int32Array(markers.length + count);
  allMarkers.set(markers);
  allMarkers.set(edges.markers, markers.length);
  return {
    coords: withMeans(coords, 2, ends),
    vertexAttributes: vertexAttributes.map((field) => ({
      ...field,
      values: withMeans(field.values, field.components, ends),
    })),
    markers: allMarkers,
    middles: nodeOf.map((_, h) => nodeOf[next(h)]),
  };
}

/** A vertex at each circumcentre, and the row of the edge that crosses each edge: two vertices, or one, −1 and a ray. */
export function voronoiOf({ coords, triangles, vertexAttributes }: MeshData, edges: EdgeList, first: number) {
  const count = triangles.length / 3;
  const centres = new Float64Array(2 * count);
  const attributes: Attribute[] = vertexAttributes.map((field) => ({ ...field, values: new Float64Array(count) }));
  const way = (from: number, to: number) => [
    coords[2 * to] - coords[2 * from],
    coords[2 * to + 1] - coords[2 * from + 1],
  ];
  for (let t = 0; t < count; t++) {
    const [a, b, c] = triangles.subarray(3 * t, 3 * t + 3);
    const [[ux, uy], [vx, vy]] = [way(a, b), way(a, c)];
    const [uu, vv, twiceArea] = [ux * ux + uy * uy, vx * vx + vy * vy, ux * vy - uy * vx];
    const [x, y] = [(vy * uu - uy * vv) / (2 * twiceArea), (ux * vv - vx * uu) / (2 * twiceArea)];
    centres.set([coords[2 * a] + x, coords[2 * a + 1] + y], 2 * t);
    const [wb, wc] = [(x * vy - y * vx) / twiceArea, (ux * y - uy * x) / twiceArea];
    for (const [i, { values }] of vertexAttributes.entries())
      attributes[i].values[t] = values[a] + wb * (values[b] - values[a]) + wc * (values[c] - values[a]);
  }
  const rows = Array.from(edges.halves, (h, edge) => {
    const [x, y] = way(triangles[h], triangles[next(h)]);
    return [edge + first, triangleOf(h) + first, ...(edges.beyond(h) < 0 ? [-1, y, -x] : [edges.beyond(h) + first])];
  });
  return { centres, attributes, rows };
}
