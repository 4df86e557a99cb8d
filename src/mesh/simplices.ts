import { InputError } from '../errors.js';
import { UNIT_AREA } from '../geometry/plane.js';
import { orient3 } from '../geometry/predicates3.js';
import { dotRows, pointText } from '../geometry/space.js';
import { UNIT_VOLUME } from '../geometry/tetrahedron.js';
import type { UnmetBound } from '../job.js';
import { type Tensors, tensorsIn } from '../linalg/tensors.js';
import { countingOrder, resized } from '../lists.js';
import type { CellMesh } from './cell-mesh.js';
import { cellAreas } from './fields.js';
import { connectTets, halfFaceOf } from './tet/connect.js';
import { TetLocator } from './tet/locator.js';
import { NONE, next, triangleOf } from './triangle/handles.js';
import { Locator } from './triangle/locator.js';
import { Mesh } from './triangle/mesh.js';
import { facesOfTags } from './volume-faces.js';

/** Finds points in a mesh of either dimension. */
export interface CellLocator {
  /** The weights of the corners of the cell last found, and how far outside the mesh the point was. */
  readonly weights: Float64Array;
  readonly distance: number;
  readonly resolution: number;
  /** The cell that holds a row of `points`, or else the nearest. */
  find(points: Float64Array, row: number, hint?: number): number;
  interpolate(values: Float64Array, components?: number, k?: number): number;
}

/**
 * A read-only view of planar triangles or of tetrahedra, against which metrics, estimators, transfer and assembly are
 * written once. Corner `corners * t + k` is the k-th of cell t, and also stands for the face opposite to it.
 * The mesh's arrays are shared; what they do not hold is worked out when it is first asked for.
 */
export class Simplices {
  readonly dimension: 2 | 3;
  /** Of each cell. */
  readonly corners: number;
  readonly coords: Float64Array;
  /** The vertex at each corner. */
  readonly vertices: Int32Array;
  readonly regions: Int32Array;
  readonly vertexCount: number;
  readonly cellCount: number;
  readonly tensors: Tensors;
  /** The two corners, from 0, of each edge of a cell. */
  readonly edges: readonly (readonly [number, number])[];
  /** The area or volume of the cell with edges of length 1. */
  readonly unitMeasure: number;
  private known: { measures?: Float64Array; faces?: { twins: Int32Array; rows: Int32Array }; rings?: Rings } = {};

  constructor(readonly mesh: CellMesh) {
    const isPlane = mesh instanceof Mesh;
    this.dimension = mesh.dimension;
    this.corners = isPlane ? 3 : 4;
    this.vertexCount = isPlane ? mesh.vertexSlots : mesh.coords.length / 3;
    this.cellCount = isPlane ? mesh.triangleSlots : mesh.volume.regions.length;
    this.coords = mesh.coords.subarray(0, this.dimension * this.vertexCount);
    this.vertices = isPlane ? mesh.origins.subarray(0, 3 * this.cellCount) : mesh.volume.tetrahedra;
    this.regions = isPlane ? mesh.regions : mesh.volume.regions;
    this.tensors = tensorsIn(this.dimension);
    this.edges = (isPlane ? ['01', '12', '20'] : ['01', '12', '20', '03', '13', '23']).map(
      ([i, j]) => [+i, +j] as const,
    );
    this.unitMeasure = isPlane ? UNIT_AREA : UNIT_VOLUME;
  }

  static of(mesh: CellMesh | Simplices): Simplices {
    return mesh instanceof Simplices ? mesh : new Simplices(mesh);
  }

  /** The area or volume of each cell. Throws unless all are positive. */
  get measures(): Float64Array {
    this.known.measures ??= this.findMeasures();
    return this.known.measures;
  }

  /** Of tetrahedra: the twin of each half-face, and its row among the tagged faces, or NONE. */
  get faces(): { twins: Int32Array; rows: Int32Array } {
    if (this.known.faces || this.mesh instanceof Mesh) return this.known.faces as Simplices['faces'];
    const { twins, faces } = connectTets(this.mesh.volume, this.vertexCount);
    const clash = firstClash(twins);
    if (clash >= 0)
      throw new InputError(
        `cell ${(clash >> 2) + 1}, at ${pointText(this.pointOf(this.vertices[clash]))}, overlaps a neighbour`,
      );
    const rows = new Int32Array(twins.length).fill(NONE);
    facesOfTags(faces, this.mesh).forEach((face, row) => {
      if (face < 0) throw new InputError(`tagged face ${row + 1} is no face of a cell`);
      rows[halfFaceOf(face)] = row;
      if (twins[halfFaceOf(face)] !== NONE) rows[twins[halfFaceOf(face)]] = row;
    });
    this.known.faces = { twins, rows };
    return this.known.faces;
  }

  /** The cell beyond a face, or NONE. */
  neighbour(h: number): number {
    if (!(this.mesh instanceof Mesh)) return this.faces.twins[h] >> 2;
    const twin = this.mesh.twins[next(h)];
    return twin === NONE ? NONE : triangleOf(twin);
  }

  /** Whether a face is a line of a planar mesh, or a tagged face of a volume. */
  isTagged(h: number): boolean {
    return this.mesh instanceof Mesh ? this.mesh.isLine(next(h)) : this.faces.rows[h] !== NONE;
  }

  /** The neighbours of each vertex. */
  get rings(): Rings {
    this.known.rings ??= ringsOf(this.vertices, this.corners, this.vertexCount);
    return this.known.rings;
  }

