// Slices reference elements. Every edge that leaves a wall is cut at the same shares, so neighbours agree.

import { CURVED_SHAPES, type CurvedShape } from '../../mesh/curved/shapes.js';
import { VOLUME_SHAPES, type VolumeShape } from '../../mesh/volume-cells.js';

/** A vertex, with its place in the parent's reference element. New ones are numbered after all given nodes. */
export interface Corner {
  vertex: number;
  place: number[];
}

export interface Piece {
  shape: CurvedShape;
  corners: Corner[];
}

/** By dimension and the count of corners. */
const SHAPES: Record<string, CurvedShape> = Object.fromEntries(
  Object.entries(CURVED_SHAPES).map(([shape, { dimension, corners }]) => [
    `${dimension} ${corners}`,
    shape as CurvedShape,
  ]),
);
/** The order of corners that turns a shape inside out. */
const MIRRORS: Record<CurvedShape, number[]> = {
  lines: [1, 0],
  triangles: [0, 2, 1],
  quads: [0, 3, 2, 1],
  tetrahedra: [0, 2, 1, 3],
  pyramids: [0, 3, 2, 1, 4],
  prisms: [0, 2, 1, 3, 5, 4],
  hexahedra: [0, 3, 2, 1, 4, 7, 6, 5],
};

export class Slicer {
  /** The first of the new vertices on each edge that is cut. */
  private readonly firsts = new Map<number, number>();
  private count: number;

  constructor(
    private readonly isOnWall: Uint8Array,
    private readonly shares: number[],
    private readonly isSplit: boolean,
  ) {
    this.count = isOnWall.length;
  }

  /**
   * The pieces of an element, and whether a part of it lies wholly on walls; nothing if it cannot be sliced. A simplex is
   * first halved at its `chords`, each two ends and a middle node.
   */
  slice(shape: CurvedShape, nodes: Int32Array, chords: number[][]): { pieces: Piece[]; isWhole: boolean } | undefined {
    let parts = [CURVED_SHAPES[shape].places.map((place, k): Corner => ({ vertex: nodes[k], place }))];
    for (const [a, b, vertex] of chords.toSorted((p, q) => p[2] - q[2])) {
      parts = parts.flatMap((part) => {
        const ends = [a, b].map((v) => part.findIndex((corner) => corner.vertex === v));
        if (ends.includes(-1)) return [part];
        const middle = { vertex, place: between(part[ends[0]], part[ends[1]], 0.5) };
        return ends.map((end) => part.with(end, middle));
      });
    }
    const sliced = parts.map((corners) => this.layersOf({ shape, corners }));
    if (sliced.includes(undefined)) return undefined;
    const pieces = (sliced as Piece[][]).flat();
    return {
      pieces: (this.isSplit ? pieces.flatMap(simplicesOf) : pieces).map(upright),
      isWhole: parts.some((part) => part.every(({ vertex }) => this.isOnWall[vertex])),
    };
  }

  private layersOf(whole: Piece): Piece[] | undefined {
    const { shape, corners } = whole;
    const { edges, dimension } = CURVED_SHAPES[shape];
    const isLow = corners.map(({ vertex }) => this.isOnWall[vertex] === 1);
    const rising = edges.flatMap(([a, b]) => (isLow[a] === isLow[b] ? [] : [isLow[a] ? [a, b] : [b, a]]));
    if (rising.length === 0) return [whole];
    if (new Set(rising.flat()).size < corners.length || rising.length > 2 ** (dimension - 1)) return undefined;
    const ring = dimension === 3 ? inRing(rising, VOLUME_SHAPES[shape as VolumeShape].faces) : rising;
    const columns = ring.map(([low, high]) => this.column(corners[low], corners[high]));
    const pieces = this.shares.slice(1).map((_, layer) =>
      pieceBetween(
        columns.map((column) => column[layer]),
        columns.map((column) => column[layer + 1]),
        dimension,
      ),
    );
    return pieces.includes(undefined) ? undefined : (pieces as Piece[]);
  }

