// López et al., "An optimization based method for the construction of 2D parameterizations for isogeometric analysis
// with T-splines".
import { describe, InputError, requirePositive, requireRange } from '../../errors.js';
import { exp } from '../../geometry/elementary.js';
import { boundingBox, diagonalOfPoints, type Point, pointAt } from '../../geometry/plane.js';
import type { JobOptions, UnmetBound } from '../../job.js';
import type { Attribute } from '../../mesh/attributes.js';
import { type MeshData, meshData } from '../../mesh/data.js';
import { turnsLeft } from '../../mesh/triangle/validate.js';
import { type OptionKinds, type OrText, readOptions } from '../../options.js';
import { Grid } from '../hanging/grid.js';
import { RING_ORDER, UNIT } from '../hanging/roots.js';
import { treeFields } from '../hanging/tree-fields.js';
import { type Fit, fitSpline } from './fit.js';
import { harmonicDensities } from './harmonic.js';
import { chooseCorners, Ring, simpleOutline, withCorners, withMorePoints } from './outline.js';
import { breaksOf, pointOnSide, quarter } from './quadtree.js';
import { TSpline } from './spline.js';

/** The options of `tsplineMap`. */
export interface TSplineOptions extends JobOptions {
  /** The most distance between the outline and the map's border, both ways. Default: 0.1% of the diagonal. */
  tolerance?: number;
  /** The least mean ratio Jacobian, 2 det J / ‖J‖², anywhere. It is 1 where the map is conformal. Default 0.2. */
  quality?: number;
  /** The images of (0, 0), (1, 0), (1, 1) and (0, 1), counter-clockwise. Each goes to the nearest point of the outline. */
  corners?: Point[];
  /** Start from 2^levels cells each way. Default 3. */
  levels?: number;
  /**
   * How the sides are spread along the outline: from 0, by length, to 1, as by a conformal map. Default: the first of 0,
   * 0.3, 0.6 and 0.17 that meets the bounds.
   */
  grading?: number;
}

/** What `tsplineMap` has made. */
export interface TSplineReport {
  vertices: number;
  cells: number;
  controlPoints: number;
  /** A proven lower bound of the quality over the whole square. If it is above 0, so is the Jacobian. */
  qualityMin: number;
  /** The mean of the cells' bounds. */
  qualityMean: number;
  /** A proven upper bound of the distance between the outline and the border, both ways. */
  distance: number;
  tolerance: number;
  corners: Point[];
  grading: number;
  seconds: number;
  unmet: UnmetBound[];
}

const OPTIONS: OptionKinds<TSplineOptions> = {
  tolerance: 'length',
  quality: 'number',
  corners: 'list',
  levels: 'number',
  grading: 'number',
};

const GRADINGS = [0, 0.3, 0.6, 0.17];
/** No stretch of the outline gets less than e to this power of the share of the best, so that the tree's levels suffice. */
const LEAST_LOG_DENSITY = -14;

/**
 * A cubic T-spline that maps the unit square onto the inside of a simple outline. `mesh` has the images of the quadtree's
 * vertices, with hanging nodes.
 */
