import { InputError } from '../errors.js';
import { exp, log, pow } from '../geometry/elementary.js';
import { UNIT_AREA } from '../geometry/plane.js';
import { orientAt } from '../geometry/predicates.js';
import { determinant, intersectRow, mapEigenvalues, squaredLength } from '../linalg/tensor.js';
import { NONE, triangleOf } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';

/** The size, or the tensor m11, m12, m22, at a point. An edge e has unit length if eᵀ M e = 1. */
export type MetricFunction = (x: number, y: number) => number | ArrayLike<number>;

/** One size, a function, or a field on the vertices or the triangles: sizes, or tensors in any form of `IN_PLANE`. */
export type Metric =
  number | MetricFunction | { on?: 'vertex' | 'cell'; components: number; values: ArrayLike<number> };

/** Where m11, m12 and m22 stand in a planar tensor or matrix, and in one in space, as Mmg writes it for Gmsh. */
const IN_PLANE: Record<number, number[]> = { 3: [0, 1, 2], 4: [0, 1, 3], 6: [0, 1, 2], 9: [0, 1, 4] };

export interface MetricBounds {
  minSize?: number;
  maxSize?: number;
  /** The largest ratio of the two sizes at a point. */
  maxAspect?: number;
  /** Bounds on the area of the triangle with unit edges. They scale a tensor as a whole, and outrank the sizes. */
  minArea?: number;
  maxArea?: number;
}

/** Stores a size or a tensor as row i, or throws if it is not positive definite. */
export function setRow(table: Float64Array, i: number, value: number | ArrayLike<number>, place: () => string): void {
  if (!value && value !== 0) throw new InputError(`the metric at ${place()} is ${value}, not a size or a tensor`);
  table.set(typeof value === 'number' ? [pow(value, -2), 0, pow(value, -2)] : [value[0], value[1], value[2]], 3 * i);
  const area = determinant(table, i);
  if (table[3 * i] > 0 && area > 0 && area < Infinity && !(typeof value === 'number' && value < 0)) return;
  const cause =
    typeof value === 'number'
      ? `size ${value} is not above 0`
      : `tensor ${Array.from(value).join(' ')} is not positive definite`;
  throw new InputError(`the metric at ${place()}: its ${cause}`);
}

/** The tensor at each vertex. Cell values are averaged in the logarithm. */
export function metricAtVertices(mesh: Mesh, metric: Metric): Float64Array {
  const { coords, origins, vertexSlots, triangleSlots } = mesh;
  const table = new Float64Array(3 * vertexSlots);
  if (typeof metric !== 'object') {
    for (let v = 0; v < vertexSlots; v++) {
      setRow(
        table,
        v,
        typeof metric === 'number' ? metric : metric(coords[2 * v], coords[2 * v + 1]),
        () => `vertex ${v + 1}`,
      );
    }
    return table;
  }
  const { on = 'vertex', components: n, values } = metric;
  const rows = on === 'vertex' ? vertexSlots : triangleSlots;
  if (n !== 1 && !IN_PLANE[n])
    throw new InputError(`a metric has 1 or 3 components, or 4, 6 or 9, but this one has ${n}`);
  if (values.length !== rows * n) {
    throw new InputError(
      `the metric has ${values.length / n} values, but the mesh has ${rows} ${on === 'vertex' ? 'vertices' : 'cells'}`,
    );
  }
  const given = on === 'vertex' ? table : new Float64Array(3 * rows);
  // Files give vertices that no cell uses any size, often 0.
  const isUnused = (i: number) => on === 'vertex' && mesh.outgoing[i] === NONE;
  for (let i = 0; i < rows; i++)
    setRow(
      given,
      i,
      isUnused(i) ? 1 : n === 1 ? values[i] : IN_PLANE[n].map((k) => values[n * i + k]),
      () => `${on} ${i + 1}`,
    );
  if (on === 'vertex') return table;
  const uses = new Int32Array(vertexSlots);
  for (let t = 0; t < rows; t++) mapEigenvalues(given, t, log);
  for (let h = 0; h < 3 * rows; h++) {
    uses[origins[h]]++;
    for (let k = 0; k < 3; k++) table[3 * origins[h] + k] += given[3 * triangleOf(h) + k];
  }
  for (let v = 0; v < vertexSlots; v++) mapEigenvalues(table, v, (sum) => exp(sum / (uses[v] || 1)));
  return table;
}

/** The tensors that ask for no longer edges than either table does. */
export function intersectMetrics(first: Float64Array, second: Float64Array): Float64Array {
  if (first.length !== second.length) throw new InputError('metrics to intersect must have the same length');
  const result = first.slice();
  for (let i = 0; 3 * i < result.length; i++) intersectRow(result, i, second, i);
  return result;
}

/** Gives the function that scales row i and holds it within the bounds. */
export function bounder(bounds: MetricBounds, scale: number) {
  const { minSize = 0, maxSize = Infinity, maxAspect = Infinity, minArea = 0, maxArea = Infinity } = bounds;
  const [finest, coarsest] = [pow(minSize, -2), pow(maxSize, -2)];
  const bound = (value: number, greatest: number) =>
    Math.max(coarsest, Math.min(finest, scale * value), Math.min(finest, scale * greatest) / maxAspect ** 2);
  return (table: Float64Array, i: number) => {
    mapEigenvalues(table, i, bound);
    if (minArea === 0 && maxArea === Infinity) return;
    const area = UNIT_AREA / Math.sqrt(determinant(table, i));
    for (let k = 3 * i; k < 3 * i + 3; k++) table[k] *= area / Math.max(minArea, Math.min(maxArea, area));
  };
}

/**
 * Lets no size grow by more than the factor `gradation` over a unit edge. A vertex's tensor spreads scaled as a
 * whole, which keeps its anisotropy (Alauzet, "Size gradation control of anisotropic meshes", 2010). With `seeds`,
 * only their tensors spread.
 */
export function grade(mesh: Mesh, table: Float64Array, gradation: number, seeds?: number[]): void {
  const { coords } = mesh;
  const growth = log(gradation);
  const waiting = new Uint8Array(mesh.vertexSlots);
  let wave = seeds ?? [...waiting.keys()].filter((v) => mesh.outgoing[v] !== NONE);
  for (const v of wave) waiting[v] = 1;
  while (wave.length > 0) {
    const raised: number[] = [];
    const spread = (v: number, w: number) => {
      const length = Math.sqrt(
        squaredLength(table, v, coords[2 * w] - coords[2 * v], coords[2 * w + 1] - coords[2 * v + 1]),
      );
      if (!intersectRow(table, w, table, v, pow(1 + growth * length, -2), 1.02) || waiting[w]) return;
      waiting[w] = 1;
      raised.push(w);
    };
    for (const v of wave) {
      waiting[v] = 0;
      for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
        spread(v, mesh.target(h));
        if (mesh.onBorder[v]) spread(v, mesh.apex(h));
      }
    }
    wave = raised;
  }
}

/** The area of the domain in the metric, by the rule of the mid-sides. */
export function metricArea({ coords, origins, triangleSlots }: Mesh, table: Float64Array): number {
  let sum = 0;
  for (let h = 0; h < 3 * triangleSlots; h += 3) {
    const a = Math.sqrt(Math.sqrt(determinant(table, origins[h])));
    const b = Math.sqrt(Math.sqrt(determinant(table, origins[h + 1])));
    const c = Math.sqrt(Math.sqrt(determinant(table, origins[h + 2])));
    sum += (orientAt(coords, origins[h], origins[h + 1], origins[h + 2]) * (a * b + b * c + c * a)) / 6;
  }
  return sum;
}
