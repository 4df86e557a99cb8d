// A sheet is a surface inside a volume: a fracture, a fault or an interface. It may be open, and may cross others.
import type { ConvexPolygon } from '../../geometry/polygon3.js';
import { copyRow, type Point3, squaredDistanceAt } from '../../geometry/space.js';
import { indices } from '../../lists.js';
import { BoxTree } from '../../spatial/box-tree.js';
import { TriangleTree } from '../../spatial/triangle-tree.js';
import { blendCorners } from '../reference.js';

export interface Sheet {
  /** If it is flat, a polygon in its plane. */
  readonly plane?: ConvexPolygon;
  /** How far it is from being flat, where that is known. */
  readonly depth?: number;
  /** On a convex sheet, a triangle is no farther away than its corners. */
  readonly isConvex: boolean;
  /** The points that the mesh of the sheet must stay near. */
  readonly witnesses?: { points: Float64Array; tree: BoxTree };
  /** Sets `foot` to the nearest point and returns the distance, which should be about `reach` at most. */
  nearest(point: Float64Array, reach: number, foot: Float64Array): number;
}

/** Stands for a sheet that is all outside. */
export const NO_SHEET: Sheet = { isConvex: true, nearest: () => Infinity };

/** A sheet of convex pieces. */
export class PieceSheet implements Sheet {
  readonly plane?: ConvexPolygon;
  readonly depth: number;
  readonly isConvex: boolean;
  readonly witnesses: { points: Float64Array; tree: BoxTree };
  /** The pieces as triangles. */
  readonly coords: Float64Array;
  readonly triangles: Int32Array;
  private readonly tree: TriangleTree;

  /** Witnesses are at most `spacing` apart on the rim, and on all sides of a sheet that bends. One that bends by less than `snap` is flat. */
  constructor(
    readonly pieces: readonly ConvexPolygon[],
    readonly spacing: number,
    snap: number,
  ) {
    const points = pieces.flatMap(({ corners }) => corners);
    const largest = pieces.reduce((most, piece) => (piece.area > most.area ? piece : most));
    this.depth = points.reduce((most, point) => Math.max(most, Math.abs(largest.heightOver(0, point))), 0);
    if (this.depth <= snap) this.plane = largest;
    this.isConvex = pieces.length === 1;
    this.coords = Float64Array.from(points.flat());
    const triangles: number[] = [];
    const sides = new Map<string, [number, number]>();
    let first = 0;
    for (const { corners } of pieces) {
      corners.forEach((a, i) => {
        const j = (i + 1) % corners.length;
        if (i > 1) triangles.push(first, first + i - 1, first + i);
        const key = this.isConvex ? `${i}` : [String(a), String(corners[j])].sort().join(' ');
        if (!(this.depth < spacing / 16 && sides.delete(key))) sides.set(key, [first + i, first + j]);
      });
      first += corners.length;
    }
    this.triangles = Int32Array.from(triangles);
    this.tree = new TriangleTree(this.coords, this.triangles);
    const isListed = new Set<string>();
    const witnesses: number[] = [];
    const add = (point: Point3) => witnesses.push(...point);
    for (const [a, b] of sides.values()) {
      for (const end of [points[a], points[b]]) if (isListed.size < isListed.add(String(end)).size) add(end);
      const steps = Math.ceil(Math.sqrt(squaredDistanceAt(this.coords, a, b)) / spacing);
      for (let i = 1; i < steps; i++) add(points[a].map((x, k) => x + (i / steps) * (points[b][k] - x)) as Point3);
    }
    const table = Float64Array.from(witnesses);
    this.witnesses = { points: table, tree: new BoxTree(table, indices(table.length / 3), 1) };
  }

  nearest(point: Float64Array, reach: number, foot: Float64Array): number {
    const { tree, plane } = this;
    if (this.isConvex && plane?.covers(point)) {
      const height = plane.heightOver(0, point);
      for (let k = 0; k < 3; k++) foot[k] = point[k] - height * plane.planes[k];
      return Math.abs(height);
    }
    let t = -1;
    for (let radius = reach; t < 0 && radius < Infinity; radius *= 8) t = tree.nearest(point, 0, radius * radius);
    if (t < 0) copyRow(point, 0, foot, 0);
    else blendCorners(this.coords, this.triangles, t, tree.foot, foot);
    return Math.sqrt(tree.foot[0]);
  }
}
