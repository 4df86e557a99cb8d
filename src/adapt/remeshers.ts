// What `adapt` asks of a dimension.

import type { UnmetBound } from '../job.js';
import type { CellMesh } from '../mesh/cell-mesh.js';
import type { Simplices } from '../mesh/simplices.js';
import { Mesh } from '../mesh/triangle/mesh.js';
import type { Sampler } from '../metric/metric-space.js';
import type { Edits, Fit } from '../remesh/kernels.js';
import { TET_THRESHOLDS } from '../remesh/tet/kernels.js';
import { THRESHOLDS } from '../remesh/thresholds.js';
import { CurveFollower, pinTest } from './lines/follow.js';
import { straightened } from './lines/straighten.js';
import { leastDistance, type PlaneOptions, remeshPlane } from './remesh-plane.js';
import { breadthMetric } from './volume/breadth.js';
import { type VolumeOptions, VolumeRemesher } from './volume/remesh.js';

/** Writes the metric at a point into a row. */
export type ExactMetric = (table: Float64Array, row: number, x: number, y: number, z?: number) => void;

export interface Attempt {
  mesh: CellMesh;
  metric: Float64Array;
  figures: Fit & { edits: Edits; straightened?: number; distance?: number };
  unmet?: UnmetBound[];
  /** What is left to do for the attempt that is kept. */
  finish?(): Attempt;
}

export interface Remesher {
  /** The mean area or volume of a cell in the metric. */
  cellMeasure: number;
  /** Whether its mesh has the fields already. */
  carriesFields?: boolean;
  /** Raises the tensors where the border needs it. */
  limit?(tensors: Float64Array): void;
  run(tensors: Float64Array, exact?: ExactMetric): Attempt;
}

type Options = PlaneOptions &
  Omit<VolumeOptions, 'curved'> & { curved?: boolean | CellMesh; conservative?: boolean; minSize?: number };

export function planeRemesher(given: Mesh, options: Options): Remesher {
  const { curved, freezeBoundary } = options;
  const straighten = (mesh: Mesh) => straightened(mesh, leastDistance(mesh), freezeBoundary, pinTest(mesh));
  // That would change the area, and so the integrals.
  const straight = !options.conservative && options.move !== false ? straighten(given) : undefined;
  const source = curved instanceof Mesh ? curved : given;
  const follower = curved
    ? new CurveFollower(straight?.mesh ?? given, straighten(source)?.mesh ?? source, options)
    : undefined;
  return {
    cellMeasure: THRESHOLDS.cellMeasure,
    limit: (tensors) => follower?.limit(tensors),
    run(tensors, exact) {
      const sampler: Sampler | undefined =
        exact &&
        ((table, row, x, y) => {
          exact(table, row, x, y);
          return 0;
        });
      const result =
        follower?.remesh(tensors, sampler) ?? remeshPlane(straight?.mesh ?? given, tensors, options, sampler);
      const finish = () => {
        const last = { ...result, ...follower?.finish(result, sampler) };
        return { ...last, figures: { ...last.figures, straightened: straight?.moved } };
      };
      return { ...result, finish };
    },
  };
}

export function volumeRemesher(view: Simplices, options: Options): Remesher {
  const { curved = !options.conservative || options.surface !== undefined } = options;
  const remesher = new VolumeRemesher(view, { ...options, curved: curved instanceof Mesh || curved });
  const breadth = breadthMetric(view);
  const limitRow = (table: Float64Array, v: number) => view.tensors.intersect(table, v, breadth, 0);
  return {
    cellMeasure: TET_THRESHOLDS.cellMeasure,
    limit(tensors) {
      for (let v = 0; v < view.vertexCount; v++) limitRow(tensors, v);
    },
    run: (tensors, exact) =>
      remesher.remesh(
        tensors,
        exact &&
          ((table, coords, v) => {
            exact(table, v, coords[3 * v], coords[3 * v + 1], coords[3 * v + 2]);
            limitRow(table, v);
            return 0;
          }),
      ),
  };
}
