import { InputError } from '../../errors.js';
import { type Point, pointAt, pointBetween, projection } from '../../geometry/plane.js';
import { checkpoint, type JobOptions } from '../../job.js';
import { pickValues } from '../../mesh/attributes.js';
import { cellAreas } from '../../mesh/fields.js';
import { asMesh, type MeshInput } from '../../mesh/input.js';
import { planarCells } from '../../mesh/triangle/centres.js';
import {
  type HalfEdge,
  HIDDEN,
  NONE,
  next,
  previous,
  type Triangle,
  triangleOf,
  type Vertex,
} from '../../mesh/triangle/handles.js';
import { sideOf } from '../../mesh/triangle/locate.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { spokesOf } from '../../mesh/triangle/one-ring.js';
import { borderEdges } from '../../mesh/triangle/sides.js';
import { type OptionKinds, readOptions } from '../../options.js';
import { restoreEverywhere } from '../../planar/delaunay.js';
import { PointSet } from '../../spatial/point-set.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import { type PolygonMesh, polygonMesh } from '../cut/polygons.js';
import { resolutionOf } from '../subdivide.js';

/** The options of `dual`. */
export interface DualOptions extends JobOptions {
  /**
   * `median`, the default, joins the centroids of the cells to the middles of their sides. A `voronoi` cell holds the
   * points of the domain that are nearest to its vertex and can see it; the mesh need not be Delaunay.
   */
  kind?: 'median' | 'voronoi';
}

/** The counts and area of the polygons. */
export interface DualReport {
  vertices: number;
  cells: number;
  area: number;
  seconds: number;
}

const OPTIONS: OptionKinds<DualOptions> = {
  kind: 'other',
};

/** The polygon round each vertex of a planar mesh, in their order. It takes that vertex's fields, and its number as `vertex`. */
export function dual(input: MeshInput, chosen: DualOptions = {}): { mesh: PolygonMesh; report: DualReport } {
  const start = performance.now();
  const given = asMesh(input);
  const options = readOptions<DualOptions>('dual', chosen, OPTIONS);
  const { kind = 'median' } = options;
  if (kind !== 'median' && kind !== 'voronoi') throw new InputError(`kind must be median or voronoi, got ${kind}`);
  cellAreas(given);
  const owners = [...Array(given.vertexSlots).keys()].filter((v) => given.outgoing[v] !== NONE);
  checkpoint(options, 'making the dual', given.triangleCount);
  const { xy, ringOf } = kind === 'median' ? medianCells(given) : voronoiCells(given);
  const rings = owners.map(ringOf);
  const fields = pickValues(given.vertexAttributes, owners).filter(({ name }) => name !== 'vertex');
  const cellAttributes = [...fields, { name: 'vertex', components: 1, values: Float64Array.from(owners) }];
  const mesh = polygonMesh(xy, rings, { cellAttributes, ...borderLines(given, xy, rings) });
  const area = mesh.areas.reduce((sum, one) => sum + one);
  const counts = { vertices: mesh.coords.length / 2, cells: rings.length };
  return { mesh, report: { ...counts, area, seconds: (performance.now() - start) / 1000 } };
}

function medianCells(mesh: Mesh) {
  const { coords, twins, edgeFlags } = mesh;
  const { ofTriangle, centres } = planarCells(mesh, 'centroid');
  const xy = [...coords.subarray(0, 2 * mesh.vertexSlots), ...centres];
  const middles = new Int32Array(3 * mesh.triangleSlots);
  for (let h = 0; h < middles.length; h++) {
    const isNew = twins[h] === NONE || twins[h] > h;
    middles[h] = isNew
      ? xy.push(...pointBetween(coords, mesh.origins[h], mesh.target(h), 0.5)) / 2 - 1
      : middles[twins[h]];
  }
  const ringOf = (v: Vertex) => {
    const spokes = spokesOf(mesh, v);
    const ring = spokes.flatMap((h) =>
      edgeFlags[h] & HIDDEN ? [] : [middles[h], mesh.vertexSlots + ofTriangle[triangleOf(h)]],
    );
    return mesh.onBorder[v] ? [v, ...ring, middles[previous(spokes[spokes.length - 1])]] : ring;
  };
  return { xy, ringOf };
}

/**
 * The bounded Voronoi diagram, from the constrained Delaunay triangulation. A triangle is blind if a border edge hides
 * its circumcentre from it; there a cell ends at that edge instead.
 */
