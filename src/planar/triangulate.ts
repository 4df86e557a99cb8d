import { InputError, requirePositive, requireRange } from '../errors.js';
import { type Point, pointAt, pointBetween, UNIT_AREA } from '../geometry/plane.js';
import { orientAt } from '../geometry/predicates.js';
import type { PolygonDomain, SegmentDomain } from '../geometry/shapes.js';
import { type JobOptions, refuseAboveLimit } from '../job.js';
import { cellsOf } from '../mesh/data.js';
import { measure, type Quality } from '../mesh/quality.js';
import { removeTriangles } from '../mesh/triangle/connect.js';
import { LINE, NONE } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { type OptionKinds, type OrText, readOptions } from '../options.js';
import { type Audit, audit } from './audit.js';
import { isInside, OUTSIDE } from './constrain.js';
import { type Bounds, Criteria, type SizeFunction } from './criteria.js';
import { diagonalOfDomain, type MeshedDomain, meshDomain, requireDomain } from './domain.js';
import { mergeQuads, type QuadOptions } from './quads.js';
import { Refiner } from './refine.js';

/** Above this, Delaunay refinement is not known to end even in practice. */
const LARGEST_MIN_ANGLE = 35;

/** The bounds that `triangulate` refines to. */
export interface TriangulateOptions extends JobOptions, QuadOptions {
  /** In degrees, up to 35. Default: 20 if an area or a size is given, and otherwise none. */
  minAngle?: number;
  maxArea?: number;
  /** The edge length to aim at. No edge is longer than √2 times the size at the centre of its cell. */
  size?: number | SizeFunction;
  /** Split segments until each piece has an empty circle: any circle, or the one that it is a diameter of. */
  conform?: 'delaunay' | 'gabriel';
}

/** The quality of a triangulation, its standing against the bounds, and the repairs of its input. */
export interface TriangulateReport extends Quality, Audit {
  seconds: number;
  /** What was changed in the input. */
  repairs: {
    /** Segments of no length. */
    emptySegments: number;
    /** Pieces where segments overlap or repeat. Each is one line, with the first tag among them. */
    overlaps: number;
    /** Points and ends of segments that lie in a hole or outside the outline. */
    outside: Point[];
  };
}

const OPTIONS: OptionKinds<TriangulateOptions> = {
  minAngle: 'number',
  maxArea: 'number',
  size: 'size',
  conform: 'other',
  quads: 'other',
  quadRatio: 'list',
};

/** Meshes a planar domain by constrained Delaunay triangulation, refined to the given bounds. */
export function triangulate(
  domain: SegmentDomain | PolygonDomain,
  chosen: OrText<TriangulateOptions, 'size'> = {},
): { mesh: Mesh; report: TriangulateReport } {
  const start = performance.now();
  requireDomain(domain);
  const options = readOptions<TriangulateOptions>('triangulate', chosen, OPTIONS, () => diagonalOfDomain(domain));
  const { maxArea, size, conform } = options;
  requireRange('min-angle', options.minAngle, 0, LARGEST_MIN_ANGLE);
  requirePositive('max-area', maxArea);
  requirePositive('max-cells', options.maxCells);
  if (typeof size !== 'function') requirePositive('size', size);
  if (conform !== undefined && conform !== 'delaunay' && conform !== 'gabriel') {
    throw new InputError(`conform must be delaunay or gabriel, got ${conform}`);
  }
  const meshed = meshDomain(domain);
  const { mesh } = meshed;
  for (const region of meshed.regions) requirePositive(`the largest area of region ${region.id}`, region.maxArea);
  const maxAreas = meshed.regions.map((region) => Math.min(region.maxArea ?? Infinity, maxArea ?? Infinity));
  const bounds: Bounds = {
    minAngle: options.minAngle ?? (size !== undefined || maxAreas.some(Number.isFinite) ? 20 : 0),
    maxAreas,
    size: typeof size === 'number' ? () => size : size && checkedSize(size),
    conform,
  };
  const estimate = estimateCells(mesh, bounds);
  refuseAboveLimit(estimate, options);
  mesh.reserve(mesh.vertexSlots + Math.ceil(0.65 * estimate), mesh.triangleSlots + Math.ceil(1.3 * estimate));

  const verdict = audit(mesh, new Refiner(mesh, meshed.box, bounds, options).run(), bounds);
  removeTriangles(mesh, (t) => mesh.regions[t] === OUTSIDE);
  const repairs = listRepairs(meshed);
  mesh.compact();
  applyLabels(meshed);
  mergeQuads(mesh, options);
  const quality = measure(cellsOf(mesh));
  return { mesh, report: { ...quality, ...verdict, repairs, seconds: (performance.now() - start) / 1000 } };
}

