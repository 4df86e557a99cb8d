// The job of the `triangle` command: Triangle's inputs, meshed by `triangulate`, and numbered as Triangle numbers them.

import Delaunator from 'delaunator';
import { InputError } from '../errors.js';
import { DisjointSets } from '../geometry/disjoint-sets.js';
import { type Point, pointAt } from '../geometry/plane.js';
import type { SegmentDomain } from '../geometry/shapes.js';
import { type PolyFile, polyDomain } from '../io/triangle/poly.js';
import type { JobOptions } from '../job.js';
import type { Attribute } from '../mesh/attributes.js';
import { type MeshData, meshData, toData, toMesh } from '../mesh/data.js';
import { cellAreas } from '../mesh/fields.js';
import { planar } from '../mesh/orient.js';
import { centroidOf } from '../mesh/triangle/centres.js';
import { NONE, next, triangleOf } from '../mesh/triangle/handles.js';
import { Locator } from '../mesh/triangle/locator.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { neighboursOf } from '../mesh/triangle/one-ring.js';
import type { SizeFunction } from '../planar/criteria.js';
import { type TriangulateOptions, type TriangulateReport, triangulate } from '../planar/triangulate.js';
import { spatialOrder } from '../spatial/spatial-order.js';
import type { TriangleSwitches } from './triangle-switches.js';
import { innerPoints } from './unsplit.js';

/** What Triangle's input files hold. */
export interface TriangleInput extends PolyFile {
  /** For -r: the triangles and their attributes, and for -ra the largest area of each. */
  cells?: { triangles: Int32Array; attributes: Attribute[]; areas?: Float64Array };
}

/** A mesh whose first vertices are those of the input, with the marker of each vertex. */
export interface TriangleResult {
  data: MeshData;
  markers: Int32Array;
  report: TriangulateReport;
}

/** A domain whose region k has the attributes `rows[k]`. */
interface Task {
  domain: SegmentDomain;
  rows: number[][];
  size?: SizeFunction;
  background?: Mesh;
}

/** Does what Triangle does with these switches. */
export function runTriangle(input: TriangleInput, switches: TriangleSwitches, job: JobOptions = {}): TriangleResult {
  const start = performance.now();
  const { domain, rows, size, background } = input.cells
    ? taskOfMesh(input, input.cells)
    : taskOfGraph(input, switches);
  const { minAngle = 0, maxArea, conform, unsplit } = switches;
  const options = {
    ...job,
    minAngle,
    maxArea,
    size,
    conform: conform ? ('gabriel' as const) : switches.splitSegments ? ('delaunay' as const) : undefined,
  };
  const refined = unsplit > 0 ? meshUnsplit(domain, options, unsplit > 1) : triangulate(domain, options);
  const { mesh, report } = withAtMost(switches.steinerPoints ?? Infinity, domain, refined);
  const made = toData(mesh);

  const { coords: given, attributes, markers: givenMarkers } = input.nodes;
  const points = domain.points.slice();
  const numbers = new Map(points.map((point, v) => [String(point), v] as const).reverse());
  const xs = new Set(points.map(([x]) => x));
  const numberOf = new Int32Array(mesh.vertexSlots).map((_, v) => {
    const point = pointAt(made.coords, v);
    return (xs.has(point[0]) ? numbers.get(String(point)) : undefined) ?? points.push(point) - 1;
  });
  const data = meshData({
    coords: points.flat(),
    triangles: made.triangles.map((v) => numberOf[v]),
    lines: made.lines.map((v) => numberOf[v]),
    lineTags: made.lineTags,
    cellAttributes: rows[0].map((_, k) => ({
      name: `attribute_${k + 1}`,
      components: 1,
      values: Float64Array.from(made.regions, (region) => rows[region][k]),
    })),
  });
  if (attributes.length > 0) {
    const coarse = background ?? triangulate({ points: domain.points, segments: withHull(domain) }).mesh;
    const sourceOf = (v: number) =>
      background && v < given.length / 2 ? v : numbers.get(String(pointAt(coarse.coords, v)));
    data.vertexAttributes = attributes.map((field) => interpolated(field, coarse, sourceOf, points));
  }
  const markers = new Int32Array(points.length);
  markers.set(givenMarkers);
  for (const [a, b, marker] of input.segments) for (const v of [a, b]) markers[v] ||= marker;
  // 1 may only stand for an unmarked border, and so gives way to any other marker.
  for (const isLast of [false, true])
    for (const [end, v] of data.lines.entries())
      if (isLast || data.lineTags[end >> 1] !== 1) markers[v] ||= data.lineTags[end >> 1];
  return { data, markers, report: { ...report, vertices: points.length, seconds: (performance.now() - start) / 1000 } };
}

/** For -S: the mesh of so many of the added vertices, spread evenly among them. */
function withAtMost(most: number, domain: SegmentDomain, refined: { mesh: Mesh; report: TriangulateReport }) {
  if (most === Infinity) return refined;
  const regions = domain.regions?.map(({ at, id }) => ({ at, id }));
  const pointsOf = ({ coords, vertexSlots }: Mesh) => Array.from({ length: vertexSlots }, (_, v) => pointAt(coords, v));
  const needed = new Set(pointsOf(triangulate({ ...domain, regions }).mesh).map(String));
  const added = pointsOf(refined.mesh).filter((point) => !needed.has(String(point)));
  if (added.length <= most) return refined;
  const order = spatialOrder(added.flat());
  const kept = Array.from({ length: most }, (_, i) => added[order[Math.floor(((i + 0.5) * added.length) / most)]]);
  const { mesh, report } = triangulate({ ...domain, regions, points: [...domain.points, ...kept] });
  const message = `the bounds need ${added.length} more vertices, and -S allows ${most}`;
  return { mesh, report: { ...report, unmet: [{ bound: 'steinerPoints', message, at: added[0] }] } };
}

