// Thin walls and narrow clearances: where one face of the reference stands across from another.
import { copyRow, dotRows, squaredDistanceAt } from '../geometry/space.js';
import { footOnTriangle } from '../geometry/triangle.js';
import { NONE, type Triangle } from '../mesh/triangle/handles.js';
import type { Reference } from './reference.js';

/** Faces that turn by less than 25° from each other, or from each other's backs, are parallel. */
export const PARALLEL = 0.9;
/** Each side of a gap may move by this share of its width. */
const GAP_SHARE = 0.3;
/** A gap that leaves less than this share of the tolerance would need too many cells to keep open. */
const LEAST_SLACK = 1 / 32;

export class Gaps {
  /** Per patch: whether another face is within range of it. */
  readonly isNearOther: Uint8Array;
  /** Its origin, direction and end. */
  private readonly ray = new Float64Array(9);
  private readonly box = new Float64Array(6);
  private readonly foot = new Float64Array(3);
  private hit: Triangle = NONE;
  private from = 0.5;
  private to = 0.5;
  private isBothWays = false;

  /** Looks as far as `range`, and lowers the reference's slack where the tolerance could close a gap. Two sheets within `contact` have none. */
  constructor(
    private readonly reference: Reference,
    tolerance: number,
    range: number,
    contact: number,
    sheetOfPatch: Int32Array,
  ) {
    const { triangleSlack, vertexSlack, patchSlack } = reference;
    const { coords, origins, normals, mesh } = reference.finder;
    this.isNearOther = new Uint8Array(reference.patchCount + 1);
    const reach = Math.max(range, tolerance / GAP_SHARE);
    const isClear = new Uint8Array(mesh.vertexSlots);
    const centre = new Float64Array(3);
    for (let t = 0; t < mesh.triangleSlots; t++) {
      const a = origins[3 * t];
      const b = origins[3 * t + 1];
      const c = origins[3 * t + 2];
      // One clear ray speaks for the small triangles round it.
      const isSmall =
        Math.min(squaredDistanceAt(coords, a, b), squaredDistanceAt(coords, b, c), squaredDistanceAt(coords, c, a)) <
        16 * reach * reach;
      if (isSmall && isClear[a] + isClear[b] + isClear[c] > 0) continue;
      for (let k = 0; k < 3; k++) centre[k] = (coords[3 * a + k] + coords[3 * b + k] + coords[3 * c + k]) / 3;
      const gap = this.behind(centre, normals, t, 1e-5 * tolerance, reach, true);
      if (gap === Infinity) {
        for (let h = 3 * t; h < 3 * t + 3; h++)
          if (squaredDistanceAt(coords, a, origins[h]) < 16 * reach * reach) isClear[origins[h]] = 1;
        continue;
      }
      if (gap < contact && sheetOfPatch[mesh.regions[t] + 1] !== sheetOfPatch[mesh.regions[this.hit] + 1]) continue;
      for (const side of [t, this.hit]) {
        const patch = mesh.regions[side] + 1;
        const slack = Math.max(LEAST_SLACK, (GAP_SHARE * gap) / tolerance);
        if (slack < 1) reference.planeGaps[patch] = Math.min(reference.planeGaps[patch], gap);
        this.isNearOther[patch] = 1;
        patchSlack[patch] = Math.min(patchSlack[patch], slack);
        triangleSlack[side] = Math.min(triangleSlack[side], slack);
        for (let h = 3 * side; h < 3 * side + 3; h++)
          vertexSlack[origins[h]] = Math.min(vertexSlack[origins[h]], slack);
      }
    }
  }

  /** How far behind `point`, against a row of `normals`, the next parallel face is, if that is between `from` and `to`. */
  behind(
    point: Float64Array,
    normals: Float64Array,
    row: number,
    from: number,
    to: number,
    isBothWays: boolean,
  ): number {
    const { ray, box } = this;
    copyRow(point, 0, ray, 0);
    copyRow(normals, row, ray, 1);
    for (let k = 0; k < 3; k++) {
      box[k] = ray[k] - to * Math.abs(ray[3 + k]);
      box[3 + k] = ray[k] + to * Math.abs(ray[3 + k]);
    }
    this.hit = NONE;
    this.from = from;
    this.to = to;
    this.isBothWays = isBothWays;
    this.reference.finder.tree.find(box, this.cast);
    return this.hit === NONE ? Infinity : this.to;
  }

  private readonly cast = (t: Triangle): void => {
    const { coords, origins, normals } = this.reference.finder;
    const { ray, foot } = this;
    const facing = dotRows(normals, t, ray, 1);
    if (Math.abs(facing) < PARALLEL) return;
    let height = 0;
    for (let k = 0; k < 3; k++) height += normals[3 * t + k] * (ray[k] - coords[3 * origins[3 * t] + k]);
    const depth = height / facing;
    const gap = this.isBothWays ? Math.abs(depth) : depth;
    if (!(gap > this.from && gap < this.to)) return;
    for (let k = 0; k < 3; k++) ray[6 + k] = ray[k] - depth * ray[3 + k];
    footOnTriangle(coords, origins[3 * t], origins[3 * t + 1], origins[3 * t + 2], ray, 2, foot);
    if (foot[0] > 1e-6 * gap * gap) return;
    this.to = gap;
    this.hit = t;
  };
}
