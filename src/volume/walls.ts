// Keeps tagged faces within a tolerance of a reference surface, in both directions. The tests take samples, so they
// leave a margin, and the audit has the last word.

import type { Point3 } from '../geometry/space.js';
import { copyRow, normalAt, squaredDistanceAt } from '../geometry/space.js';
import { footOnTriangle } from '../geometry/triangle.js';
import { indices, resized } from '../lists.js';
import type { Fan } from '../mesh/tet/stars.js';
import { NONE, type Vertex } from '../mesh/triangle/handles.js';
import type { Walls } from '../remesh/tet/space.js';
import { BoxTree } from '../spatial/box-tree.js';
import type { Reference } from './reference.js';

const MARGIN = 0.9;
/** The samples along a side of a triangle near a watched place. */
const DENSE = 8;
/** In tolerances. On a smooth surface, triangles are within about a sixth of the bend across their fan. */
const [SLIGHT_RISE, SLIGHT_BEND] = [0.15, 1.5];

/** Rows of the table of points; the ends of a fan's triangles follow. */
const [OLD, NEW, ENDS] = [0, 1, 2];

/** Patches and curves that the reference does not have are free. */
export class ReferenceWalls implements Walls {
  /** Whether the tolerance is lowered at narrow gaps. */
  keepsGaps = true;
  /** Whether a slight move passes without a test. Many in a row can add up. */
  trustsSlightMoves = true;
  private readonly limit: number;
  private watched = new Float64Array(0);
  private watchTree: BoxTree | undefined;
  private readonly normal = new Float64Array(3);
  private points = new Float64Array(3 * 64);
  /** The triangles before and after an edit, each as three rows of `points` and a patch. */
  private readonly before: number[] = [];
  private readonly after: number[] = [];
  private readonly sample = new Float64Array(3);
  private readonly foot = new Float64Array(3);
  private reach = 0.5;
  private readonly box = new Float64Array(6);

  constructor(
    readonly reference: Reference,
    readonly tolerance: number,
  ) {
    this.limit = MARGIN * tolerance;
  }

  /** Places that the audit has found beyond the tolerance. Edits near them are sampled densely, and may not make them worse. */
  watch(places: Point3[]): void {
    this.watched = Float64Array.from([...this.watched, ...places.flat()]);
    this.watchTree = new BoxTree(this.watched, indices(this.watched.length / 3), 1);
  }

  forgetWatched(): void {
    this.watched = new Float64Array(0);
    this.watchTree = undefined;
  }

  isFlat(patch: number): boolean {
    return this.reference.isFlat[patch] === 1;
  }

  project(point: Float64Array, fan: Fan, lines: readonly number[], reach: number): void {
    const { reference, limit } = this;
    const far = reach + limit;
    if (lines.length > 0 && this.isKnownCurve(lines[1]) && reference.findOnCurve(point, lines[1], far, point)) return;
    // Where patches meet along no curve, projecting on each in turn nears their crossing.
    for (let round = lines.length > 0 ? 3 : 1; round > 0; round--) {
      for (let i = 0, last = 0; i < fan.count; last = fan.patches[i++]) {
        const patch = fan.patches[i];
        if (patch === last || patch > reference.patchCount) continue;
        if (reference.isFlat[patch]) {
          const height = reference.heightOver(patch, point, 0);
          for (let k = 0; k < 3; k++) point[k] -= height * reference.planes[6 * patch + k];
          continue;
        }
        const t = reference.findInPatch(point, patch, reach, limit, far);
        if (t !== NONE) reference.moveToFoot(point, t);
      }
    }
  }

  admitsMove(
    xyz: Float64Array,
    v: Vertex,
    fan: Fan,
    lines: readonly number[],
    point: Float64Array,
    onto: Vertex,
  ): boolean {
    const { ends, patches, count } = fan;
    if (
      lines.length === 0 &&
      (this.staysInPlane(xyz, v, fan, point) ||
        (onto === NONE && this.trustsSlightMoves && this.isSlight(xyz, v, fan, point)))
    )
      return true;
    for (let i = 0; i < count && this.keepsGaps; i++)
      if (
        this.isFlat(patches[i]) &&
        this.reference.planeGaps[patches[i]] < Infinity &&
        !this.isInPlane(patches[i], point, 0)
      )
        return false;
    if (this.points.length < 6 * count + 9) this.points = resized(this.points, 12 * count + 18);
    const { points, before, after } = this;
    copyRow(xyz, v, points, OLD);
    copyRow(point, 0, points, NEW);
    let squared = 0;
    for (let i = 0; i < 2 * count; i++) {
      copyRow(xyz, ends[i], points, ENDS + i);
      squared = Math.max(squared, squaredDistanceAt(points, OLD, ENDS + i));
    }
    this.reach = Math.sqrt(squared);
    for (let i = 0; i < lines.length; i += 2)
      if (lines[i] !== onto && !this.followsCurve(xyz, lines[i], lines[i + 1])) return false;
    this.begin(ENDS + 2 * count);
    for (let i = 0; i < count; i++) {
      before.push(OLD, ENDS + 2 * i, ENDS + 2 * i + 1, patches[i]);
      if (ends[2 * i] !== onto && ends[2 * i + 1] !== onto) after.push(NEW, ENDS + 2 * i, ENDS + 2 * i + 1, patches[i]);
    }
    if (this.isWatched()) return this.isNoWorse();
    for (let i = 0, last = 0; i < after.length; i += 4) {
      const patch = after[i + 3];
      if (patch > this.reference.patchCount) continue;
      if (patch !== last && this.strayingAt(patch, NEW, NEW, NEW, 0, 0) > 1) return false;
      last = patch;
      for (let row = after[i + 1]; row <= after[i + 2]; row++) {
        const first = ends.indexOf(ends[row - ENDS]);
        const isTested = first < row - ENDS && patches[first >> 1] === patch && ends[first ^ 1] !== onto;
        if (!isTested && !this.holdsEdge(patch, NEW, row)) return false;
      }
      if (this.strayingAt(patch, NEW, after[i + 1], after[i + 2], 1 / 3, 1 / 3) > 1) return false;
    }
    return this.desertsNothing();
  }

