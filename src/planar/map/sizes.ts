import { InputError } from '../../errors.js';
import { distanceToSegment, type Point } from '../../geometry/plane.js';
import { type Attributes, attributeOf } from '../../geometry/shapes.js';
import { indices } from '../../lists.js';
import { SegmentIndex } from '../../spatial/segment-index.js';

/** How much the size grows per unit of distance from a line, and from a well, round which the pressure bends most. */
export const GROWTH = 0.75;
export const WELL_GROWTH = 0.15;

/** A polyline, or a single point, that asks for an edge length. */
export interface SizeSource {
  points: Point[];
  size: number;
}

/** The edge length that a feature asks for. GIS tables hold 0 where none was typed. */
export function sizeAttribute(attributes: Attributes | undefined, owner: string): number | undefined {
  const value = attributeOf(attributes, 'mesh_size', 'size');
  if (value === undefined || value === 0 || typeof value === 'string') return undefined;
  if (value > 0 && value < Infinity) return value;
  throw new InputError(`the size of ${owner} must be greater than 0, got ${value}`);
}

/** Gives the least of `limit` and of each source's size, grown with the distance from it. */
export function gradedSizes(
  sources: readonly SizeSource[],
  growth: number,
): (x: number, y: number, limit: number) => number {
  const segments = sources.flatMap(({ points, size }) =>
    (points.length === 1 ? points : points.slice(1)).map((to, i) => ({ ends: [...points[i], ...to], size })),
  );
  const tree = new SizeTree(
    Float64Array.from(segments.flatMap(({ ends }) => ends)),
    segments.map(({ size }) => size),
    growth,
  );
  return (x, y, limit) => (segments.length > 0 ? tree.least(0, x, y, limit) : limit);
}

/** A tree of segments in which each node knows the least size below it. */
class SizeTree extends SegmentIndex {
  private readonly sizes: Float64Array;

  constructor(
    xy: Float64Array,
    sizes: number[],
    private readonly growth: number,
  ) {
    super(xy, indices(xy.length / 2));
    const { seconds } = this;
    this.sizes = new Float64Array(Math.max(0, 2 * sizes.length - 1));
    for (let node = this.sizes.length - 1; node >= 0; node--)
      this.sizes[node] =
        seconds[node] < 0 ? sizes[~seconds[node]] : Math.min(this.sizes[node + 1], this.sizes[seconds[node]]);
  }

  least(node: number, x: number, y: number, limit: number): number {
    const second = this.seconds[node];
    if (second < 0)
      return Math.min(
        limit,
        this.sizes[node] + this.growth * distanceToSegment(this.coords, 2 * ~second, 2 * ~second + 1, x, y),
      );
    const toFirst = this.sizes[node + 1] + this.growth * Math.sqrt(this.squaredGapInPlane(node + 1, x, y));
    const toSecond = this.sizes[second] + this.growth * Math.sqrt(this.squaredGapInPlane(second, x, y));
    const nearer = toFirst <= toSecond ? node + 1 : second;
    const best = Math.min(toFirst, toSecond) < limit ? this.least(nearer, x, y, limit) : limit;
    return Math.max(toFirst, toSecond) < best ? this.least(node + 1 + second - nearer, x, y, best) : best;
  }
}
