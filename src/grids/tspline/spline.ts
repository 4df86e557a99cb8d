import { InputError } from '../../errors.js';
import { type Point, pointAt } from '../../geometry/plane.js';
import type { TSplineNet } from '../../geometry/tspline-net.js';
import { UNIT } from '../hanging/roots.js';
import type { Space } from './space.js';

/** A map from the unit square to the plane, as `tsplineMap` gives it. */
export class TSpline {
  /** @internal */
  constructor(
    private readonly space: Space,
    private readonly points: Float64Array,
  ) {}

  at(u: number, v: number): Point {
    return this.parts(u, v, [0])[0];
  }

  /** The derivatives by u and by v. */
  derivatives(u: number, v: number): [byU: Point, byV: Point] {
    return this.parts(u, v, [1, 2]) as [Point, Point];
  }

  private parts(u: number, v: number, wanted: number[]): Point[] {
    if (!(u >= 0 && u <= 1 && v >= 0 && v <= 1)) throw new InputError(`(${u}, ${v}) is outside the unit square`);
    const { space, points } = this;
    const cell = space.cellAt(u, v);
    const weights = space.evaluate(cell, u, v);
    return wanted.map((which) => space.combine(cell, weights, points, which));
  }

  /** The control net, as plain data. */
  toJSON(): TSplineNet {
    const { space, points } = this;
    const { knots, grid } = space;
    return {
      format: 'meshwright-tspline',
      version: 1,
      controlPoints: Array.from({ length: space.count }, (_, f) => ({
        at: pointAt(points, f),
        u: [...knots.subarray(10 * f, 10 * f + 5)],
        v: [...knots.subarray(10 * f + 5, 10 * f + 10)],
      })),
      edges: edgesOf(space),
      cells: Array.from(grid.leaves, (_, cell) => ({
        box: [...space.pointIn(cell, 0, 0), ...space.pointIn(cell, 1, 1)],
        controlPoints: [...space.functionsIn[cell]],
      })),
    };
  }
}

/** The functions of a vertex are a little grid of their own, which is joined to that of the next vertex on each edge. */
function edgesOf(space: Space): [number, number][] {
  const { firsts, grid, forest } = space;
  const edges: [number, number][] = [];
  const linesOf = (v: number, axis: number) => {
    const columns = grid.coords[2 * v] % 1 === 0 ? 2 : 1;
    const lines: number[][] = [[], []];
    for (let i = 0; i < firsts[v + 1] - firsts[v]; i++)
      lines[axis ? i % columns : Math.floor(i / columns)].push(firsts[v] + i);
    return lines.filter((line) => line.length > 0);
  };
  for (let v = 0; v < grid.vertexCount; v++) {
    const at = pointAt(grid.coords, v).map((x) => x * UNIT);
    for (const axis of [0, 1]) {
      const leaves = [-0.5, 0.5].map((aside) =>
        forest.leafAt(
          0,
          at.map((x, j) => x + (j === axis ? 0.5 : aside)),
        ),
      );
      const hasEdge = at[axis] < UNIT && (leaves[0] !== leaves[1] || at[1 - axis] % UNIT === 0);
      const end = at.with(axis, Math.min(...leaves.map((leaf) => forest.high(leaf, axis))));
      const following = hasEdge ? linesOf(grid.vertexAt(0, end), axis) : [];
      linesOf(v, axis).forEach((line, k) => {
        const chain = [...line, ...(following[k]?.slice(0, 1) ?? [])];
        for (let i = 1; i < chain.length; i++) edges.push([chain[i - 1], chain[i]]);
      });
    }
  }
  return edges;
}
