import { boundingBox, distanceToSegment, footOnSegment, resolution } from '../../geometry/plane.js';
import { indices } from '../../lists.js';
import { BoxTree } from '../../spatial/box-tree.js';
import { NONE, next, previous, type Triangle, triangleOf } from './handles.js';
import { holds, walk } from './locate.js';
import type { Mesh } from './mesh.js';

/**
 * Finds points in a planar mesh, which must not change meanwhile. A search walks from a hint and allocates
 * nothing; only a walk that meets the border falls back on a tree of boxes, built at the first need.
 */
export class Locator {
  /** The weights of the three corners of the triangle last found. They are never negative and sum to 1. */
  readonly weights = new Float64Array(3);
  /** How far outside the mesh the last point was; 0 inside. */
  distance = 0;
  /** Points nearer than this to the mesh are outside it by rounding only. */
  readonly resolution: number;
  private last: Triangle;
  private tree?: { boxes: BoxTree; triangles: Int32Array };

  constructor(private readonly mesh: Mesh) {
    this.last = triangleOf(mesh.origins.findIndex((v) => v !== NONE));
    this.resolution = resolution(boundingBox(mesh.coords.subarray(0, 2 * mesh.vertexSlots)));
  }

  /** The triangle that holds (x, y), or else the nearest one. Sets `weights` and `distance`. */
  locate(x: number, y: number, hint: Triangle = this.last): Triangle {
    const t = walk(this.mesh, hint, x, y, this.weights);
    if (t >= 0) return this.accept(t);
    return this.snap(~t, x, y, this.resolution) ? ~t : this.search(x, y);
  }

  /** The same for a row of `points`. */
  find(points: Float64Array, row: number, hint?: Triangle): Triangle {
    return this.locate(points[2 * row], points[2 * row + 1], hint);
  }

  /** Component `k` of a vertex field at the point last found. A constant comes back exactly. */
  interpolate(values: Float64Array, components = 1, k = 0): number {
    const { origins } = this.mesh;
    const heaviest = 3 * this.last + (this.weights[0] > 0.5 ? 0 : this.weights[1] > 0.5 ? 1 : 2);
    const base = values[origins[heaviest] * components + k];
    let sum = 0;
    for (let i = 0; i < 3; i++) sum += this.weights[i] * (values[origins[3 * this.last + i] * components + k] - base);
    return base + sum;
  }

  /** The triangles whose boxes meet this one. */
  private within(minX: number, minY: number, maxX: number, maxY: number): Triangle[] {
    this.tree ??= this.buildTree();
    const { boxes, triangles } = this.tree;
    return boxes.inBox(minX, minY, maxX, maxY).map((row) => triangles[row]);
  }

  private accept(t: Triangle): Triangle {
    const { weights } = this;
    const sum = weights[0] + weights[1] + weights[2];
    for (let k = 0; k < 3; k++) weights[k] /= sum;
    this.distance = 0;
    this.last = t;
    return t;
  }

  /** Accepts the nearest point on a border side of `t`, if that is nearer than `limit`. */
  private snap(t: Triangle, x: number, y: number, limit: number): boolean {
    const { coords, origins, twins } = this.mesh;
    let nearest = limit;
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      if (twins[h] !== NONE) continue;
      const gap = distanceToSegment(coords, origins[h], origins[next(h)], x, y);
      if (gap >= nearest) continue;
      const foot = footOnSegment(coords, origins[h], origins[next(h)], x, y);
      this.weights[h % 3] = 1 - foot;
      this.weights[next(h) % 3] = foot;
      this.weights[previous(h) % 3] = 0;
      this.distance = nearest = gap;
      this.last = t;
    }
    return nearest < limit;
  }

  private search(x: number, y: number): Triangle {
    for (const t of this.within(x, y, x, y)) if (holds(this.mesh, t, x, y, this.weights)) return this.accept(t);
    for (let radius = this.resolution; radius < Infinity; radius *= 4) {
      let nearest = radius;
      for (const t of this.within(x - radius, y - radius, x + radius, y + radius)) {
        if (this.snap(t, x, y, nearest)) nearest = this.distance;
      }
      if (nearest < radius) return this.last;
    }
    throw new RangeError(`cannot locate (${x}, ${y})`);
  }

  private buildTree() {
    const { mesh } = this;
    const triangles = indices(mesh.triangleSlots).filter((t) => mesh.hasTriangle(t));
    const corners = new Int32Array(3 * triangles.length);
    for (let h = 0; h < corners.length; h++) corners[h] = mesh.origins[3 * triangles[(h / 3) | 0] + (h % 3)];
    return { boxes: new BoxTree(mesh.coords, corners, 3, 2), triangles };
  }
}
