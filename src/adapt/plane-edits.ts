import { squaredLength } from '../linalg/tensor.js';
import type { Vertex } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import type { MetricSpace } from '../metric/metric-space.js';
import { TriangleEdits } from '../remesh/triangle/edits.js';
import type { Features } from '../remesh/triangle/features.js';

/** The edits in the plane under a metric, where a move can be found more cheaply than on a surface. */
export class PlaneEdits extends TriangleEdits {
  constructor(
    mesh: Mesh,
    override readonly space: MetricSpace,
    features: Features,
  ) {
    super(mesh, space, features);
  }

  /** The squared length of an edge is near the product of its lengths at both ends, so the weight is that at the far end. */
  protected override aimAtRing(v: Vertex): void {
    const { star, step } = this;
    const { coords } = this.mesh;
    const tensors = this.space.tensors.values;
    let sumX = 0;
    let sumY = 0;
    let total = 0;
    for (let i = 0; i < this.starSize; i++) {
      const w = star[3 * i + 1];
      const x = coords[2 * w] - coords[2 * v];
      const y = coords[2 * w + 1] - coords[2 * v + 1];
      const weight = Math.sqrt(squaredLength(tensors, w, x, y));
      sumX += weight * x;
      sumY += weight * y;
      total += weight;
    }
    step[0] = sumX / total;
    step[1] = sumY / total;
  }
}