  private column(low: Corner, high: Corner): Corner[] {
    const key = low.vertex * this.isOnWall.length + high.vertex;
    if (!this.firsts.has(key)) {
      this.firsts.set(key, this.count);
      this.count += this.shares.length - 2;
    }
    const first = this.firsts.get(key) as number;
    const inner = this.shares.slice(1, -1).map((share, i) => ({ vertex: first + i, place: between(low, high, share) }));
    return [low, ...inner, high];
  }
}

const between = (a: Corner, b: Corner, share: number) => a.place.map((x, k) => x + share * (b.place[k] - x));

/** Edges in such an order that each shares a face with the next. */
function inRing(edges: number[][], faces: number[][]): number[][] {
  if (edges.length < 4) return edges;
  const [first, ...rest] = edges;
  const across =
    rest.find((edge) => !faces.some((face) => [...first, ...edge].every((k) => face.includes(k)))) ?? rest[0];
  return [first, ...rest.filter((edge) => edge !== across)].toSpliced(2, 0, across);
}

/** The cell between two sections. One of them may have shrunk to an edge or a point. */
function pieceBetween(bottom: Corner[], top: Corner[], dimension: number): Piece | undefined {
  const [few, many] = new Set(bottom).size < new Set(top).size ? [bottom, top] : [top, bottom];
  const tips = [...new Set(few)];
  if (new Set(many).size < many.length) return undefined;
  let corners = [...many, ...(dimension === 2 ? tips.toReversed() : tips)];
  if (many.length === 4 && tips.length === 2) {
    const [a, b, c, d] = few[0] === few[1] ? [0, 1, 2, 3] : [1, 2, 3, 0];
    corners = [many[a], many[b], few[a], many[d], many[c], few[c]];
  } else if (tips.length !== 1 && tips.length !== many.length) return undefined;
  return { shape: SHAPES[`${dimension} ${corners.length}`], corners };
}

/** A cone from the least vertex over each side that lacks it. Neighbours then cut the side between them alike. */
function simplicesOf({ shape, corners }: Piece): Piece[] {
  const cone = (all: Corner[], sides: Corner[][], dimension: number): Corner[][] => {
    if (all.length === dimension + 1) return [all];
    const tip = all.reduce((a, b) => (b.vertex < a.vertex ? b : a));
    const far = sides.filter((side) => !side.includes(tip));
    return far.flatMap((side) => cone(side, sidesOfRing(side), dimension - 1).map((base) => [...base, tip]));
  };
  const sidesOfRing = (ring: Corner[]) => ring.map((corner, i) => [corner, ring[(i + 1) % ring.length]]);
  const { dimension } = CURVED_SHAPES[shape];
  const sides =
    dimension === 3
      ? VOLUME_SHAPES[shape as VolumeShape].faces.map((face) => face.map((k) => corners[k]))
      : sidesOfRing(corners);
  return cone(corners, sides, dimension).map((simplex) => ({
    shape: SHAPES[`${dimension} ${dimension + 1}`],
    corners: simplex,
  }));
}

/** Turned as the parent is. */
function upright(piece: Piece): Piece {
  const { shape, corners } = piece;
  const neighbours = CURVED_SHAPES[shape].edges
    .filter((edge) => edge.includes(0))
    .map(([a, b]) => a + b)
    .sort();
  const [u, v = [0, 1], w = [0, 0, 1]] = neighbours.map((k) => corners[k].place.map((x, i) => x - corners[0].place[i]));
  const [[ux, uy = 0, uz = 0], [vx, vy, vz = 0]] = [u, v];
  const volume = ux * (vy * w[2] - vz * w[1]) - uy * (vx * w[2] - vz * w[0]) + uz * (vx * w[1] - vy * w[0]);
  return volume > 0 ? piece : { shape, corners: MIRRORS[shape].map((k) => corners[k]) };
}
