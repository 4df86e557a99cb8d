import { InputError, requirePositive, requireRange } from '../errors.js';
import { boundingBox, extent, type Point, pointAt, pointBetween, UNIT_AREA } from '../geometry/plane.js';
import { orientAt } from '../geometry/predicates.js';
import type { PolygonDomain, SegmentDomain } from '../geometry/shapes.js';
import { expecting, type JobOptions, refuseAboveLimit } from '../job.js';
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
import { labelSite } from './map/label.js';
import {
  prepareSite,
  SITE_OPTIONS,
  type Site,
  type SiteOptions,
  type SiteReport,
  siteSizes,
  suggestTolerance,
} from './map/site.js';
import { mergeQuads, type QuadOptions } from './quads.js';
import { HAIRLINE, Refiner } from './refine.js';

/** Above this, Delaunay refinement is not known to end even in practice. */
const LARGEST_MIN_ANGLE = 35;

/** The bounds that `triangulate` refines to. */
export interface TriangulateOptions extends JobOptions, QuadOptions, SiteOptions {
  /** In degrees, up to 35. Default: 20 if an area or a size is given, and otherwise none. */
  minAngle?: number;
  maxArea?: number;
  /** The edge length to aim at. No edge is longer than √2 times the size at the centre of its cell. */
  size?: number | SizeFunction;
  /** Split segments until each piece has an empty circle: any circle, or the one that it is a diameter of. */
  conform?: 'delaunay' | 'gabriel';
  /** Polygons that run this close side by side get one contact. Default: a thousandth of the size. */
  snap?: number;
}

/** The quality of a triangulation, its standing against the bounds, and the repairs of its input. */
export interface TriangulateReport extends Quality, Audit, Partial<SiteReport> {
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
  ...SITE_OPTIONS,
  snap: 'length',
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
  chosen: OrText<TriangulateOptions, 'size' | 'snap' | 'wellSize' | 'outlineTolerance'> = {},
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
  const typical = typeof size === 'number' ? size : maxArea && Math.sqrt(maxArea / UNIT_AREA);
  const site = siteOf(domain, options, typical);
  const meshed = meshDomain(site ?? (domain as SegmentDomain));
  const { mesh } = meshed;
  for (const region of meshed.regions) requirePositive(`the largest area of region ${region.id}`, region.maxArea);
  const maxAreas = meshed.regions.map((region) => Math.min(region.maxArea ?? Infinity, maxArea ?? Infinity));
  const sizeAt = sizeField(typeof size === 'number' ? () => size : size && checkedSize(size), site, meshed, options);
  const bounds: Bounds = {
    minAngle: options.minAngle ?? (sizeAt !== undefined || maxAreas.some(Number.isFinite) ? 20 : 0),
    maxAreas,
    size: sizeAt,
    conform,
  };
  const estimate = estimateCells(mesh, bounds);
  refuseAboveLimit(estimate, options);
  mesh.reserve(mesh.vertexSlots + Math.ceil(0.65 * estimate), mesh.triangleSlots + Math.ceil(1.3 * estimate));

  const verdict = audit(mesh, new Refiner(mesh, meshed.box, bounds, expecting(options, estimate)).run(), bounds);
  removeTriangles(mesh, (t) => mesh.regions[t] === OUTSIDE);
  const repairs = listRepairs(meshed);
  mesh.compact();
  applyLabels(meshed);
  mergeQuads(mesh, options);
  const quality = measure(cellsOf(mesh));
  const rings = site?.polygons.flat().length ?? 0;
  const mapped = site && labelSite(mesh, site, [...site.polygons.keys()], (tag) => site.lines[tag - rings - 1]);
  if (site && typical) mapped?.warnings.push(...suggestTolerance(site, typical, quality.cells));
  for (const warning of mapped?.warnings ?? []) options.onWarning?.(warning);
  return { mesh, report: { ...quality, ...verdict, ...mapped, repairs, seconds: (performance.now() - start) / 1000 } };
}

function siteOf(domain: SegmentDomain | PolygonDomain, options: TriangulateOptions, size?: number): Site | undefined {
  if ('polygons' in domain) {
    const width = Math.max(0, extent(boundingBox(domain.polygons.flat(3))));
    const snap = size ? Math.min(size, width) / 1000 : HAIRLINE * width;
    return prepareSite(domain, options, options.snap ?? (Number.isFinite(snap) ? snap : 0));
  }
  const { wells, keptLines, outlineTolerance, snap } = options;
  if (!wells?.length && !keptLines?.length && !outlineTolerance && !snap) return undefined;
  throw new InputError('wells, lines, snap and outline-tolerance go with polygons, not with a list of segments');
}

/** The size that was given, with those of the map's features. */
function sizeField(
  given: SizeFunction | undefined,
  site: Site | undefined,
  { regionAt, box }: MeshedDomain,
  { wellSize, maxArea }: TriangulateOptions,
): SizeFunction | undefined {
  const atWell = (at: Point) => {
    const around = Math.min(given?.(...at) ?? Infinity, Math.sqrt((maxArea ?? Infinity) / UNIT_AREA));
    return around < Infinity ? around / 4 : undefined;
  };
  const sizes = site && siteSizes(site, (at) => (regionAt?.(...at) === OUTSIDE ? wellSize : (wellSize ?? atWell(at))));
  if (!sizes) return given;
  const isZoned = sizes.zones.some(Boolean);
  return (x, y) =>
    sizes.near(x, y, (isZoned ? sizes.zones[regionAt?.(x, y) ?? 0] : undefined) ?? given?.(x, y) ?? 2 * extent(box));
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
