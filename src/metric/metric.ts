import { InputError } from '../errors.js';
import { cbrt, exp, log, pow } from '../geometry/elementary.js';
import type { Point3 } from '../geometry/space.js';
import { entryAt, type Tensors, tensorsIn } from '../linalg/tensors.js';
import type { CellMesh } from '../mesh/cell-mesh.js';
import { Simplices } from '../mesh/simplices.js';
import { SurfaceSimplices } from '../mesh/surface-simplices.js';

/** The size at a point, or the tensor m11, m12, m22 and in space m13, m23, m33. An edge e has unit length if eᵀ M e = 1. */
export type MetricFunction = { at(x: number, y: number, z?: number): number | ArrayLike<number> }['at'];

/** One size, a function, or a field on the vertices or the cells: sizes, or tensors in any of the `FORMS`. */
export type Metric =
  number | MetricFunction | { on?: 'vertex' | 'cell'; components: number; values: ArrayLike<number> };

/** By dimension and width: where a row's entries stand in a tensor or matrix. Mmg writes planar ones as in space for Gmsh. */
const FORMS: Record<2 | 3, Record<number, number[]>> = {
  2: { 3: [0, 1, 2], 4: [0, 1, 3], 6: [0, 1, 2], 9: [0, 1, 4] },
  3: { 6: [0, 1, 2, 3, 4, 5], 9: [0, 1, 4, 2, 5, 8] },
};

export interface MetricBounds {
  minSize?: number;
  maxSize?: number;
  /** The largest ratio of the sizes at a point. */
  maxAspect?: number;
  /** Bounds on the area, or in space the volume, of the cell with unit edges. They scale a tensor as a whole, and outrank the sizes. */
  minArea?: number;
  maxArea?: number;
}

/** Stores a size or a tensor as row i, or throws if it is not positive definite. */
export function setRow(
  tensors: Tensors,
  table: Float64Array,
  i: number,
  value: number | ArrayLike<number>,
  place: () => string,
): void {
  if (!value && value !== 0) throw new InputError(`the metric at ${place()} is ${value}, not a size or a tensor`);
  const { width, dimension } = tensors;
  for (let k = 0; k < width; k++) table[width * i + k] = typeof value === 'number' ? 0 : value[k];
  for (let k = 0; typeof value === 'number' && k < dimension; k++) table[width * i + entryAt(k, k)] = pow(value, -2);
  if (tensors.isPositive(table, i) && !(typeof value === 'number' && value < 0)) return;
  const cause =
    typeof value === 'number'
      ? `size ${value} is not above 0`
      : `tensor ${Array.from(value).join(' ')} is not positive definite`;
  throw new InputError(`the metric at ${place()}: its ${cause}`);
}

/** The tensor at each vertex. Cell values are averaged in the logarithm. */
export function metricAtVertices(given: CellMesh | Simplices, metric: Metric): Float64Array {
  const mesh = Simplices.of(given);
  const { vertices, vertexCount, cellCount, corners, tensors, dimension } = mesh;
  const { width } = tensors;
  const table = new Float64Array(width * vertexCount);
  if (typeof metric !== 'object') {
    for (let v = 0; v < vertexCount; v++)
      setRow(
        tensors,
        table,
        v,
        typeof metric === 'number' ? metric : metric(...(mesh.pointOf(v) as Point3)),
        () => `vertex ${v + 1}`,
      );
    return table;
  }
  const { on = 'vertex', components: n, values } = metric;
  const rows = on === 'vertex' ? vertexCount : cellCount;
  const form = FORMS[dimension][n];
  if (n !== 1 && !form)
    throw new InputError(
      `a metric has ${dimension === 2 ? '1 or 3 components, or 4, 6 or 9' : '1, 6 or 9 components in space'}, but this one has ${n}`,
    );
  if (values.length !== rows * n) {
    throw new InputError(
      `the metric has ${values.length / n} values, but the mesh has ${rows} ${on === 'vertex' ? 'vertices' : 'cells'}`,
    );
  }
  const own = on === 'vertex' ? table : new Float64Array(width * rows);
  const uses = new Int32Array(vertexCount);
  for (let h = 0; h < vertices.length; h++) uses[vertices[h]]++;
  const row = new Float64Array(width);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; form && k < width; k++) row[k] = values[n * i + form[k]];
    // Files give vertices that no cell uses any size, often 0.
    setRow(tensors, own, i, on === 'vertex' && uses[i] === 0 ? 1 : form ? row : values[i], () => `${on} ${i + 1}`);
  }
  if (on === 'vertex') return table;
  for (let t = 0; t < rows; t++) tensors.mapEigenvalues(own, t, log);
  for (let h = 0; h < vertices.length; h++)
    for (let k = 0; k < width; k++) table[width * vertices[h] + k] += own[width * ((h / corners) | 0) + k];
  for (let v = 0; v < vertexCount; v++) tensors.mapEigenvalues(table, v, (sum) => exp(sum / (uses[v] || 1)));
  return table;
}

