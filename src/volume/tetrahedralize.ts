import { describe, InputError } from '../errors.js';
import { type JobOptions, refuseAboveLimit } from '../job.js';
import type { VolumeMesh } from '../mesh/cell-mesh.js';
import { meshData } from '../mesh/data.js';
import type { HalfFace } from '../mesh/tet/handles.js';
import { NONE } from '../mesh/triangle/handles.js';
import type { VolumeCells } from '../mesh/volume-cells.js';
import { readOptions } from '../options.js';
import { delaunayMesh } from './delaunay.js';

/** What `tetrahedralize` made. */
export interface TetrahedralizeReport {
  vertices: number;
  cells: number;
  /** Points that repeat an earlier one, and are in no cell. */
  repeated: number;
  seconds: number;
}

/** The Delaunay tetrahedra of points, given as x, y, z in a row or as a list of triples. Each vertex keeps its number. */
export function tetrahedralize(
  points: ArrayLike<number> | readonly ArrayLike<number>[],
  given: JobOptions = {},
): { mesh: VolumeMesh; report: TetrahedralizeReport } {
  const { mesh, report } = tetrahedralizeWithHull(points, given);
  return { mesh, report };
}

/** The same, with the half-faces that lie on the convex hull. */
export function tetrahedralizeWithHull(points: ArrayLike<number> | readonly ArrayLike<number>[], given: JobOptions) {
  const start = performance.now();
  const options = readOptions<JobOptions>('tetrahedralize', given, {});
  if (typeof points !== 'object' || typeof points?.length !== 'number')
    throw new InputError(`the points must be a list of numbers or of [x, y, z], got ${describe(points)}`);
  const flat =
    typeof points[0] === 'object'
      ? (points as number[][]).flatMap((point) => [point[0], point[1], point[2]])
      : (points as ArrayLike<number>);
  const data = meshData({ dimension: 3, coords: flat, volume: {} });
  const count = data.coords.length / 3;
  if (count < 4) throw new InputError(`a tetrahedron needs four points, and there are ${count}`);
  refuseAboveLimit(5 * count, options);
  const { mesh, vertexOf } = delaunayMesh(data.coords, options);
  const pointOf = new Int32Array(count);
  for (let point = count - 1; point >= 0; point--) pointOf[vertexOf[point]] = point;
  const { corners, twins } = mesh;
  const hull: HalfFace[] = [];
  let end = 0;
  for (let h = 0; h < 4 * mesh.cellSlots; h += 4) {
    if (corners[h] === NONE) continue;
    for (let k = 0; k < 4; k++) {
      if (twins[h + k] === NONE) hull.push(end);
      corners[end++] = pointOf[corners[h + k]];
    }
  }
  const volume = {
    ...(data.volume as VolumeCells),
    tetrahedra: corners.subarray(0, end),
    regions: mesh.regions.subarray(0, end / 4).fill(1),
  };
  const repeated = vertexOf.reduce((sum, v, point) => sum + +(pointOf[v] !== point), 0);
  return {
    mesh: { ...data, volume },
    hull,
    report: { vertices: count, cells: end / 4, repeated, seconds: (performance.now() - start) / 1000 },
  };
}
