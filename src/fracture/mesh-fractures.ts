import { InputError, requireList, requirePositive, requireRange } from '../errors.js';
import { type Box, diagonalOfPoints, extent, type Point, resolution } from '../geometry/plane.js';
import type { Polygon } from '../geometry/polygon.js';
import type { PolygonDomain, Trace } from '../geometry/shapes.js';
import { checkpoint, expecting, type JobOptions, refuseAboveLimit } from '../job.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { type OptionKinds, type OrText, readOptions } from '../options.js';
import { requireFinite } from '../planar/arrangement.js';
import { SITE_OPTIONS, type SiteOptions } from '../planar/map/site.js';
import { mergeQuads, type QuadOptions } from '../planar/quads.js';
import { cleanTraces } from './network/clean.js';
import { holdFractures } from './network/held.js';
import type { Sizing } from './network/network.js';
import { makeOutline } from './network/outline.js';
import { meshExactly } from './plane/exact.js';
import { type FractureEdge, finishDraft, lengthsByTrace, markZones } from './plane/finish.js';
import { meshByGabriel } from './plane/gabriel.js';
import { estimateCells, localSizing } from './plane/grading.js';
import { meshByMallison } from './plane/mallison.js';
import { meshPreserving } from './plane/preserve.js';
import { type FractureReport, makeReport } from './plane/report.js';
import { squareUp } from './plane/square-up.js';

const METHODS = { preserve: meshPreserving, exact: meshExactly, gabriel: meshByGabriel, mallison: meshByMallison };

/** The name of a way to fit cells to fractures. */
export type FractureMethod = keyof typeof METHODS;

/** The method, sizes and domain of `meshFractures`. */
export interface FractureOptions extends JobOptions, QuadOptions, SiteOptions {
  /** The edge length on the fractures. */
  size: number;
  /** Default `preserve`. */
  method?: FractureMethod;
  /** Default: the traces' bounding box. The polygons of a `PolygonDomain` are zones, and its lines are kept lines. */
  domain?: Box | Polygon[] | PolygonDomain;
  /** Traces with less than this in the domain are dropped. */
  minLength?: number;
  /** The coordinate system, if the domain names none. */
  crs?: string;
  /** The edge length far from the fractures. Default 4 × size. */
  maxSize?: number;
  /** For `preserve`: the shortest edge, up to size / 4. Default size / 10. */
  minSize?: number;
  /** Traces and zones this close count as touching. Default size / 1000. */
  snap?: number;
}

/** What `meshFractures` returns. */
export interface FractureResult {
  mesh: Mesh;
  report: FractureReport;
  /** What each fracture edge stands for. */
  edges: FractureEdge[];
}

const MIN_ANGLE = 20;

const OPTIONS: OptionKinds<FractureOptions> = {
  ...SITE_OPTIONS,
  minLength: 'length',
  crs: 'other',
  size: 'length',
  method: 'other',
  domain: 'other',
  maxSize: 'length',
  minSize: 'length',
  snap: 'length',
  quads: 'other',
  quadRatio: 'list',
};

/** Meshes a domain so that the fractures lie along edges, and accounts for what that changed. */
export function meshFractures(
  given: readonly Trace[],
  chosen: OrText<
    FractureOptions,
    'size' | 'maxSize' | 'minSize' | 'snap' | 'minLength' | 'wellSize' | 'outlineTolerance'
  >,
): FractureResult {
  const start = performance.now();
  requireList('traces', given, 'a list of traces, each { points }');
  for (const [t, trace] of given.entries()) requireFinite(trace?.points, `trace ${trace?.id ?? t + 1}`);
  const options = readOptions<FractureOptions>('meshFractures', chosen, OPTIONS, () =>
    diagonalOfPoints(makeOutline(chosen.domain, given).box),
  );
  const { size, method = 'preserve', maxSize = 4 * size, minSize = size / 10, snap = size / 1000 } = options;
  requirePositive('size', size ?? Number.NaN);
  requireRange('max-size', maxSize, size);
  requirePositive('min-size', minSize);
  requireRange('min-size', minSize, 0, size / 4);
  requireRange('snap', snap, 0);
  requireRange('min-length', options.minLength, 0);
  requirePositive('max-cells', options.maxCells);
  if (!Object.hasOwn(METHODS, method)) {
    throw new InputError(`method must be one of ${Object.keys(METHODS).join(', ')}, got ${method}`);
  }
  const traces = given.map((trace) => {
    return { ...trace, points: trace.points.map(([x, y]): Point => [x, y]) };
  });

  const outline = makeOutline(options.domain, traces, options, snap);
  outline.site.crs ??= options.crs;
  if (snap >= extent(outline.box) / 2) throw new InputError(`snap is ${snap}, half the width of the domain or more`);
  const sizing: Sizing = { size, maxSize, minSize, minAngle: MIN_ANGLE };
  checkpoint(options, 'cleaning traces', 0);
  const cleaned = cleanTraces(traces, outline, snap, options.minLength);
  const estimate = estimateCells(cleaned.fractures, outline, sizing);
  refuseAboveLimit(estimate, options);
  if (minSize < 100 * resolution(outline.box)) {
    throw new InputError(`a least size of ${minSize} is lost in the rounding of these coordinates`);
  }

  const held = holdFractures(cleaned, outline);
  const local = localSizing(cleaned.fractures, held.outline, traces, sizing, options.wellSize);
  const draft = METHODS[method](held.network, held.outline, local, expecting(options, estimate));
  markZones(draft, outline);
  held.release(draft);
  const { mesh } = draft;
  const cleanedLengths = lengthsByTrace(cleaned.fractures, traces.length);
  const { edges, network } = finishDraft(draft, outline, traces, cleanedLengths);
  refuseAboveLimit(mesh.triangleCount, options);
  mergeQuads(mesh, options);
  if (options.quads) squareUp(mesh, outline, local, options.quadRatio);
  checkpoint(options, 'accounting', mesh.triangleCount);
  const report = makeReport({
    method,
    mesh,
    traces,
    outline: held.outline,
    sizing: local,
    cleaned,
    cleanedLengths,
    meshed: network,
    edges,
  });
  for (const warning of report.warnings) options.onWarning?.(warning);
  return { mesh, edges, report: { ...report, seconds: (performance.now() - start) / 1000 } };
}
