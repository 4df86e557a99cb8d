import { InputError, requireList, requirePositive, requireRange } from '../errors.js';
import { type Box, diagonalOfPoints, extent, type Point, resolution } from '../geometry/plane.js';
import type { Polygon } from '../geometry/polygon.js';
import type { Trace } from '../geometry/shapes.js';
import { checkpoint, type JobOptions, refuseAboveLimit } from '../job.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { type OptionKinds, type OrText, readOptions } from '../options.js';
import { requireFinite } from '../planar/domain.js';
import { mergeQuads, type QuadOptions } from '../planar/quads.js';
import { cleanTraces } from './network/clean.js';
import type { Sizing } from './network/network.js';
import { makeOutline } from './network/outline.js';
import { meshExactly } from './plane/exact.js';
import { type FractureEdge, finishDraft, lengthsByTrace } from './plane/finish.js';
import { meshByGabriel } from './plane/gabriel.js';
import { estimateCells } from './plane/grading.js';
import { meshByMallison } from './plane/mallison.js';
import { meshPreserving } from './plane/preserve.js';
import { type FractureReport, makeReport } from './plane/report.js';
import { squareUp } from './plane/square-up.js';

const METHODS = { preserve: meshPreserving, exact: meshExactly, gabriel: meshByGabriel, mallison: meshByMallison };

/** The name of a way to fit cells to fractures. */
export type FractureMethod = keyof typeof METHODS;

/** The method, sizes and domain of `meshFractures`. */
export interface FractureOptions extends JobOptions, QuadOptions {
  /** The edge length on the fractures. */
  size: number;
  /** Default `preserve`. */
  method?: FractureMethod;
  /** Default: the traces' bounding box. */
  domain?: Box | Polygon[];
  /** The edge length far from the fractures. Default 4 × size. */
  maxSize?: number;
  /** For `preserve`: the shortest edge, up to size / 4. Default size / 10. */
  minSize?: number;
  /** Traces this close count as touching. Default size / 1000. */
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
  chosen: OrText<FractureOptions, 'size' | 'maxSize' | 'minSize' | 'snap'>,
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
  requirePositive('max-cells', options.maxCells);
  if (!Object.hasOwn(METHODS, method)) {
    throw new InputError(`method must be one of ${Object.keys(METHODS).join(', ')}, got ${method}`);
  }
  const traces = given.map((trace) => {
    return { ...trace, points: trace.points.map(([x, y]): Point => [x, y]) };
  });

  const outline = makeOutline(options.domain, traces);
  if (snap >= extent(outline.box) / 2) throw new InputError(`snap is ${snap}, half the width of the domain or more`);
  const sizing: Sizing = { size, maxSize, minSize, minAngle: MIN_ANGLE };
  checkpoint(options, 'cleaning traces', 0);
  const cleaned = cleanTraces(traces, outline, snap);
  refuseAboveLimit(estimateCells(cleaned.fractures, outline, sizing), options);
  if (minSize < 100 * resolution(outline.box)) {
    throw new InputError(`a least size of ${minSize} is lost in the rounding of these coordinates`);
  }

  const draft = METHODS[method](cleaned, outline, sizing, options);
  const { mesh } = draft;
  const cleanedLengths = lengthsByTrace(cleaned.fractures, traces.length);
  const { edges, network } = finishDraft(draft, outline, traces, cleanedLengths);
  refuseAboveLimit(mesh.triangleCount, options);
  mergeQuads(mesh, options);
  if (options.quads) squareUp(mesh, minSize, options.quadRatio);
  checkpoint(options, 'accounting', mesh.triangleCount);
  const report = makeReport({ method, mesh, traces, outline, sizing, cleaned, cleanedLengths, meshed: network });
  return { mesh, edges, report: { ...report, seconds: (performance.now() - start) / 1000 } };
}