function checkedSize(size: SizeFunction): SizeFunction {
  return (x, y) => {
    const value = size(x, y);
    if (value > 0) return value;
    throw new InputError(`the size must be greater than 0 everywhere, but is ${value} at (${x}, ${y})`);
  };
}

/** Integrates the cell density over the domain, with about 4,000 samples if it varies. */
function estimateCells(mesh: Mesh, bounds: Bounds): number {
  const criteria = new Criteria(mesh, bounds);
  const { coords, origins } = mesh;
  const areas = Float64Array.from({ length: mesh.triangleSlots }, (_, t) =>
    isInside(mesh, t) ? orientAt(coords, origins[3 * t], origins[3 * t + 1], origins[3 * t + 2]) / 2 : 0,
  );
  const total = areas.reduce((sum, area) => sum + area);
  let cells = 0;
  areas.forEach((area, t) => {
    if (area === 0) return;
    const samples = bounds.size ? Math.ceil((4000 * area) / total) : 1;
    const apex = 2 * origins[3 * t + 2];
    let density = 0;
    for (let i = 0; i < samples; i++) {
      const [x, y] = pointBetween(coords, origins[3 * t], origins[3 * t + 1], (0.5 + 0.618034 * i) % 1);
      const rise = 1 - Math.sqrt((i + 0.5) / samples);
      const length = criteria.targetLength(
        x + rise * (coords[apex] - x),
        y + rise * (coords[apex + 1] - y),
        mesh.regions[t],
      );
      density += 1 / (UNIT_AREA * length * length);
    }
    cells += Math.max(1, (area * density) / samples);
  });
  return cells;
}

function listRepairs({ mesh, input, graph }: MeshedDomain): TriangulateReport['repairs'] {
  const { xy, ends, sources } = input;
  let emptySegments = 0;
  for (let s = 0; s < sources.length; s++) {
    const [a, b] = [2 * ends[2 * s], 2 * ends[2 * s + 1]];
    const closesRing = b < a && sources[s - 1]?.[0] === sources[s][0];
    if (xy[a] === xy[b] && xy[a + 1] === xy[b + 1] && !closesRing) emptySegments++;
  }
  const outside: Point[] = [];
  for (let v = 0; 2 * v < graph.xy.length; v++) if (mesh.outgoing[v] === NONE) outside.push(pointAt(graph.xy, v));
  return { emptySegments, overlaps: graph.sources.filter((list) => list.length > 1).length, outside };
}

/** An untagged border gets tag 1, as in Triangle. */
function relabel(
  { edgeFlags, edgeTags, twins, regions, triangleSlots }: Mesh,
  tags: Int32Array,
  ids: Int32Array,
): void {
  for (let t = 0; t < triangleSlots; t++) {
    regions[t] = ids[regions[t]];
    if ((edgeFlags[3 * t] | edgeFlags[3 * t + 1] | edgeFlags[3 * t + 2]) === 0) continue;
    for (let h = 3 * t; h < 3 * t + 3; h++)
      if (edgeFlags[h] & LINE) edgeTags[h] = tags[edgeTags[h]] || (twins[h] === NONE ? 1 : 0);
  }
}

/** Turns working labels into the caller's. */
function applyLabels({ mesh, graph, tags, tagNames, regions }: MeshedDomain): void {
  const tagOfEdge = graph.sources.map((sources) => sources.map((source) => tags[source]).find((tag) => tag !== 0) ?? 0);
  relabel(
    mesh,
    Int32Array.from(tagOfEdge),
    Int32Array.from(regions, ({ id }) => id),
  );
  mesh.tagNames = tagNames;
  for (const { id, name } of regions) if (name !== undefined) mesh.regionNames.set(id, name);
}
