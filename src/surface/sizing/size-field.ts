// The edge length that is wanted at each place: what was asked for, and less where the tolerance or a face needs it.
import { acos } from '../../geometry/elementary.js';
import { cosineAt, normalAt, squaredDistanceAt } from '../../geometry/space.js';
import { footOnTriangle } from '../../geometry/triangle.js';
import { next, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import { BoxTree } from '../../spatial/box-tree.js';
import type { DiscreteSurface } from '../model/discrete.js';
import type { PatchLayout } from '../model/layout.js';

/** The size at row i of a table of points. */
export type SurfaceSizes = (points: Float64Array, i: number) => number;

/** A size grows by this much per unit of distance, so that neighbouring edges differ by about a half. */
const GRADATION = 0.45;
/** A chord of this times √(tolerance × radius) stays within the tolerance, though edges come out up to a third longer. */
const CHORD = 2.05;

/** Triangles and segments of a mesh, each with the size that it needs. */
export class SizeSources {
  readonly cells: Vertex[] = [];
  readonly sizes: number[] = [];

  /** Sizes from `largest` on are left out. */
  constructor(readonly largest: number) {}

  add(a: Vertex, b: Vertex, c: Vertex, size: number): void {
    if (!(size < this.largest)) return;
    this.cells.push(a, b, c);
    this.sizes.push(size);
  }
}

/** The least, over all sources, of the size plus the gradation times the distance. */
export class GradedSizes extends BoxTree {
  /** The least size below each node. */
  private readonly least: Float64Array;
  private readonly foot = new Float64Array(3);

  constructor(coords: Float64Array, { cells, sizes }: SizeSources) {
    super(coords, Int32Array.from(cells), 3);
    const { seconds } = this;
    this.least = new Float64Array(seconds.length);
    for (let node = seconds.length - 2; node >= 0; node--)
      this.least[node] =
        seconds[node] < 0 ? sizes[~seconds[node]] : Math.min(this.least[node + 1], this.least[seconds[node]]);
  }

  /** At most `size`, and right to a few per cent. */
  at(points: Float64Array, i: number, size: number): number {
    const { seconds, stack, cells, least, foot } = this;
    let best = size;
    stack[0] = 0;
    for (let top = Math.min(1, seconds.length); top > 0; ) {
      const node = stack[--top];
      const second = seconds[node];
      if (this.bound(node, points, i) >= 0.95 * best) continue;
      if (second >= 0) {
        const nearer = this.bound(node + 1, points, i) <= this.bound(second, points, i) ? node + 1 : second;
        stack[top++] = node + 1 + second - nearer;
        stack[top++] = nearer;
      } else {
        footOnTriangle(
          this.coords,
          cells[3 * ~second],
          cells[3 * ~second + 1],
          cells[3 * ~second + 2],
          points,
          i,
          foot,
        );
        best = Math.min(best, least[node] + GRADATION * Math.sqrt(foot[0]));
      }
    }
    return best;
  }

  private bound(node: number, points: Float64Array, i: number): number {
    return this.least[node] + GRADATION * Math.sqrt(this.squaredGap(node, points, i));
  }
}

/** Twice the area of each patch over its perimeter: the width of a strip. */
function widthsOf({ mesh, regions }: PatchLayout): Float64Array {
  const { coords, origins } = mesh;
  const [areas, perimeters] = [new Float64Array(regions.length), new Float64Array(regions.length)];
  const normal = new Float64Array(3);
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    const patch = mesh.regions[triangleOf(h)];
    if (h % 3 === 0) areas[patch] += normalAt(coords, origins[h], origins[h + 1], origins[h + 2], normal);
    if (mesh.isLine(h)) perimeters[patch] += Math.sqrt(squaredDistanceAt(coords, origins[h], mesh.target(h)));
  }
  return areas.map((area, patch) => area / perimeters[patch]);
}

export interface CurvatureGoal {
  tolerance: number;
  /** The longest edge, in radii of curvature. */
  turn: number;
  minSize: number;
  /** The curvature of a patch that is narrower does not count, since it will be meshed across. */
  narrowest: number;
}

/** Adds the sizes that the curvature of the patches and curves calls for. */
export function addCurvature(sources: SizeSources, layout: PatchLayout, surface: DiscreteSurface, goal: CurvatureGoal) {
  const { coords, origins, regions, triangleSlots } = layout.mesh;
  const sizeFor = (curvature: number) =>
    Math.max(goal.minSize, Math.min(CHORD * Math.sqrt(goal.tolerance / curvature), goal.turn / curvature));
  const widths = widthsOf(layout);
  for (let t = 0; t < triangleSlots; t++) {
    if (widths[regions[t]] < goal.narrowest) continue;
    let squared = 0;
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      const turn = squaredDistanceAt(surface.cornerNormals, h, next(h));
      squared = Math.max(squared, turn / squaredDistanceAt(coords, origins[h], origins[next(h)]));
    }
    sources.add(origins[3 * t], origins[3 * t + 1], origins[3 * t + 2], sizeFor(Math.sqrt(squared)));
  }
  for (const { vertices } of layout.curves) {
    const lengths = vertices.slice(1).map((v, i) => Math.sqrt(squaredDistanceAt(coords, vertices[i], v)));
    if (lengths.reduce((sum, length) => sum + length) < 2 * goal.narrowest) continue;
    const curvatureAt = (i: number) =>
      i === 0 || i === lengths.length
        ? Infinity
        : (2 * acos(-cosineAt(coords, vertices[i], vertices[i - 1], vertices[i + 1]))) / (lengths[i - 1] + lengths[i]);
    // The lesser of the two ends, so that a straight piece beside an arc counts as straight.
    for (let i = 0; lengths.length > 1 && i < lengths.length; i++)
      sources.add(vertices[i], vertices[i + 1], vertices[i + 1], sizeFor(Math.min(curvatureAt(i), curvatureAt(i + 1))));
  }
}