  admitsSwap(xyz: Float64Array, a: Vertex, b: Vertex, c: Vertex, d: Vertex, patch: number): boolean {
    if (patch > this.reference.patchCount) return true;
    if (
      this.isInPlane(patch, xyz, a) &&
      this.isInPlane(patch, xyz, b) &&
      this.isInPlane(patch, xyz, c) &&
      this.isInPlane(patch, xyz, d)
    )
      return true;
    const { points, before, after } = this;
    copyRow(xyz, a, points, 0);
    copyRow(xyz, b, points, 1);
    copyRow(xyz, c, points, 2);
    copyRow(xyz, d, points, 3);
    let squared = 0;
    for (let k = 0; k < 3; k++) points[12 + k] = (points[k] + points[3 + k] + points[6 + k] + points[9 + k]) / 4;
    for (let i = 0; i < 4; i++) squared = Math.max(squared, squaredDistanceAt(points, 4, i));
    this.reach = Math.sqrt(squared);
    this.begin(4);
    before.push(0, 1, 2, patch, 0, 1, 3, patch);
    after.push(0, 2, 3, patch, 1, 2, 3, patch);
    if (this.isWatched()) return this.isNoWorse();
    if (!this.holdsEdge(patch, 2, 3)) return false;
    for (let i = 0; i < 2; i++) if (this.strayingAt(patch, i, 2, 3, 1 / 3, 1 / 3) > 1) return false;
    return this.desertsNothing();
  }

  /** Empties the lists of triangles, and sets the box round the first rows of `points`. */
  private begin(rows: number): void {
    const { points, box, limit } = this;
    this.before.length = this.after.length = 0;
    for (let k = 0; k < 3; k++) {
      let low = points[k];
      let high = low;
      for (let i = 3 + k; i < 3 * rows; i += 3) {
        if (points[i] < low) low = points[i];
        if (points[i] > high) high = points[i];
      }
      box[k] = low - limit;
      box[3 + k] = high + limit;
    }
  }

  private isWatched(): boolean {
    return this.watchTree !== undefined && this.watchTree.find(this.box, () => true) !== NONE;
  }

  private isNoWorse(): boolean {
    const { watched, before, after, limit, tolerance } = this;
    const isLeft = (place: number) => {
      const earlier = this.squaredGap(before, watched, place, 0);
      return (
        earlier < 4 * tolerance * tolerance &&
        this.squaredGap(after, watched, place, 0) > Math.max(1.001 * earlier, limit * limit)
      );
    };
    const straying = this.mostStraying(after);
    return (
      (straying <= 1 || straying < this.mostStraying(before)) &&
      this.watchTree?.find(this.box, isLeft) === NONE &&
      this.desertsNothing()
    );
  }

  private mostStraying(triangles: number[]): number {
    let most = 0;
    for (let t = 0; t < triangles.length; t += 4) {
      const [a, b, c, patch] = triangles.slice(t, t + 4);
      for (let i = 0; i <= DENSE && patch <= this.reference.patchCount; i++)
        for (let j = 0; i + j <= DENSE; j++)
          most = Math.max(most, this.strayingAt(patch, a, b, c, i / DENSE, j / DENSE, 2));
    }
    return most;
  }

  private staysInPlane(xyz: Float64Array, v: Vertex, { ends, patches, count }: Fan, point: Float64Array): boolean {
    if (!this.isInPlane(patches[0], point, 0) || !this.isInPlane(patches[0], xyz, v)) return false;
    for (let i = 0; i < 2 * count; i++)
      if (patches[i >> 1] !== patches[0] || !this.isInPlane(patches[0], xyz, ends[i])) return false;
    return true;
  }

