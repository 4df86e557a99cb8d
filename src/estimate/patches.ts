import { DisjointSets } from '../geometry/disjoint-sets.js';
import { addOuter } from '../linalg/tensor.js';
import { cellAreas } from '../mesh/fields.js';
import { NONE, next, triangleOf } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';

/**
 * The fans of triangles about the vertices, parted at every line and region border, where a field or its slope
 * may jump. A vertex on a fracture has a patch on each side, so nothing recovered reaches across.
 */
export class Patches {
  readonly areas: Float64Array;
  /** The patch of each triangle corner. */
  readonly ofCorner: Int32Array;
  /** The vertex of each patch. */
  readonly vertices: number[] = [];
  /** The triangles of each patch. */
  readonly cells: number[][] = [];

  constructor(readonly mesh: Mesh) {
    const { origins, twins, regions } = mesh;
    this.areas = cellAreas(mesh);
    this.ofCorner = new Int32Array(3 * this.areas.length);
    const fans = new DisjointSets(this.ofCorner.length);
    for (let h = 0; h < this.ofCorner.length; h++) {
      const parted = twins[h] === NONE || mesh.isLine(h) || regions[triangleOf(h)] !== regions[triangleOf(twins[h])];
      if (!parted) fans.join(h, next(twins[h]));
    }
    for (let h = 0; h < this.ofCorner.length; h++) {
      const first = fans.find(h);
      if (first === h) {
        this.ofCorner[h] = this.vertices.push(origins[h]) - 1;
        this.cells.push([]);
      }
      this.ofCorner[h] = this.ofCorner[first];
      this.cells[this.ofCorner[h]].push(triangleOf(h));
    }
  }

  get count(): number {
    return this.vertices.length;
  }

  /** The mean by area, on each patch, of a table with a row per triangle. */
  average(table: Float64Array): Float64Array {
    return this.gather(table, this.ofCorner, this.count, (h) => triangleOf(h));
  }

  /** The mean by area, at each vertex, of a table with a row per patch. */
  atVertices(table: Float64Array, width: number): Float64Array {
    return this.gather(table, this.mesh.origins, this.mesh.vertexSlots, (h) => this.ofCorner[h], width);
  }

  /** The mean, on each triangle, of a table with a row per patch. */
  onCells(table: Float64Array, width: number): Float64Array {
    const cellOfCorner = this.ofCorner.map((_, h) => triangleOf(h));
    return this.gather(table, cellOfCorner, this.areas.length, (h) => this.ofCorner[h], width);
  }

  /** A table with a row per patch, each row blended with its neighbours. */
  smooth(table: Float64Array): Float64Array {
    return this.average(this.onCells(table, table.length / this.count));
  }

  /** The gradient on each triangle of the linear field with one value per patch. */
  gradients(values: Float64Array): Float64Array {
    const { coords, origins } = this.mesh;
    const gradients = new Float64Array(2 * this.areas.length);
    for (let t = 0; t < this.areas.length; t++) {
      const [a, b, c] = [2 * origins[3 * t], 2 * origins[3 * t + 1], 2 * origins[3 * t + 2]];
      const base = values[this.ofCorner[3 * t]];
      const toB = (values[this.ofCorner[3 * t + 1]] - base) / (2 * this.areas[t]);
      const toC = (values[this.ofCorner[3 * t + 2]] - base) / (2 * this.areas[t]);
      gradients[2 * t] = toB * (coords[c + 1] - coords[a + 1]) - toC * (coords[b + 1] - coords[a + 1]);
      gradients[2 * t + 1] = toC * (coords[b] - coords[a]) - toB * (coords[c] - coords[a]);
    }
    return gradients;
  }

  /** The shape of each triangle: the inverse of the metric in which its sides have length 1. */
  shapes(): Float64Array {
    const { coords, origins } = this.mesh;
    const shapes = new Float64Array(this.ofCorner.length);
    for (let h = 0; h < shapes.length; h++) {
      const [a, b] = [2 * origins[h], 2 * origins[next(h)]];
      addOuter(shapes, triangleOf(h), coords[b] - coords[a], coords[b + 1] - coords[a + 1], 2 / 3);
    }
    return shapes;
  }

  private gather(
    table: Float64Array,
    targets: Int32Array,
    rows: number,
    sourceOf: (corner: number) => number,
    width = table.length / this.areas.length,
  ): Float64Array {
    const sums = new Float64Array(rows * width);
    const weights = new Float64Array(rows);
    for (let h = 0; h < this.ofCorner.length; h++) {
      const area = this.areas[triangleOf(h)];
      weights[targets[h]] += area;
      for (let k = 0; k < width; k++) sums[targets[h] * width + k] += area * table[sourceOf(h) * width + k];
    }
    return sums.map((sum, i) => sum && sum / weights[Math.floor(i / width)]);
  }
}