  /** At each vertex; 1 at one that no cell uses. */
  meanEdgeLengths(): Float64Array {
    const { starts, entries } = this.rings;
    const edge = new Float64Array(3);
    return new Float64Array(this.vertexCount).map((_, v) => {
      let mean = 0;
      for (let i = starts[v]; i < starts[v + 1]; i++) {
        this.edgeInto(v, entries[i], edge);
        mean += Math.sqrt(dotRows(edge, 0, edge, 0)) / (starts[v + 1] - starts[v]);
      }
      return mean || 1;
    });
  }

  pointOf(v: number): UnmetBound['at'] {
    return Array.from(this.coords.subarray(this.dimension * v, this.dimension * (v + 1))) as UnmetBound['at'];
  }

  /** Sets a row of `out` to the way from a to b. */
  edgeInto(a: number, b: number, out: Float64Array, row = 0): void {
    const { coords, dimension: d } = this;
    for (let k = 0; k < d; k++) out[d * row + k] = coords[d * b + k] - coords[d * a + k];
  }

  /** The mean over the corners of cell `t` of component `k` of a vertex table. */
  cornerMean(t: number, values: Float64Array, components: number, k: number): number {
    const { corners, vertices } = this;
    let sum = 0;
    for (let h = corners * t; h < corners * (t + 1); h++) sum += values[vertices[h] * components + k];
    return sum / corners;
  }

  /** Sets row k of `out` to the gradient of the weight of corner k of cell `t`. */
  weightGradients(t: number, out: Float64Array): void {
    const { coords: p, vertices } = this;
    if (this.dimension === 2) {
      const scale = 0.5 / this.measures[t];
      for (let i = 0; i < 3; i++) {
        const b = 2 * vertices[3 * t + ((i + 1) % 3)];
        const c = 2 * vertices[3 * t + ((i + 2) % 3)];
        out[2 * i] = scale * (p[b + 1] - p[c + 1]);
        out[2 * i + 1] = scale * (p[c] - p[b]);
      }
      return;
    }
    const scale = 1 / (6 * this.measures[t]);
    const a = 3 * vertices[4 * t];
    out[0] = out[1] = out[2] = 0;
    for (let i = 1; i < 4; i++) {
      const b = 3 * vertices[4 * t + 1 + (i % 3)];
      const c = 3 * vertices[4 * t + 1 + ((i + 1) % 3)];
      for (let k = 0, u = 1, v = 2; k < 3; u = v, v = k++) {
        out[3 * i + k] =
          scale * ((p[b + u] - p[a + u]) * (p[c + v] - p[a + v]) - (p[b + v] - p[a + v]) * (p[c + u] - p[a + u]));
        out[k] -= out[3 * i + k];
      }
    }
  }

  /** The longest side of the bounding box, and the largest coordinate. */
  extent(): { side: number; reach: number } {
    const { coords, dimension } = this;
    let [side, reach] = [0, 0];
    for (let k = 0; k < dimension; k++) {
      let [low, high] = [Infinity, -Infinity];
      for (let i = k; i < coords.length; i += dimension) {
        if (coords[i] < low) low = coords[i];
        if (coords[i] > high) high = coords[i];
      }
      [side, reach] = [Math.max(side, high - low), Math.max(reach, -low, high)];
    }
    return { side, reach };
  }

  locator(): CellLocator {
    return this.mesh instanceof Mesh
      ? new Locator(this.mesh)
      : new TetLocator(this.coords, this.vertices, this.faces.twins);
  }

  protected findMeasures(): Float64Array {
    if (this.mesh instanceof Mesh) return cellAreas(this.mesh);
    const { coords, vertices, cellCount } = this;
    if (cellCount === 0) throw new InputError('the mesh has no cells');
    const volumes = new Float64Array(cellCount);
    for (let t = 0; t < cellCount; t++) {
      volumes[t] = orient3(coords, vertices[4 * t], vertices[4 * t + 1], vertices[4 * t + 2], vertices[4 * t + 3]) / 6;
      if (!(volumes[t] > 0))
        throw new InputError(
          `cell ${t + 1}, at ${pointText(this.pointOf(vertices[4 * t]))}, ${volumes[t] < 0 ? 'is inverted' : 'has no volume'}`,
        );
    }
    return volumes;
  }
}

/** The first half-face whose twin has another, or NONE. */
function firstClash(twins: Int32Array): number {
  for (let h = 0; h < twins.length; h++) if (twins[h] !== NONE && twins[twins[h]] !== h) return h;
  return NONE;
}

/** Node i has the entries from `starts[i]` up to `starts[i + 1]`. */
export interface Rings {
  starts: Int32Array;
  entries: Int32Array;
}

/** For each of `count` nodes, the others that share a cell with it. `nodes` has one for each corner. */
export function ringsOf(nodes: Int32Array, corners: number, count: number): Rings {
  const byNode = countingOrder(nodes, count);
  const starts = new Int32Array(count + 1);
  const seenFrom = new Int32Array(count).fill(NONE);
  let entries = new Int32Array(nodes.length + 64);
  let end = 0;
  for (let node = 0, i = 0; node < count; starts[++node] = end) {
    seenFrom[node] = node;
    for (; i < byNode.length && nodes[byNode[i]] === node; i++) {
      if (end + corners > entries.length) entries = resized(entries, 2 * entries.length);
      for (let h = byNode[i] - (byNode[i] % corners), last = h + corners; h < last; h++) {
        if (seenFrom[nodes[h]] !== node) entries[end++] = nodes[h];
        seenFrom[nodes[h]] = node;
      }
    }
  }
  return { starts, entries: entries.subarray(0, end) };
}
