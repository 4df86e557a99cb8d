import { InputError } from '../../errors.js';
import { type JobOptions, refuseAboveLimit } from '../../job.js';
import { pickValues } from '../../mesh/attributes.js';
import { type MeshData, type MeshParts, meshData, toMesh } from '../../mesh/data.js';
import { asData } from '../../mesh/input.js';
import { HIDDEN } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { spatialOrder } from '../../spatial/spatial-order.js';
import { Samples } from '../samples.js';
import { Neighbours } from './neighbours.js';
import { trianglesThrough } from './reconstruct.js';

/** Bare points as x, y, z in one flat list; points with fields, as mesh parts without cells; or a mesh. */
export type SurfaceInput = ArrayLike<number> | MeshParts | Mesh;

/** The vertex field that holds each vertex's sample id. */
export const SAMPLE_FIELD = 'sample';

/** The input as lists, in three dimensions. */
export function inSpace(input: SurfaceInput): MeshData {
  if (typeof input === 'object' && input && 'length' in input) return meshData({ dimension: 3, coords: input });
  const data = asData(input, 3);
  if (data.dimension === 3) return data;
  const coords = new Float64Array(1.5 * data.coords.length);
  return {
    ...data,
    dimension: 3,
    coords: coords.map((_, i) => (i % 3 === 2 ? 0 : data.coords[i - Math.floor(i / 3)])),
  };
}

/** Numbers the points so that neighbours are near in memory, which keeps the time of a step linear. */
function sorted(data: MeshData): MeshData {
  const { coords } = data;
  const shadow = new Float64Array((2 * coords.length) / 3);
  const order = spatialOrder(
    shadow.map((_, i) => coords[i + (i >> 1)] + (i % 2 ? 0.4 : 0.7) * coords[3 * (i >> 1) + 2]),
  );
  const rank = new Int32Array(order.length);
  for (let v = 0; v < order.length; v++) rank[order[v]] = v;
  const fields = data.vertexAttributes.filter(({ name }) => name !== SAMPLE_FIELD);
  return {
    ...data,
    coords: coords.map((_, i) => coords[3 * order[Math.floor(i / 3)] + (i % 3)]),
    triangles: data.triangles.map((v) => rank[v]),
    quads: data.quads.map((v) => rank[v]),
    lines: data.lines.map((v) => rank[v]),
    vertexAttributes: [
      { name: SAMPLE_FIELD, components: 1, values: Float64Array.from(order) },
      ...pickValues(fields, order),
    ],
  };
}

/** The given mesh, or one through the points, with a home for each sample that it leaves out. */
export function firstMesh(given: MeshData, minAngle: number, job: JobOptions): Samples {
  if (given.coords.length === 0) throw new InputError('there are no points');
  refuseAboveLimit((2 * given.coords.length) / 3, job);
  const data = sorted(given);
  const { coords, vertexAttributes } = data;
  const isBare = data.triangles.length + data.quads.length === 0;
  const mesh = toMesh(
    isBare ? { dimension: 3, coords, vertexAttributes, triangles: trianglesThrough(coords, job) } : data,
  );
  mesh.edgeFlags = mesh.edgeFlags.map((flags) => flags & ~HIDDEN);

  const samples = new Samples(mesh, minAngle);
  const all = Array.from(samples.homes.keys());
  const waiting = all.filter((p) => samples.isWaiting(p));
  if (waiting.length === 0) return samples;
  const vertices = new Neighbours(
    mesh.coords,
    all.filter((p) => !samples.isWaiting(p)),
  );
  for (const p of waiting) samples.homes[p] = vertices.nearest(p, 1)[0];
  return samples;
}
