// The rational cubic T-splines of a quadtree: equation 7 of the paper.
import type { Point } from '../../geometry/plane.js';
import type { Forest } from '../hanging/forest.js';
import { Grid } from '../hanging/grid.js';
import { UNIT } from '../hanging/roots.js';
import { cubicAt, grevilleOf } from './basis.js';
import type { Curve } from './border.js';
import { leafAt, placeOnBorder } from './quadtree.js';
import type { PlaneMap } from './t-mesh.js';

/** Interpolation ends after this many corrections. Going on would only put the T-mesh's kinks into the spline. */
const CORRECTIONS = 4;

export class Space {
  readonly grid: Grid;
  /** Ten for each function: five in u, and five in v. */
  readonly knots: Float64Array;
  /** The functions that are not zero in each cell. */
  readonly functionsIn: number[][];
  /** The first function of each vertex, which has one inside, two on a side and four at a corner; and then their count. */
  readonly firsts: Int32Array;
  private readonly basis = new Float64Array(2);
  /** A copy of the tree, which has the same numbers for its nodes. */
  readonly forest: Forest;

  constructor(tree: Forest) {
    const forest = tree.clone();
    this.forest = forest;
    this.grid = Grid.of(forest);
    const { coords, cellOf, leaves, vertexCount } = this.grid;
    const knots: number[] = [];
    this.firsts = new Int32Array(vertexCount + 1);
    for (let v = 0; v < vertexCount; v++) {
      const at = [coords[2 * v] * UNIT, coords[2 * v + 1] * UNIT];
      const [inU, inV] = [0, 1].map((axis) => this.knotsAlong(at, axis));
      for (const rows of inV) for (const columns of inU) knots.push(...columns, ...rows);
      this.firsts[v + 1] = knots.length / 10;
    }
    this.knots = Float64Array.from(knots, (knot) => knot / UNIT);
    this.functionsIn = Array.from(leaves, () => []);
    for (let at = 0; at < knots.length; at += 10) {
      const support = Int32Array.of(knots[at], knots[at + 5], 0, knots[at + 4], knots[at + 9], UNIT);
      forest.overlapping(0, support, (leaf) => this.functionsIn[cellOf[leaf]].push(at / 10));
    }
  }

  get count(): number {
    return this.knots.length / 10;
  }

  /** The next two places, on either side of a vertex, where a line through it meets an edge. The border counts four times. */
  private knotsAlong(at: number[], axis: number): number[][] {
    const { forest } = this;
    const step = (from: number, way: number) => {
      const ends = [-0.5, 0.5].map((aside) => {
        const probe = at.map((x, j) => (j === axis ? from + way / 2 : x + aside));
        const leaf = forest.leafAt(0, probe);
        return way > 0 ? forest.high(leaf, axis) : forest.low(leaf, axis);
      });
      return way > 0 ? Math.min(...ends) : Math.max(...ends);
    };
    const [here, before, after] = [at[axis], step(at[axis], -1), step(at[axis], 1)];
    const own = [step(before, -1), before, here, after, step(after, 1)];
    if (here === 0) return [[0, ...own.slice(0, 4)], own];
    return here === UNIT ? [own, [...own.slice(1), UNIT]] : [own];
  }

  cellAt(u: number, v: number): number {
    return this.grid.cellOf[leafAt(this.forest, u, v)];
  }

  /** The point of a cell at these fractions of its sides. */
  pointIn(cell: number, s: number, t: number): Point {
    const { forest } = this;
    const leaf = this.grid.leaves[cell];
    return [
      (forest.low(leaf, 0) + s * forest.size(leaf, 0)) / UNIT,
      (forest.low(leaf, 1) + t * forest.size(leaf, 1)) / UNIT,
    ];
  }

  grevillePoint(f: number): Point {
    return [grevilleOf(this.knots, 10 * f), grevilleOf(this.knots, 10 * f + 5)];
  }

  /** For each function of a cell, its value and its derivatives by u and v. */
  evaluate(cell: number, u: number, v: number): Float64Array {
    const { knots, basis } = this;
    const functions = this.functionsIn[cell];
    const out = new Float64Array(3 * functions.length);
    let [sum, sumU, sumV] = [0, 0, 0];
    for (let i = 0; i < functions.length; i++) {
      cubicAt(knots, 10 * functions[i], u, basis);
      const value = basis[0];
      const slope = basis[1];
      cubicAt(knots, 10 * functions[i] + 5, v, basis);
      sum += out[3 * i] = value * basis[0];
      sumU += out[3 * i + 1] = slope * basis[0];
      sumV += out[3 * i + 2] = value * basis[1];
    }
    for (let i = 0; i < out.length; i += 3) {
      out[i] /= sum;
      out[i + 1] = (out[i + 1] - out[i] * sumU) / sum;
      out[i + 2] = (out[i + 2] - out[i] * sumV) / sum;
    }
    return out;
  }

  /** The sum of the control points of a cell times what `evaluate` gave: 0 for the point, 1 and 2 for its derivatives. */
  combine(cell: number, weights: Float64Array, points: ArrayLike<number>, which = 0): Point {
    const functions = this.functionsIn[cell];
    const [x0, y0] = [points[2 * functions[0]], points[2 * functions[0] + 1]];
    let [x, y] = [0, 0];
    for (let i = 0; i < functions.length; i++) {
      x += weights[3 * i + which] * (points[2 * functions[i]] - x0);
      y += weights[3 * i + which] * (points[2 * functions[i] + 1] - y0);
    }
    return which === 0 ? [x0 + x, y0 + y] : [x, y];
  }

  mapOf(points: ArrayLike<number>): PlaneMap {
    return (u, v) => {
      const cell = this.cellAt(u, v);
      return this.combine(cell, this.evaluate(cell, u, v), points);
    };
  }

  /** The functions that make a side of the square, in the order of its curve's control points. */
  sides(): number[][] {
    const sides: [place: number, f: number][][] = [[], [], [], []];
    for (let f = 0; f < this.count; f++) {
      const [u, v] = this.grevillePoint(f);
      for (const [side, isOn] of [v === 0, u === 1, v === 1, u === 0].entries())
        if (isOn) sides[side].push([[u, v, -u, -v][side], f]);
    }
    return sides.map((side) => side.sort((a, b) => a[0] - b[0]).map(([, f]) => f));
  }

  /** Control points with this border that follow a map inside. `known` may give one that is to stay. */
  interpolate(target: PlaneMap, border: Curve[], known?: (f: number) => Point | undefined): Float64Array {
    const points = new Float64Array(2 * this.count);
    const open: { f: number; cell: number; weights: Float64Array; wanted: Point }[] = [];
    for (let f = 0; f < this.count; f++) {
      const [u, v] = this.grevillePoint(f);
      if (placeOnBorder(u, v)) continue;
      const kept = known?.(f);
      const wanted = kept ?? target(u, v);
      points.set(wanted, 2 * f);
      const cell = this.cellAt(u, v);
      if (!kept) open.push({ f, cell, weights: this.evaluate(cell, u, v), wanted });
    }
    this.sides().forEach((functions, side) => {
      for (const [i, f] of functions.entries()) points.set(border[side].points.subarray(2 * i, 2 * i + 2), 2 * f);
    });
    for (let pass = 0; pass < (known ? 4 * CORRECTIONS : CORRECTIONS); pass++) {
      for (const { f, cell, weights, wanted } of open) {
        const [x, y] = this.combine(cell, weights, points);
        points[2 * f] += wanted[0] - x;
        points[2 * f + 1] += wanted[1] - y;
      }
    }
    return points;
  }
}
