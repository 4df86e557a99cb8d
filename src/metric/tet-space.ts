import { exp } from '../geometry/elementary.js';
import { logarithmicMean } from '../geometry/means.js';
import { orient3 } from '../geometry/predicates3.js';
import { VOLUME_LENGTH } from '../geometry/tetrahedron.js';
import { cholesky3, determinant3, squaredLength3 } from '../linalg/tensor3.js';
import { tensorsIn } from '../linalg/tensors.js';
import type { Attribute } from '../mesh/attributes.js';
import { TetLocator } from '../mesh/tet/locator.js';
import type { TetMesh } from '../mesh/tet/mesh.js';
import type { Vertex } from '../mesh/triangle/handles.js';
import type { Range } from '../remesh/kernels.js';
import type { MeasuredSpace } from '../remesh/tet/space.js';

/** Writes the metric at vertex `v` into its row. Takes a hint from a call for a place nearby, and returns one. */
export type TetSampler = (table: Float64Array, coords: Float64Array, v: Vertex, hint: number) => number;

/** Compact tetrahedra that stay as they are, and the logarithm of the metric at their vertices. */
export interface TetBackground {
  coords: Float64Array;
  corners: Int32Array;
  twins: Int32Array;
  logs: Float64Array;
}

/** Log-Euclidean interpolation. A hint is a cell of the background. */
export function tetLogSampler({ coords, corners, twins, logs }: TetBackground): TetSampler {
  const locator = new TetLocator(coords, corners, twins);
  const { weights } = locator;
  const tensors = tensorsIn(3);
  return (table, places, v, hint) => {
    const t = locator.find(places, v, hint);
    for (let k = 0; k < 6; k++) {
      let sum = 0;
      for (let i = 0; i < 4; i++) sum += weights[i] * logs[6 * corners[4 * t + i] + k];
      table[6 * v + k] = sum;
    }
    tensors.mapEigenvalues(table, v, exp);
    return t;
  };
}

const [TENSORS, HINTS] = ['metric tensor', 'background cell'];

/** Space under a metric that is known at the vertices. A cell's quality is its volume-length ratio in their mean metric. */
export class TetMetricSpace implements MeasuredSpace {
  readonly tensors: Attribute;
  private readonly hints: Attribute;

  /** The tensors are left out for a part, which brings its columns along. The mesh's cells must then be the background's. */
  constructor(
    private readonly mesh: TetMesh,
    tensors: Float64Array | undefined,
    private readonly sample: TetSampler,
  ) {
    const column = (name: string, width: number) =>
      mesh.vertexAttributes.find((one) => one.name === name) ?? mesh.addAttribute('vertex', name, width);
    this.tensors = column(TENSORS, 6);
    // As a label, a new vertex's hint is that of a neighbour.
    this.hints = Object.assign(column(HINTS, 1), { kind: 'label' });
    if (!tensors) return;
    this.tensors.values.set(tensors);
    this.hints.values.set(mesh.cellAt.subarray(0, mesh.vertexSlots));
  }

  lengthFrom(a: Vertex, b: Vertex): number {
    const { coords } = this.mesh;
    return Math.sqrt(
      squaredLength3(
        this.tensors.values,
        a,
        coords[3 * b] - coords[3 * a],
        coords[3 * b + 1] - coords[3 * a + 1],
        coords[3 * b + 2] - coords[3 * a + 2],
      ),
    );
  }

  length(a: Vertex, b: Vertex): number {
    const { coords } = this.mesh;
    const m = this.tensors.values;
    const x = coords[3 * b] - coords[3 * a];
    const y = coords[3 * b + 1] - coords[3 * a + 1];
    const z = coords[3 * b + 2] - coords[3 * a + 2];
    return logarithmicMean(Math.sqrt(squaredLength3(m, a, x, y, z)), Math.sqrt(squaredLength3(m, b, x, y, z)));
  }

  isSurelyIn(a: Vertex, b: Vertex, range: Range): boolean {
    const { coords } = this.mesh;
    const m = this.tensors.values;
    const x = coords[3 * b] - coords[3 * a];
    const y = coords[3 * b + 1] - coords[3 * a + 1];
    const z = coords[3 * b + 2] - coords[3 * a + 2];
    return range.holdsBoth(squaredLength3(m, a, x, y, z), squaredLength3(m, b, x, y, z));
  }

  quality(a: Vertex, b: Vertex, c: Vertex, d: Vertex): number {
    const { coords: p } = this.mesh;
    const ux = p[3 * b] - p[3 * a];
    const uy = p[3 * b + 1] - p[3 * a + 1];
    const uz = p[3 * b + 2] - p[3 * a + 2];
    const vx = p[3 * c] - p[3 * a];
    const vy = p[3 * c + 1] - p[3 * a + 1];
    const vz = p[3 * c + 2] - p[3 * a + 2];
    const wx = p[3 * d] - p[3 * a];
    const wy = p[3 * d + 1] - p[3 * a + 1];
    const wz = p[3 * d + 2] - p[3 * a + 2];
    const first = ux * (vy * wz - vz * wy);
    const second = uy * (vz * wx - vx * wz);
    const six = first + second + uz * (vx * wy - vy * wx);
    // A volume that is lost in rounding counts as none.
    if (six <= 1e-13 * (Math.abs(first) + Math.abs(second))) return 0;
    const m = this.tensors.values;
    const i = 6 * a;
    const j = 6 * b;
    const k = 6 * c;
    const l = 6 * d;
    const xx = m[i] + m[j] + m[k] + m[l];
    const xy = m[i + 1] + m[j + 1] + m[k + 1] + m[l + 1];
    const yy = m[i + 2] + m[j + 2] + m[k + 2] + m[l + 2];
    const xz = m[i + 3] + m[j + 3] + m[k + 3] + m[l + 3];
    const yz = m[i + 4] + m[j + 4] + m[k + 4] + m[l + 4];
    const zz = m[i + 5] + m[j + 5] + m[k + 5] + m[l + 5];
    // The six squared edges come to the squares of the three lines between the middles of opposite edges, doubled.
    const px = ux + vx - wx;
    const py = uy + vy - wy;
    const pz = uz + vz - wz;
    const qx = ux - vx + wx;
    const qy = uy - vy + wy;
    const qz = uz - vz + wz;
    const rx = vx + wx - ux;
    const ry = vy + wy - uy;
    const rz = vz + wz - uz;
    const squares =
      xx * (px * px + qx * qx + rx * rx) +
      yy * (py * py + qy * qy + ry * ry) +
      zz * (pz * pz + qz * qz + rz * rz) +
      2 *
        (xy * (px * py + qx * qy + rx * ry) + xz * (px * pz + qx * qz + rx * rz) + yz * (py * pz + qy * qz + ry * rz));
    const determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
    return VOLUME_LENGTH * six * Math.sqrt(determinant / (squares * squares * squares));
  }

  volume(a: Vertex, b: Vertex, c: Vertex, d: Vertex): number {
    const m = this.tensors.values;
    const product = determinant3(m, a) * determinant3(m, b) * (determinant3(m, c) * determinant3(m, d));
    return (orient3(this.mesh.coords, a, b, c, d) * Math.sqrt(Math.sqrt(Math.sqrt(product)))) / 6;
  }

  frame(v: Vertex, out: Float64Array): void {
    cholesky3(this.tensors.values, v, out);
  }

  update(v: Vertex): void {
    this.hints.values[v] = this.sample(this.tensors.values, this.mesh.coords, v, this.hints.values[v]);
  }
}
