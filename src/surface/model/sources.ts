import { footOnTriangle } from '../../geometry/triangle.js';
import { indices } from '../../lists.js';
import type { Attribute } from '../../mesh/attributes.js';
import type { MeshData } from '../../mesh/data.js';
import type { Triangle } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';

const SOURCE = 'given triangle';

/** Lets the triangles of `data` be found again after a repair, which may turn, split and drop them. */
export function withSources(data: MeshData): MeshData {
  const values = Float64Array.from(indices(data.regions.length));
  return { ...data, cellAttributes: [...data.cellAttributes, { name: SOURCE, components: 1, values }] };
}

/** Reads what is given for each corner of each triangle, such as u and v, anywhere on the repaired mesh. */
export class Sources {
  private readonly marks: Attribute;
  private readonly foot = new Float64Array(3);

  constructor(
    readonly data: MeshData,
    mesh: Mesh,
  ) {
    this.marks = mesh.cellAttributes.find(({ name }) => name === SOURCE) as Attribute;
  }

  /** For each triangle of the repaired mesh, the given one that it is part of. */
  get given(): Float64Array {
    return this.marks.values;
  }

  /** Takes the marks of `withSources` off the mesh, which must not be edited after that. */
  detach(mesh: Mesh): void {
    mesh.cellAttributes = mesh.cellAttributes.filter((attribute) => attribute !== this.marks);
  }

  /** Sets `out` to a pair of numbers per corner, blended at the place of `t` nearest to row i of `points`. */
  pairAt(pairs: Float64Array, t: Triangle, points: Float64Array, i: number, out: Float64Array): void {
    const { coords, triangles } = this.data;
    const { foot } = this;
    const h = 3 * this.given[t];
    footOnTriangle(coords, triangles[h], triangles[h + 1], triangles[h + 2], points, i, foot);
    for (let k = 0; k < 2; k++) {
      const base = pairs[2 * h + k];
      out[k] = base + foot[1] * (pairs[2 * h + 2 + k] - base) + foot[2] * (pairs[2 * h + 4 + k] - base);
    }
  }
}
