// The column of vertices that stands on each vertex of a wall, and the cells between the columns of a triangle.
import type { Vertex } from '../../mesh/triangle/handles.js';

/** Between the last layer and the inside, each height is at least this many times the one before. */
const BLEND_GROWTH = 1.7;
/** Blending ends at a height of about this share of the size on the wall. */
const BLEND_TO = 0.35;

export class Heights {
  /** Of all layers together. */
  readonly total: number;
  private readonly last: number;
  private readonly blendGrowth: number;
  /** The top of each layer, as a share of the total. */
  private readonly shares: number[] = [];

  constructor(
    readonly count: number,
    first: number,
    growth: number,
  ) {
    let [height, total] = [first / growth, 0];
    for (let layer = 0; layer < count; layer++) {
      height *= growth;
      total += height;
      this.shares.push(total);
    }
    this.shares = this.shares.map((top) => top / total);
    this.total = total;
    this.last = height;
    this.blendGrowth = Math.max(growth, BLEND_GROWTH);
  }

  /** The thickness of the layers and of the further ones that blend them into cells of this size. */
  wanted(size: number): number {
    return this.total + (Math.max(0, BLEND_TO * size - this.last) * this.blendGrowth) / (this.blendGrowth - 1);
  }

  /** The height of each vertex of a column above the wall. One that is too short has thinner layers, and none to blend. */
  levels(thickness: number): number[] {
    if (thickness === 0) return [0];
    const levels = [0, ...this.shares.map((share) => share * Math.min(thickness, this.total))];
    const rest = thickness - this.total;
    const tops: number[] = [];
    for (
      let height = this.last * this.blendGrowth, top = height;
      top - height / 2 < rest;
      height *= this.blendGrowth, top += height
    )
      tops.push(top);
    if (tops.length === 0 && rest > this.last / 2) tops.push(rest);
    for (const top of tops) levels.push(this.total + (top * rest) / tops[tops.length - 1]);
    levels[levels.length - 1] = thickness;
    return levels;
  }
}

export interface LayerCells {
  tetrahedra: number[];
  pyramids: number[];
  prisms: number[];
}

/** A column's vertex at a level, or its top if it is shorter. */
export const atLevel = (column: readonly Vertex[], level: number) => column[Math.min(level, column.length - 1)];

/**
 * Adds the cells over a triangle that runs counter-clockwise as seen from inside. The first `whole` layers are prisms,
 * or pyramids beside a column of no height. The others are cut into tetrahedra by raising one corner at a time, in the
 * order of `ranks`, so that neighbours cut the side between them alike.
 */
export function stackCells(columns: Vertex[][], ranks: number[], whole: number, cells: LayerCells): void {
  const order = [0, 1, 2].sort((i, j) => ranks[i] - ranks[j]);
  for (let level = 0; columns.some((column) => level + 1 < column.length); level++) {
    const [bottom, top] = [level, level + 1].map((at) => columns.map((column) => atLevel(column, at)));
    const flat = [0, 1, 2].filter((i) => bottom[i] === top[i]);
    if (level < whole && flat.length === 0) cells.prisms.push(...bottom, ...top);
    else if (level < whole && flat.length === 1) {
      const [i, j] = [(flat[0] + 1) % 3, (flat[0] + 2) % 3];
      cells.pyramids.push(bottom[i], top[i], top[j], bottom[j], bottom[flat[0]]);
    } else {
      for (const i of order) {
        if (bottom[i] !== top[i]) cells.tetrahedra.push(...bottom, top[i]);
        bottom[i] = top[i];
      }
    }
  }
}

/** The faces that those cells have between two columns, looking to the left of the way from the first to the second. */
export function sideFaces(from: Vertex[], to: Vertex[], isFromFirst: boolean, whole: number): Vertex[][] {
  const faces: Vertex[][] = [];
  for (let level = 0; level + 1 < Math.max(from.length, to.length); level++) {
    const [a, b, c, d] = [atLevel(from, level), atLevel(from, level + 1), atLevel(to, level + 1), atLevel(to, level)];
    const pieces =
      level < whole
        ? [[a, b, c, d]]
        : isFromFirst
          ? [
              [a, b, d],
              [b, c, d],
            ]
          : [
              [a, c, d],
              [a, b, c],
            ];
    faces.push(...pieces.map((piece) => [...new Set(piece)]).filter((piece) => piece.length > 2));
  }
  return faces;
}
