import { InputError } from '../errors.js';
import { dotRows, normalAt, pointText } from '../geometry/space.js';
import type { CellMesh } from './cell-mesh.js';
import { faceNormals } from './crossings.js';
import { Simplices } from './simplices.js';
import { NONE } from './triangle/handles.js';
import { Mesh } from './triangle/mesh.js';

/** The cosine of 40°, from which an edge is a crease. */
const CREASE = 0.766;

/** Triangles in space. Gradients and tensors have three dimensions, and lie in the surface. */
export class SurfaceSimplices extends Simplices {
  readonly normals = faceNormals(this.coords, this.vertices);

  /** A crease counts as a line, since a slope jumps there. */
  override isTagged(h: number): boolean {
    const other = this.neighbour(h);
    return (
      super.isTagged(h) || (other !== NONE && dotRows(this.normals, Math.floor(h / 3), this.normals, other) < CREASE)
    );
  }

  override weightGradients(t: number, out: Float64Array): void {
    const { coords, vertices, normals } = this;
    for (let i = 0; i < 3; i++) {
      const [b, c] = [3 * vertices[3 * t + ((i + 1) % 3)], 3 * vertices[3 * t + ((i + 2) % 3)]];
      for (let k = 0, u = 1, v = 2; k < 3; u = v, v = k++)
        out[3 * i + k] =
          (normals[3 * t + u] * (coords[c + v] - coords[b + v]) -
            normals[3 * t + v] * (coords[c + u] - coords[b + u])) /
          (2 * this.measures[t]);
    }
  }

  protected override findMeasures(): Float64Array {
    const { coords, vertices, cellCount } = this;
    if (cellCount === 0) throw new InputError('the mesh has no cells');
    const normal = new Float64Array(3);
    const areas = new Float64Array(cellCount).map(
      (_, t) => normalAt(coords, vertices[3 * t], vertices[3 * t + 1], vertices[3 * t + 2], normal) / 2,
    );
    const flat = areas.indexOf(0);
    if (flat >= 0)
      throw new InputError(`cell ${flat + 1}, at ${pointText(this.pointOf(vertices[3 * flat]))}, has no area`);
    return areas;
  }
}

/** The view for the jobs that also take a surface. */
export function viewOf(mesh: CellMesh): Simplices {
  return mesh instanceof Mesh && mesh.dimension === 3 ? new SurfaceSimplices(mesh) : new Simplices(mesh);
}
