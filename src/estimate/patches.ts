import { DisjointSets } from '../geometry/disjoint-sets.js';
import { dotRows, normalise } from '../geometry/space.js';
import { entryAt } from '../linalg/tensors.js';
import { countingOrder } from '../lists.js';
import { type Rings, ringsOf, type Simplices } from '../mesh/simplices.js';
import { SurfaceSimplices } from '../mesh/surface-simplices.js';
import { NONE } from '../mesh/triangle/handles.js';

/**
 * The cells about each vertex, parted at every tagged face and region border, where a field or its slope may jump.
 * A vertex on a fracture has a patch on each side, so nothing recovered reaches across.
 */
export class Patches {
  /** The area or volume of each cell. */
  readonly measures: Float64Array;
  /** The patch of each corner. */
  readonly ofCorner: Int32Array;
  /** The vertex of each patch. */
  readonly vertices: number[] = [];
  /** The cells of each patch. */
  readonly cells: Rings;
  private knownRings: Rings | undefined;

  constructor(readonly mesh: Simplices) {
    const { vertices, regions, corners } = mesh;
    this.measures = mesh.measures;
    this.ofCorner = new Int32Array(vertices.length);
    const fans = new DisjointSets(vertices.length);
    for (let h = 0; h < vertices.length; h++) {
      const t = (h / corners) | 0;
      const other = mesh.neighbour(h);
      if (other === NONE || other < t || regions[t] !== regions[other] || mesh.isTagged(h)) continue;
      for (let g = corners * t; g < corners * (t + 1); g++)
        for (let f = corners * other; f < corners * (other + 1); f++) if (vertices[f] === vertices[g]) fans.join(g, f);
    }
    for (let h = 0; h < vertices.length; h++) {
      const first = fans.find(h);
      this.ofCorner[h] = first === h ? this.vertices.push(vertices[h]) - 1 : this.ofCorner[first];
    }
    const entries = countingOrder(this.ofCorner, this.count);
    const starts = new Int32Array(this.count + 1);
    for (let i = 0; i < entries.length; i++) {
      starts[this.ofCorner[entries[i]] + 1] = i + 1;
      entries[i] /= corners;
    }
    this.cells = { starts, entries };
  }

  get count(): number {
    return this.vertices.length;
  }

  /** The patches that share a cell with each. */
  get rings(): Rings {
    this.knownRings ??= ringsOf(this.ofCorner, this.mesh.corners, this.count);
    return this.knownRings;
  }

  /** The mean by measure, on each patch, of a table with a row per cell. */
  average(table: Float64Array): Float64Array {
    return this.gather(table, table.length / this.measures.length, undefined, this.ofCorner, this.count);
  }

  /** The mean by measure, at each vertex, of a table with a row per patch. */
  atVertices(table: Float64Array, width: number): Float64Array {
    return this.gather(table, width, this.ofCorner, this.mesh.vertices, this.mesh.vertexCount);
  }

  /** The mean, on each cell, of a table with a row per patch. */
  onCells(table: Float64Array, width: number): Float64Array {
    return this.gather(table, width, this.ofCorner, undefined, this.measures.length);
  }

  /** A table with a row per patch, each row blended with its neighbours. */
  smooth(table: Float64Array): Float64Array {
    return this.average(this.onCells(table, table.length / this.count));
  }

  /** On a surface: takes from the tensor of each patch all that is not in its tangent plane, and puts a share of its trace along the normal. */
  flatten(table: Float64Array, share: number): void {
    const { mesh } = this;
    if (!(mesh instanceof SurfaceSimplices)) return;
    const { tensors } = mesh;
    const [normals, image] = [this.average(mesh.normals), new Float64Array(6)];
    for (let p = 0; p < this.count; p++) {
      normalise(normals, p);
      for (let i = 0; i < 3; i++)
        image[i] = [0, 1, 2].reduce((sum, j) => sum + table[6 * p + entryAt(i, j)] * normals[3 * p + j], 0);
      const across = dotRows(image, 0, normals, p);
      tensors.addOuter(table, p, normals, p, across + share * (tensors.trace(table, p) - across));
      for (let i = 0; i < 3; i++)
        for (let j = 0; j <= i; j++)
          table[6 * p + entryAt(i, j)] -= normals[3 * p + i] * image[j] + image[i] * normals[3 * p + j];
    }
  }

  /** The gradient on each cell of the linear field with one value per patch. */
  gradients(values: Float64Array): Float64Array {
    const { mesh, ofCorner } = this;
    const { dimension: d, corners, cellCount } = mesh;
    const [gradients, slopes] = [new Float64Array(d * cellCount), new Float64Array(d * corners)];
    for (let t = 0; t < cellCount; t++) {
      mesh.weightGradients(t, slopes);
      for (let i = 1; i < corners; i++) {
        const rise = values[ofCorner[corners * t + i]] - values[ofCorner[corners * t]];
        for (let k = 0; k < d; k++) gradients[d * t + k] += rise * slopes[d * i + k];
      }
    }
    return gradients;
  }

  /** The shape of each cell: the inverse of the metric in which its edges have length 1. */
  shapes(): Float64Array {
    const { mesh } = this;
    const { vertices, corners, edges, tensors, cellCount } = mesh;
    const [shapes, edge] = [new Float64Array(tensors.width * cellCount), new Float64Array(3)];
    for (let t = 0; t < cellCount; t++) {
      for (let e = 0; e < edges.length; e++) {
        mesh.edgeInto(vertices[corners * t + edges[e][0]], vertices[corners * t + edges[e][1]], edge);
        tensors.addOuter(shapes, t, edge, 0, 2 / corners);
      }
    }
    return shapes;
  }

  /** Each corner adds a row to a row. Where no list says which, it is that of the corner's cell. */
  private gather(
    table: Float64Array,
    width: number,
    sources: Int32Array | undefined,
    targets: Int32Array | undefined,
    rows: number,
  ): Float64Array {
    const { measures, ofCorner } = this;
    const { corners } = this.mesh;
    const sums = new Float64Array(rows * width);
    const weights = new Float64Array(rows);
    for (let h = 0; h < ofCorner.length; h++) {
      const t = (h / corners) | 0;
      const from = sources ? sources[h] : t;
      const to = targets ? targets[h] : t;
      weights[to] += measures[t];
      for (let k = 0; k < width; k++) sums[to * width + k] += measures[t] * table[from * width + k];
    }
    for (let i = 0; i < sums.length; i++) if (sums[i] !== 0) sums[i] /= weights[(i / width) | 0];
    return sums;
  }
}