export function tsplineMap(
  outline: readonly Point[],
  chosen: OrText<TSplineOptions, 'tolerance'> = {},
): { spline: TSpline; mesh: MeshData; report: TSplineReport } {
  const start = performance.now();
  const simple = simpleOutline(outline);
  const diagonal = diagonalOfPoints(simple);
  const options = readOptions<TSplineOptions>('tsplineMap', chosen, OPTIONS, () => diagonal);
  const { tolerance = diagonal / 1000, quality = 0.2, levels = 3 } = options;
  requirePositive('tolerance', tolerance);
  requireRange('tolerance', tolerance, Number((1e-7 * diagonal).toPrecision(1)));
  requireRange('quality', quality, 0.01, 0.9);
  requireRange('grading', options.grading, 0, 1);
  if (!(Number.isInteger(levels) && levels >= 1 && levels <= 10))
    throw new InputError(`levels must be a whole number from 1 to 10, got ${describe(levels)}`);
  const given = options.corners && withCorners(simple, options.corners, tolerance / 100);
  // Cells may be a millionth of the whole, in coordinates that are in the millions.
  const origin = boundingBox(simple);
  const moved = (xy: number[]) => xy.map((x, i) => x - origin[i & 1]);
  const xy = withMorePoints(moved(given?.xy ?? simple), Math.min(2 * tolerance, diagonal / 500));
  const fixed = given?.corners.map((v) => {
    const [x, y] = moved(pointAt(given.xy, v));
    return xy.findIndex((_, i) => i % 2 === 0 && xy[i] === x && xy[i + 1] === y) / 2;
  });

  let logs: Float64Array | undefined;
  let best: { fit: Fit; grading: number; score: number } | undefined;
  for (const grading of options.grading === undefined ? GRADINGS : [options.grading]) {
    if (grading > 0) logs ??= harmonicDensities(xy);
    const most = logs?.reduce((a, b) => Math.max(a, b)) ?? 0;
    const measured = Ring.measured(
      xy,
      logs?.map((value) => exp(Math.max(LEAST_LOG_DENSITY, grading * (value - most)))),
    );
    const ring = measured.byCorners(fixed ?? chooseCorners(measured, tolerance));
    const fit = fitSpline(ring, { ...options, tolerance, quality, levels });
    const unfolded = fit.least > 0 ? fit.least : -fit.cellsBelow(0).length / fit.qualities.length;
    const score = unfolded - 2 * Number(fit.chords.some(({ error, isCrossed }) => isCrossed || error > tolerance));
    if (!best || score > best.score) best = { fit, grading, score };
    if (score >= quality) break;
  }
  const { fit, grading } = best as NonNullable<typeof best>;
  const spline = new TSpline(
    fit.space,
    fit.points.map((x, i) => x + origin[i & 1]),
  );
  const placed = ([x, y]: Point): Point => [x + origin[0], y + origin[1]];
  const furthest = fit.chords.reduce((a, b) => (b.error > a.error ? b : a));
  const crossing = fit.chords.find(({ isCrossed }) => isCrossed);
  const worst = fit.qualities.reduce((a, b) => (b.bound < a.bound ? b : a));
  const unmet: UnmetBound[] = [];
  if (worst.bound < quality) {
    const what =
      worst.bound > 0 ? `the quality may be as low as ${worst.bound.toPrecision(3)}` : 'the map may be folded';
    const message = `${what}, with ${fit.cellsBelow(quality).length} cells below ${quality}: try other corners, or a larger tolerance`;
    unmet.push({ bound: 'quality', message, at: spline.at(...worst.at) });
  }
  if (furthest.error > tolerance)
    unmet.push({
      bound: 'tolerance',
      message: `the border is up to ${furthest.error.toPrecision(3)} from the outline`,
      at: placed(furthest.from),
    });
  if (crossing) unmet.push({ bound: 'overlap', message: 'the border crosses itself', at: placed(crossing.from) });
  const mesh = meshOf(fit, spline);
  const report = {
    vertices: fit.space.grid.vertexCount,
    cells: fit.qualities.length,
    controlPoints: fit.space.count,
    qualityMin: worst.bound,
    qualityMean: fit.qualities.reduce((sum, { bound }) => sum + bound, 0) / fit.qualities.length,
    distance: furthest.error,
    tolerance,
    corners: [0, 1, 2, 3].map((side) => spline.at(...pointOnSide(side, 0))),
    grading,
    seconds: (performance.now() - start) / 1000,
    unmet,
  };
  return { spline, mesh, report };
}

/** A straight quad may be concave where the map is sound. Its quarters are nearer to the map, and in the end convex. */
function straightCells({ space, least }: Fit, spline: TSpline) {
  const forest = space.forest.clone();
  for (let { grid } = space; ; grid = Grid.of(forest)) {
    const { corners } = grid;
    const parameters = Array.from({ length: grid.vertexCount }, (_, v) => pointAt(grid.coords, v));
    const coords = Float64Array.from(parameters.flatMap(([u, v]) => spline.at(u, v)));
    const quads = corners.map((_, i) => corners[(i & ~3) + RING_ORDER[i & 3]]);
    const concave = grid.leaves.filter((_, cell) => !turnsLeft(coords, quads.subarray(4 * cell, 4 * cell + 4)));
    if (least <= 0 || !quarter(forest, concave)) return { grid, forest, parameters, coords, quads };
  }
}

function meshOf(fit: Fit, spline: TSpline): MeshData {
  const { grid, forest, parameters, coords, quads } = straightCells(fit, spline);
  const qualityOf = (cell: number) => {
    const [low, high] = [0, 3].map((corner) => parameters[grid.corners[4 * cell + corner]]);
    return fit.qualities[fit.space.cellAt((low[0] + high[0]) / 2, (low[1] + high[1]) / 2)].bound;
  };
  const field = (name: string, values: Float64Array): Attribute => ({ name, components: 1, values });
  const [lines, lineTags]: number[][] = [[], []];
  for (let side = 0; side < 4; side++) {
    const vertices = breaksOf(forest, side).map((t) =>
      grid.vertexAt(
        0,
        pointOnSide(side, t).map((x) => x * UNIT),
      ),
    );
    for (let i = 1; i < vertices.length; i++) {
      lines.push(vertices[i - 1], vertices[i]);
      lineTags.push(side + 1);
    }
  }
  return meshData({
    coords,
    quads,
    lines,
    lineTags,
    tagNames: new Map(['bottom', 'right', 'top', 'left'].map((name, side) => [side + 1, name])),
    vertexAttributes: ['u', 'v'].map((name, j) =>
      field(
        name,
        Float64Array.from(parameters, (point) => point[j]),
      ),
    ),
    cellAttributes: [field('quality', Float64Array.from(grid.leaves.keys(), qualityOf)), ...treeFields(grid)],
  });
}