/** A field of the input's vertices, continued linearly over `coarse` to the points that were added. */
function interpolated(
  field: Attribute,
  coarse: Mesh,
  sourceOf: (v: number) => number | undefined,
  points: Point[],
): Attribute {
  // A vertex where segments cross has no value of its own, and takes the mean of its neighbours that do.
  const known = new Float64Array(coarse.vertexSlots).map((_, v) => {
    const own = sourceOf(v);
    if (own !== undefined) return field.values[own];
    const sources = neighboursOf(coarse, v).flatMap((w) => sourceOf(w) ?? []);
    const around = sources.map((source) => field.values[source]);
    return around.reduce((sum, value) => sum + value / around.length, 0);
  });
  const locator = new Locator(coarse);
  const values = Float64Array.from(points, (point, v) => {
    if (v < field.values.length) return field.values[v];
    locator.locate(...point);
    return locator.interpolate(known);
  });
  return { ...field, values };
}

function withHull({ points, segments }: SegmentDomain): SegmentDomain['segments'] {
  const { hull } = Delaunator.from(points);
  return [...segments, ...Array.from(hull, (v, i): [number, number] => [v, hull[(i + 1) % hull.length]])];
}

function taskOfGraph(input: PolyFile, { hull, localAreas, regionAttributes, noHoles }: TriangleSwitches): Task {
  const domain = polyDomain(input);
  if (noHoles) domain.holes = [];
  if (hull) domain.segments = withHull(domain);
  domain.regions = domain.regions?.map(({ at, maxArea }, k) => ({
    at,
    id: k + 1,
    maxArea: localAreas ? maxArea : undefined,
  }));
  const values = [0, ...input.regions.map(({ attribute }) => attribute)];
  return { domain, rows: values.map((value) => (regionAttributes ? [value] : [])) };
}

/** The border, the segments and the edges where attributes change bound the regions of the new mesh. */
function taskOfMesh(input: PolyFile, { triangles, attributes, areas }: NonNullable<TriangleInput['cells']>): Task {
  const { points, segments: given } = polyDomain(input);
  const data = planar(meshData({ coords: input.nodes.coords, triangles }));
  const background = toMesh(data);
  cellAreas(background);
  const { twins, triangleSlots } = background;
  const rowOf = (t: number) => attributes.map(({ values }) => values[t]);
  const key = (a: number, b: number) => Math.min(a, b) * points.length + Math.max(a, b);
  const walls = new Set(given.map(([a, b]) => key(a, b)));
  const segments = [...given];
  const parts = new DisjointSets(triangleSlots);
  for (let h = 0; h < 3 * triangleSlots; h++) {
    const [a, b, t, u] = [data.triangles[h], data.triangles[next(h)], triangleOf(h), triangleOf(twins[h])];
    if (twins[h] > h || walls.has(key(a, b))) continue;
    if (twins[h] === NONE || attributes.some(({ values }) => values[t] !== values[u])) segments.push([a, b]);
    else parts.join(t, u);
  }
  const seeds = Array.from({ length: triangleSlots }, (_, t) => t).filter((t) => parts.find(t) === t);
  const domain = { points, segments, regions: seeds.map((t, k) => ({ at: centroidOf(background, t), id: k + 1 })) };
  // What the border encloses and no seed reaches is a hole.
  const filled = triangulate(domain).mesh;
  const holes = Array.from({ length: filled.triangleSlots }, (_, t) => t).filter((t) => filled.regions[t] === 0);
  if (areas && areas.length !== triangleSlots)
    throw new InputError(`the .area file has ${areas.length} areas for ${triangleSlots} triangles`);
  const locator = new Locator(background);
  // A cell of size s has an area of at most 0.65 s².
  const size: SizeFunction = (x, y) => Math.sqrt(Math.max(0, areas?.[locator.locate(x, y)] ?? 0) / 0.65) || Infinity;
  return {
    domain: { ...domain, holes: holes.map((t) => centroidOf(filled, t)) },
    rows: [attributes.map(() => 0), ...seeds.map(rowOf)],
    size: areas && size,
    background,
  };
}

/** Inner segments, unless they too must stay whole, are split as a free refinement would split them. */
function meshUnsplit(given: SegmentDomain, options: TriangulateOptions & { size?: SizeFunction }, keepsAll: boolean) {
  const free = triangulate(given, options).mesh;
  const onLines = new Set<number>();
  for (let h = 0; h < 3 * free.triangleSlots && !keepsAll; h++)
    if (free.isLine(h) && !free.onBorder[free.origins[h]]) onLines.add(free.origins[h]);
  const domain = { ...given, points: [...given.points, ...Array.from(onLines, (v) => pointAt(free.coords, v))] };
  const { points, unmet } = innerPoints(domain, options);
  const regions = domain.regions?.map(({ at, id }) => ({ at, id }));
  const { mesh, report } = triangulate({ ...domain, regions, points: [...domain.points, ...points] });
  return { mesh, report: { ...report, unmet } };
}
