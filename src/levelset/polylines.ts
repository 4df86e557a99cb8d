import { InputError } from '../errors.js';
import { boundingBox, distance, norm, type Point, resolution } from '../geometry/plane.js';
import { polygonLocator } from '../geometry/polygon.js';
import { addTo } from '../lists.js';
import { requireFinite } from '../planar/arrangement.js';
import { PointSet } from '../spatial/point-set.js';
import { SegmentIndex } from '../spatial/segment-index.js';

/** Polylines as segments, with the distance to them and its sign. */
export class Polylines {
  readonly xy: number[];
  /** Segment s runs from point `ends[2s]` to `ends[2s + 1]`. */
  readonly ends: number[] = [];
  /** The polyline of each segment. */
  readonly owners: number[] = [];
  /** The closed curves that the polylines form, alone or joined end to end. */
  readonly rings: Point[][];
  readonly resolution: number;
  private readonly nearest: SegmentIndex;
  private readonly index: SegmentIndex;
  private readonly ringAt: (x: number, y: number) => number;

  constructor(polylines: readonly (readonly Point[])[]) {
    for (const [i, points] of polylines.entries()) requireFinite(points, `polyline ${i + 1}`);
    this.resolution = resolution(
      boundingBox(polylines.flatMap((points) => points.flatMap((point) => point.slice(0, 2)))),
    );
    const welded = new PointSet(this.resolution || 1);
    const paths = polylines.map((points) =>
      points.map(([x, y]) => welded.weld(x, y)).filter((v, i, all) => v !== all[i - 1]),
    );
    paths.forEach((path, owner) => {
      for (let i = 1; i < path.length; i++) {
        this.ends.push(path[i - 1], path[i]);
        this.owners.push(owner);
      }
    });
    if (this.owners.length === 0) throw new InputError('no polyline has two different points');
    const { xy } = welded;
    this.xy = xy;
    this.rings = closedPaths(paths).map((ring) => ring.map((v): Point => [xy[2 * v], xy[2 * v + 1]]));
    this.nearest = new SegmentIndex(xy, this.ends);
    this.index = new SegmentIndex(xy, this.ends);
    // As one outline that goes to each ring and back the same way, all rings follow the even-odd rule together.
    this.ringAt = polygonLocator([[this.rings.flatMap((ring) => [this.rings[0][0], ...ring])]]);
  }

  distance(x: number, y: number, limit = Infinity): number {
    return this.nearest.distance(x, y, limit);
  }

  /** −1 inside an odd number of rings. Without rings, −1 on the left of the nearest polyline. Otherwise 1. */
  side(x: number, y: number): -1 | 1 {
    if (this.rings.length > 0) return this.ringAt(x, y) < 0 ? 1 : -1;
    const { xy, ends } = this;
    const [footX, footY] = this.nearest.foot(x, y);
    // At a bend the two normals are summed, since one alone can give the wrong side.
    let left = 0;
    for (const s of this.index.within(footX, footY, this.resolution)) {
      const [a, b] = [ends[2 * s], ends[2 * s + 1]];
      left +=
        ((xy[2 * b] - xy[2 * a]) * (y - footY) - (xy[2 * b + 1] - xy[2 * a + 1]) * (x - footX)) / distance(xy, a, b);
    }
    return left > 1e-9 * norm(x - footX, y - footY) ? -1 : 1;
  }

  signedDistance(x: number, y: number): number {
    const gap = this.distance(x, y);
    return gap === 0 ? 0 : this.side(x, y) * gap;
  }
}

/** The paths that end where they start, and the loops of open ones in which just two ends meet at each joint. */
function closedPaths(paths: number[][]): number[][] {
  const last = (path: number[]) => path[path.length - 1];
  const rings = paths.filter((path) => path.length > 3 && path[0] === last(path));
  const unused = new Set(paths.filter((path) => path[0] !== last(path)));
  const endingAt = new Map<number, number[][]>();
  for (const path of unused) for (const v of [path[0], last(path)]) addTo(endingAt, v, path);
  for (const first of unused) {
    unused.delete(first);
    const ring = [...first];
    for (let met = endingAt.get(last(ring)); met?.length === 2; met = endingAt.get(last(ring))) {
      const path = met.find((other) => unused.delete(other));
      if (!path) break;
      for (const v of (path[0] === last(ring) ? path : path.toReversed()).slice(1)) ring.push(v);
    }
    if (ring.length > 3 && ring[0] === last(ring)) rings.push(ring);
  }
  return rings;
}
