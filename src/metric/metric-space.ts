import { exp, log } from '../geometry/elementary.js';
import { logarithmicMean } from '../geometry/means.js';
import { orientAt } from '../geometry/predicates.js';
import { determinant, mapEigenvalues, squaredLength } from '../linalg/tensor.js';
import type { Column, ColumnKind } from '../mesh/columns.js';
import { triangleOf, type Vertex } from '../mesh/triangle/handles.js';
import { Locator } from '../mesh/triangle/locator.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import type { Range } from '../remesh/kernels.js';
import type { Space } from '../remesh/triangle/space.js';

/** Writes the metric at (x, y) into a row. Takes a hint from a call for a place nearby, and returns one. */
export type Sampler = (table: Float64Array, row: number, x: number, y: number, hint: number) => number;

export function logarithms(tensors: Float64Array): Float64Array {
  const logs = tensors.slice();
  for (let v = 0; 3 * v < logs.length; v++) mapEigenvalues(logs, v, log);
  return logs;
}

/** Log-Euclidean interpolation on a mesh that stays as it is. A hint is one of its triangles. */
export function logSampler(background: Mesh, logs: Float64Array): Sampler {
  const locator = new Locator(background);
  const { origins } = background;
  return (table, v, x, y, hint) => {
    const t = locator.locate(x, y, hint);
    const h = 3 * t;
    const { weights } = locator;
    for (let k = 0; k < 3; k++) {
      table[3 * v + k] =
        weights[0] * logs[3 * origins[h] + k] +
        weights[1] * logs[3 * origins[h + 1] + k] +
        weights[2] * logs[3 * origins[h + 2] + k];
    }
    mapEigenvalues(table, v, exp);
    return t;
  };
}

const MEAN_RATIO = 2 * Math.sqrt(3);

const TENSORS: ColumnKind<Float64Array> = { name: 'metric', width: 3, type: Float64Array };
const HINTS: ColumnKind<Int32Array> = { name: 'background triangle', width: 1, type: Int32Array };

/** The plane under a metric that is known at the vertices. */
export class MetricSpace implements Space {
  readonly tensors: Column<Float64Array>;
  private readonly hints: Column<Int32Array>;

  /** The tensors are left out for a part, which brings its columns along. */
  constructor(
    private readonly mesh: Mesh,
    tensors: Float64Array | undefined,
    private readonly sample: Sampler,
  ) {
    this.tensors = mesh.column(TENSORS);
    this.hints = mesh.column(HINTS);
    if (!tensors) return;
    this.tensors.values.set(tensors);
    for (let v = 0; v < mesh.vertexSlots; v++) this.hints.values[v] = triangleOf(mesh.outgoing[v]);
  }

  lengthFrom(a: Vertex, b: Vertex): number {
    const { coords } = this.mesh;
    return Math.sqrt(
      squaredLength(this.tensors.values, a, coords[2 * b] - coords[2 * a], coords[2 * b + 1] - coords[2 * a + 1]),
    );
  }

  /** The logarithmic mean of the lengths at both ends, which is exact where the size changes geometrically. */
  length(a: Vertex, b: Vertex): number {
    return logarithmicMean(this.lengthFrom(a, b), this.lengthFrom(b, a));
  }

  isSurelyIn(a: Vertex, b: Vertex, range: Range): boolean {
    const { coords } = this.mesh;
    const { values } = this.tensors;
    const x = coords[2 * b] - coords[2 * a];
    const y = coords[2 * b + 1] - coords[2 * a + 1];
    return range.holdsBoth(squaredLength(values, a, x, y), squaredLength(values, b, x, y));
  }

  quality(a: Vertex, b: Vertex, c: Vertex): number {
    const tensors = this.tensors.values;
    const { coords } = this.mesh;
    const xx = tensors[3 * a] + tensors[3 * b] + tensors[3 * c];
    const xy = tensors[3 * a + 1] + tensors[3 * b + 1] + tensors[3 * c + 1];
    const yy = tensors[3 * a + 2] + tensors[3 * b + 2] + tensors[3 * c + 2];
    const ux = coords[2 * b] - coords[2 * a];
    const uy = coords[2 * b + 1] - coords[2 * a + 1];
    const vx = coords[2 * c] - coords[2 * a];
    const vy = coords[2 * c + 1] - coords[2 * a + 1];
    const twiceArea = ux * vy - uy * vx;
    // An area that is lost in rounding counts as none, so a positive quality means a valid triangle.
    if (twiceArea <= 1e-14 * Math.abs(ux * vy)) return 0;
    const halfSquares =
      xx * (ux * ux + vx * vx - ux * vx) +
      xy * (2 * ux * uy + 2 * vx * vy - ux * vy - uy * vx) +
      yy * (uy * uy + vy * vy - uy * vy);
    return (MEAN_RATIO * twiceArea * Math.sqrt(xx * yy - xy * xy)) / (2 * halfSquares);
  }

  area(a: Vertex, b: Vertex, c: Vertex): number {
    const tensors = this.tensors.values;
    const density =
      Math.sqrt(determinant(tensors, a)) + Math.sqrt(determinant(tensors, b)) + Math.sqrt(determinant(tensors, c));
    return (orientAt(this.mesh.coords, a, b, c) * density) / 6;
  }

  project(v: Vertex, near: Vertex): void {
    const { coords } = this.mesh;
    const hints = this.hints.values;
    hints[v] = this.sample(this.tensors.values, v, coords[2 * v], coords[2 * v + 1], hints[near]);
  }
}
