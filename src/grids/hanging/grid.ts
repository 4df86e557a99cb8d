// A forest with its cells and vertices numbered.
import { resized } from '../../lists.js';
import type { Extent, Forest } from './forest.js';
import { multilinear, PointTable, UNIT } from './roots.js';

const GAUSS = [(1 - Math.sqrt(1 / 3)) / 2, (1 + Math.sqrt(1 / 3)) / 2];

export class Grid {
  readonly dimension: 2 | 3;
  readonly width: number;
  /** The cell of each node that is a leaf. */
  readonly cellOf: Int32Array;
  private readonly at = new Float64Array(3);
  private readonly local = new Float64Array(3);
  private readonly blend = new Float64Array(8);
  private readonly rows = new Float64Array(9);

  constructor(
    readonly forest: Forest,
    /** The node of each cell. */
    readonly leaves: Int32Array,
    /** The vertices of each cell, with bit j of a corner's number for its end of direction j. */
    readonly corners: Int32Array,
    readonly coords: Float64Array,
    private readonly points: PointTable,
    private readonly vertexOfPoint: ArrayLike<number>,
  ) {
    this.dimension = forest.dimension;
    this.width = forest.roots.width;
    this.cellOf = new Int32Array(forest.nodeCount).fill(-1);
    for (let cell = 0; cell < leaves.length; cell++) this.cellOf[leaves[cell]] = cell;
  }

  /** The vertices of the roots keep their numbers, and the others follow. */
  static of(forest: Forest): Grid {
    const { roots, dimension } = forest;
    const leaves = forest.leaves();
    const corners = new Int32Array(roots.width * leaves.length);
    const [points, vertexOfPoint, at] = [new PointTable(roots), [] as number[], new Int32Array(3)];
    let coords = roots.coords.slice();
    let count = coords.length / dimension;
    for (let i = 0; i < corners.length; i++) {
      const [leaf, corner] = [leaves[i >> dimension], i % roots.width];
      const root = forest.rootOf(leaf);
      const point = points.add(root, forest.cornerOf(leaf, corner, at));
      if (point === vertexOfPoint.length) {
        if (isRootCorner(at)) vertexOfPoint.push(roots.corners[root * roots.width + corner]);
        else {
          if (dimension * count === coords.length) coords = resized(coords, 2 * coords.length);
          roots.place(root, at, coords, dimension * count);
          vertexOfPoint.push(count++);
        }
      }
      corners[i] = vertexOfPoint[point];
    }
    return new Grid(forest, leaves, corners, coords.slice(0, dimension * count), points, vertexOfPoint);
  }

  get vertexCount(): number {
    return this.coords.length / this.dimension;
  }

  /** The vertex at a point of a root, or −1. */
  vertexAt(root: number, at: ArrayLike<number>): number {
    const point = this.points.find(root, at);
    return point < 0 ? -1 : this.vertexOfPoint[point];
  }

  /** Component k of a vertex field, at a point of the root that lies in this cell. */
  valueIn(cell: number, at: ArrayLike<number>, values: ArrayLike<number>, components = 1, k = 0): number {
    const { blend, width, corners } = this;
    for (let c = 0; c < width; c++) blend[c] = values[corners[cell * width + c] * components + k];
    return multilinear(blend, this.dimension, this.fractionsIn(cell, at), 1);
  }

  /** The weight of one corner in `valueIn`. */
  weightIn(cell: number, at: ArrayLike<number>, corner: number): number {
    const fractions = this.fractionsIn(cell, at);
    let weight = 1;
    for (let j = 0; j < this.dimension; j++) weight *= corner & (1 << j) ? fractions[j] : 1 - fractions[j];
    return weight;
  }

  private fractionsIn(cell: number, at: ArrayLike<number>): Float64Array {
    const { forest, local } = this;
    const leaf = this.leaves[cell];
    for (let j = 0; j < this.dimension; j++) local[j] = (at[j] - forest.low(leaf, j)) / forest.size(leaf, j);
    return local;
  }

  /** The volume of a part of a root. `visit` gets Gauss points and weights, which integrate a vertex field exactly. */
  integrate(root: number, extent: Extent, visit?: (at: Float64Array, weight: number) => void): number {
    const { dimension, width, at, rows } = this;
    let share = 1 / width;
    for (let j = 0; j < dimension; j++) share *= (extent[j + 3] - extent[j]) / UNIT;
    let volume = 0;
    for (let k = 0; k < width; k++) {
      for (let j = 0; j < dimension; j++) at[j] = extent[j] + GAUSS[(k >> j) & 1] * (extent[j + 3] - extent[j]);
      const weight = share * this.forest.roots.jacobian(root, at, rows);
      volume += weight;
      visit?.(at, weight);
    }
    return volume;
  }
}

export function isRootCorner(at: ArrayLike<number>): boolean {
  return at[0] % UNIT === 0 && at[1] % UNIT === 0 && at[2] % UNIT === 0;
}

/** The shape of one node at a time: its middle, and the vectors between the middles of its opposite sides. */
export class Spans {
  node = 0;
  root = 0;
  readonly at = new Float64Array(3);
  /** Three numbers for each direction. */
  readonly vectors = new Float64Array(9);
  readonly lengths = new Float64Array(3);

  constructor(readonly forest: Forest) {}

  moveTo(node: number): this {
    const { forest, vectors } = this;
    this.node = node;
    this.root = forest.rootOf(node);
    forest.roots.jacobian(this.root, forest.middleOf(node, this.at), vectors);
    for (let j = 0; j < forest.dimension; j++) {
      for (let i = 3 * j; i < 3 * j + 3; i++) vectors[i] *= forest.size(node, j) / UNIT;
      this.lengths[j] = Math.sqrt(vectors[3 * j] ** 2 + vectors[3 * j + 1] ** 2 + vectors[3 * j + 2] ** 2);
    }
    return this;
  }

  middle(): [number, number] | [number, number, number] {
    const point = new Float64Array(this.forest.dimension);
    this.forest.roots.place(this.root, this.at, point);
    return [...point] as [number, number];
  }
}

/** Raises `excess`, for each direction of a cell, to its length over the length that is wanted. */
export type Criterion = (spans: Spans, excess: Float64Array) => void;