function voronoiCells(given: Mesh) {
  const mesh = given.clone();
  mesh.edgeFlags.fill(0);
  restoreEverywhere(mesh);
  const { coords, twins } = mesh;
  const { centres } = planarCells(mesh, 'circumcentre');
  const blinds = blindTriangles(mesh, centres);
  // The circumcentres of cocircular cells are one corner.
  const corners = new PointSet(resolutionOf(mesh));
  for (let v = 0; v < mesh.vertexSlots; v++) corners.add(...pointAt(coords, v));

  /** The end of the Voronoi edge across `h` that lies toward triangle `t`, which is NONE beyond the border. */
  const endToward = (h: HalfEdge, t: Triangle): Point => {
    const [a, b] = [mesh.origins[h], mesh.target(h)];
    if (t === NONE) return pointBetween(coords, a, b, 0.5);
    if (blinds[t] === NONE) return pointAt(centres, t);
    const [p, q] = [mesh.origins[blinds[t]], mesh.target(blinds[t])];
    const [from, to] = [p, q].map((v) => projection(coords, a, b, ...pointAt(coords, v)));
    // Rounding may make a bisector miss the edge that it must cross, by any distance.
    return pointBetween(coords, p, q, Math.max(0, Math.min(1, (0.5 - from) / (to - from))) || 0);
  };
  const ends = new Array<number[]>(3 * mesh.triangleSlots);
  for (let h = 0; h < ends.length; h++) {
    const right = twins[h] === NONE ? NONE : triangleOf(twins[h]);
    const blind = blinds[triangleOf(h)];
    if (right !== NONE && twins[h] < h) ends[h] = ends[twins[h]].toReversed();
    else if (blind !== NONE && blind === (right === NONE ? h : blinds[right])) ends[h] = [];
    else ends[h] = [right, triangleOf(h)].map((t) => corners.weld(...endToward(h, t)));
  }
  const ringOf = (v: Vertex) => {
    const spokes = spokesOf(mesh, v);
    const inner = spokes.flatMap((h) => ends[h]);
    const ring = mesh.onBorder[v] ? [v, ...inner, ...ends[previous(spokes[spokes.length - 1])].toReversed()] : inner;
    return ring.filter((corner, i) => corner !== ring[(i + 1) % ring.length]);
  };
  return { xy: corners.xy, ringOf };
}

/** For each triangle, the border edge that hides its circumcentre, or NONE. */
function blindTriangles(mesh: Mesh, centres: Float64Array): Int32Array {
  const { twins } = mesh;
  const blinds = new Int32Array(mesh.triangleSlots).fill(NONE);
  for (const border of borderEdges(mesh)) {
    const entries = [border];
    for (const h of entries) {
      const t = triangleOf(h);
      // The way to a circumcentre leaves a triangle through its longest side only.
      const [x, y] = pointAt(centres, t);
      if (blinds[t] !== NONE || sideOf(mesh, h, x, y) >= 0 || sideOf(mesh, border, x, y) >= 0) continue;
      blinds[t] = border;
      entries.push(...[next(h), previous(h)].map((side) => twins[side]).filter((twin) => twin !== NONE));
    }
  }
  return blinds;
}

/** The sides of the dual that lie on tagged border edges, with the tags and fields of those. */
function borderLines(mesh: Mesh, xy: number[], rings: Vertex[][]) {
  const border = borderEdges(mesh).filter((h) => mesh.isLine(h));
  const index = new SegmentIndex(
    mesh.coords,
    border.flatMap((h) => [mesh.origins[h], mesh.target(h)]),
  );
  const tolerance = 4 * resolutionOf(mesh);
  const along = (h: HalfEdge, corner: number) =>
    projection(mesh.coords, mesh.origins[h], mesh.target(h), ...pointAt(xy, corner));
  const [lines, hosts]: number[][] = [[], []];
  for (const ring of rings) {
    ring.forEach((a, i) => {
      const b = ring[(i + 1) % ring.length];
      const [x, y] = pointBetween(xy, a, b, 0.5);
      // On a slit, both banks are near: the one that runs the same way is meant.
      const host = index
        .within(x, y, tolerance)
        .map((s) => border[s])
        .find((h) => along(h, b) > along(h, a));
      if (host === undefined) return;
      lines.push(a, b);
      hosts.push(host);
    });
  }
  return {
    lines,
    lineTags: Int32Array.from(hosts, (h) => mesh.edgeTags[h]),
    lineAttributes: pickValues(mesh.edgeAttributes, hosts),
  };
}