  /** Whether a fan is so flat, and the move so short, that its triangles hardly change their distance from anything. */
  private isSlight(xyz: Float64Array, v: Vertex, { ends, patches, count }: Fan, point: Float64Array): boolean {
    const { normal, reference } = this;
    if (patches[0] > reference.patchCount) return false;
    const limit = this.keepsGaps ? this.limit * reference.patchSlack[patches[0]] : this.limit;
    for (let i = 0; i < count; i++) {
      normalAt(xyz, v, ends[2 * i], ends[2 * i + 1], normal);
      const far = 3 * ends[(2 * i + count) % (2 * count)];
      let rise = 0;
      let bend = 0;
      for (let k = 0; k < 3; k++) {
        rise += normal[k] * (point[k] - xyz[3 * v + k]);
        bend += normal[k] * (xyz[far + k] - xyz[3 * v + k]);
      }
      if (Math.abs(rise) > SLIGHT_RISE * limit || Math.abs(bend) > SLIGHT_BEND * limit) return false;
    }
    return true;
  }

  private isKnownCurve(tag: number): boolean {
    return tag < this.reference.layout.curves.length;
  }

  private isInPlane(patch: number, table: Float64Array, row: number): boolean {
    const { reference } = this;
    return (
      reference.isFlat[patch] === 1 &&
      Math.abs(reference.heightOver(patch, table, row)) <= Math.min(this.limit, reference.planeGaps[patch]) / 32
    );
  }

  private followsCurve(xyz: Float64Array, end: Vertex, curve: number): boolean {
    if (!this.isKnownCurve(curve)) return true;
    const { points, sample } = this;
    for (let share = 0; share < 1; share += 0.25) {
      for (let k = 0; k < 3; k++) sample[k] = points[3 * NEW + k] + share * (xyz[3 * end + k] - points[3 * NEW + k]);
      if (!this.reference.findOnCurve(sample, curve, this.limit, this.foot)) return false;
    }
    return true;
  }

  /** The distance along an edge is by and large concave, so its middle has at least half of the largest. */
  private holdsEdge(patch: number, a: number, b: number): boolean {
    const middle = this.strayingAt(patch, a, b, b, 0.5, 0);
    if (middle < 0.5 || middle > 1) return middle < 1;
    const first = this.strayingAt(patch, a, b, b, 0.25, 0);
    const last = this.strayingAt(patch, a, b, b, 0.75, 0);
    const most = Math.max(first, middle, last);
    if (most < 0.75 || most > 1) return most < 1;
    const inward = first > last ? 1 : -1;
    return (
      this.strayingAt(patch, a, b, b, 0.5 - inward / 8, 0) < 1 &&
      (most === middle || this.strayingAt(patch, a, b, b, 0.5 - (3 * inward) / 8, 0) < 1)
    );
  }

  /** The distance from a patch of the point with these weights of b and c, as a share of what is allowed there. */
  private strayingAt(patch: number, a: number, b: number, c: number, wb: number, wc: number, farthest = 1): number {
    const { points, sample, reference, limit } = this;
    for (let k = 0; k < 3; k++)
      sample[k] =
        points[3 * a + k] + wb * (points[3 * b + k] - points[3 * a + k]) + wc * (points[3 * c + k] - points[3 * a + k]);
    const t = reference.findInPatch(sample, patch, this.reach, limit, farthest * limit);
    if (t === NONE) return Infinity;
    return Math.sqrt(reference.finder.foot[0]) / (this.keepsGaps ? limit * reference.triangleSlack[t] : limit);
  }

  /** Whether each vertex of the reference that was near the old triangles is near the new ones. */
  private desertsNothing(): boolean {
    return this.reference.witnessTree.find(this.box, this.isDeserted) === NONE;
  }

  private readonly isDeserted = (witness: number): boolean => {
    const { witnesses, vertexOfWitness, vertexSlack } = this.reference;
    const v = vertexOfWitness[witness];
    const allowed = (this.keepsGaps ? this.limit * vertexSlack[v] : this.limit) ** 2;
    const now = this.squaredGap(this.after, witnesses, witness, allowed);
    if (now <= allowed) return false;
    // One that was a little beyond the margin already may stay so, but go no farther.
    const earlier = this.squaredGap(this.before, witnesses, witness, allowed);
    return earlier <= allowed || (earlier <= this.tolerance ** 2 && now > this.tolerance ** 2 && vertexSlack[v] === 1);
  };

  private squaredGap(triangles: number[], table: Float64Array, row: number, enough: number): number {
    const { points, foot } = this;
    let least = Infinity;
    for (let i = 0; i < triangles.length && least > enough; i += 4) {
      footOnTriangle(points, triangles[i], triangles[i + 1], triangles[i + 2], table, row, foot);
      if (foot[0] < least) least = foot[0];
    }
    return least;
  }
}