/** The tensors that ask for no longer edges than either table does. */
export function intersectMetrics(first: Float64Array, second: Float64Array, dimension: 2 | 3 = 2): Float64Array {
  if (first.length !== second.length) throw new InputError('metrics to intersect must have the same length');
  const [result, tensors] = [first.slice(), tensorsIn(dimension)];
  for (let i = 0; tensors.width * i < result.length; i++) tensors.intersect(result, i, second, i);
  return result;
}

/** Gives the function that scales row i and holds it within the bounds. */
export function bounder({ tensors, unitMeasure }: Simplices, bounds: MetricBounds, scale: number) {
  const { minSize = 0, maxSize = Infinity, maxAspect = Infinity, minArea = 0, maxArea = Infinity } = bounds;
  const { width, dimension } = tensors;
  const [finest, coarsest] = [pow(minSize, -2), pow(maxSize, -2)];
  const bound = (value: number, greatest: number) =>
    Math.max(coarsest, Math.min(finest, scale * value), Math.min(finest, scale * greatest) / maxAspect ** 2);
  const isFree = scale === 1 && minSize === 0 && Math.min(maxSize, maxAspect) === Infinity;
  return (table: Float64Array, i: number) => {
    if (!isFree) tensors.mapEigenvalues(table, i, bound);
    if (minArea === 0 && maxArea === Infinity) return;
    const measure = unitMeasure / tensors.rootDeterminant(table, i);
    const factor = pow(measure / Math.max(minArea, Math.min(maxArea, measure)), 2 / dimension);
    for (let k = width * i; k < width * (i + 1); k++) table[k] *= factor;
  };
}

/**
 * Lets no size grow by more than the factor `gradation` over a unit edge. A vertex's tensor spreads scaled as a
 * whole, which keeps its anisotropy (Alauzet, "Size gradation control of anisotropic meshes", 2010). With `seeds`,
 * only their tensors spread.
 */
export function grade(given: CellMesh | Simplices, table: Float64Array, gradation: number, seeds?: number[]): void {
  const mesh = Simplices.of(given);
  const { tensors } = mesh;
  const { starts, entries } = mesh.rings;
  const growth = log(gradation);
  const waiting = new Uint8Array(mesh.vertexCount);
  const edge = new Float64Array(3);
  let wave = seeds ?? [...waiting.keys()];
  for (const v of wave) waiting[v] = 1;
  while (wave.length > 0) {
    const raised: number[] = [];
    for (const v of wave) {
      waiting[v] = 0;
      for (let i = starts[v]; i < starts[v + 1]; i++) {
        const w = entries[i];
        mesh.edgeInto(v, w, edge);
        const widening = 1 + growth * Math.sqrt(tensors.squaredLength(table, v, edge));
        if (!tensors.intersect(table, w, table, v, 1 / (widening * widening), 1.02) || waiting[w]) continue;
        waiting[w] = 1;
        raised.push(w);
      }
    }
    wave = raised;
  }
}

/** The area or volume of the domain in the metric. */
export function metricMeasure(given: CellMesh | Simplices, table: Float64Array): number {
  const mesh = Simplices.of(given);
  if (mesh instanceof SurfaceSimplices) return metricArea(mesh, table);
  return integralOfDensity(
    mesh,
    new Float64Array(mesh.vertexCount).map((_, v) => mesh.tensors.rootDeterminant(table, v)),
  );
}

/** Each triangle takes the geometric mean of its areas under the tensors of its corners. */
function metricArea(mesh: Simplices, table: Float64Array): number {
  const { vertices, tensors } = mesh;
  const edge = new Float64Array(3);
  let total = 0;
  for (let first = 0; first < vertices.length; first += 3) {
    let product = 1;
    for (let h = first; h < first + 3; h++) {
      const [ab, bc, ca] = [0, 1, 2].map((k) => {
        mesh.edgeInto(vertices[first + k], vertices[first + ((k + 1) % 3)], edge);
        return tensors.squaredLength(table, vertices[h], edge);
      });
      product *= Math.sqrt(Math.max(0, ab * ca - (ab + ca - bc) ** 2 / 4)) / 2;
    }
    total += cbrt(product);
  }
  return total;
}

/** By the rule of the mid-edges, with the density there as log-Euclidean interpolation gives it. `densities` are used up. */
export function integralOfDensity({ vertices, measures, corners, edges }: Simplices, densities: Float64Array): number {
  for (let v = 0; v < densities.length; v++) densities[v] = Math.sqrt(densities[v]);
  let total = 0;
  for (let t = 0; t < measures.length; t++) {
    let earlier = 0;
    let products = 0;
    for (let h = corners * t; h < corners * (t + 1); h++) {
      products += earlier * densities[vertices[h]];
      earlier += densities[vertices[h]];
    }
    total += measures[t] * products;
  }
  return total / edges.length;
}
