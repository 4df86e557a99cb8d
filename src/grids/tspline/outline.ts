// The outline, and which of its points goes to which point of the square's border.
import { InputError } from '../../errors.js';
import { atan2, log } from '../../geometry/elementary.js';
import {
  boundingBox,
  distance,
  footOnSegment,
  norm,
  type Point,
  pointAt,
  pointBetween,
  resolution,
  ringArea,
} from '../../geometry/plane.js';
import { segmentsCross } from '../../geometry/predicates.js';
import { pointText } from '../../geometry/space.js';
import { requireFinite } from '../../planar/arrangement.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import { placeIn } from './basis.js';

/** A closed polyline, counter-clockwise, whose last point is its first. `marks` rise along it. */
export class Ring {
  constructor(
    readonly xy: ArrayLike<number>,
    readonly marks: ArrayLike<number>,
  ) {}

  /** Marked by length, where edge i counts `densities[i]` times. */
  static measured(xy: ArrayLike<number>, densities?: ArrayLike<number>): Ring {
    const marks = new Float64Array(xy.length / 2);
    for (let v = 1; v < marks.length; v++) marks[v] = marks[v - 1] + distance(xy, v - 1, v) * (densities?.[v - 1] ?? 1);
    return new Ring(xy, marks);
  }

  get edges(): number {
    return this.marks.length - 1;
  }

  get total(): number {
    return this.marks[this.edges];
  }

  edgeAt(mark: number): number {
    return Math.min(this.edges - 1, placeIn(this.marks, mark));
  }

  at(given: number): Point {
    const mark = given < 0 ? given + this.total : given > this.total ? given - this.total : given;
    const e = this.edgeAt(mark);
    return pointBetween(this.xy, e, e + 1, (mark - this.marks[e]) / (this.marks[e + 1] - this.marks[e]) || 0);
  }

  /** From the first of four vertices, and marked so that they are at 0, 1, 2 and 3. */
  byCorners(corners: number[]): Ring {
    const { edges, total } = this;
    const order = Array.from({ length: edges + 1 }, (_, i) => (corners[0] + i) % edges);
    const way = order.map((v, i) => this.marks[v] + (corners[0] + i >= edges ? total : 0));
    const ends = [...corners.map((v) => (v - corners[0] + edges) % edges), edges];
    const marks = way.map((mark, i) => {
      const side = Math.min(3, placeIn(ends, i));
      return side + (mark - way[ends[side]]) / (way[ends[side + 1]] - way[ends[side]]);
    });
    return new Ring(
      order.flatMap((v) => pointAt(this.xy, v)),
      marks,
    );
  }
}

/** The pairs of edges of a closed polyline that cross, or come within `gap` and are not next to each other. */
export function contactsOf(xy: ArrayLike<number>, gap = 0): [number, number][] {
  const edges = xy.length / 2 - 1;
  const index = new SegmentIndex(
    xy,
    Array.from({ length: 2 * edges }, (_, i) => ((i + 1) >> 1) % edges),
  );
  const isNear = (edge: number, v: number) =>
    v % edges !== edge && v % edges !== (edge + 1) % edges && index.distanceTo(edge, xy[2 * v], xy[2 * v + 1]) <= gap;
  const pairs: [number, number][] = [];
  for (let a = 0; a < edges; a++)
    for (const b of index.near(a, gap))
      if (a !== b && (isNear(a, b) || (a < b && segmentsCross(xy, a, a + 1, b, b + 1)))) pairs.push([a, b]);
  return pairs;
}

/** The points of a simple outline, counter-clockwise and closed, without repeats. */
export function simpleOutline(given: readonly Point[]): number[] {
  requireFinite(given, 'the outline');
  const least = resolution(boundingBox(given.flatMap((point) => point.slice(0, 2))));
  const isApart = (a: Point, b: Point) => norm(a[0] - b[0], a[1] - b[1]) > least;
  const points: Point[] = [];
  for (const [x, y] of given)
    if (points.length === 0 || isApart([x, y], points[points.length - 1])) points.push([x, y]);
  while (points.length > 1 && !isApart(points[0], points[points.length - 1])) points.pop();
  if (points.length < 3) throw new InputError(`the outline needs three different points, and has ${points.length}`);
  if (ringArea(points) < 0) points.reverse();
  const xy = [...points, points[0]].flat();
  const [contact] = contactsOf(xy, least);
  if (contact)
    throw new InputError(
      `the outline crosses or touches itself, on its edges from ${contact.map((e) => pointText(pointAt(xy, e))).join(' and from ')}`,
    );
  return xy;
}

/** The same line with more points: evenly, and ever closer toward each bend, down to `shortest`. */
export function withMorePoints(xy: number[], shortest: number): number[] {
  const ring = Ring.measured(xy);
  const more = pointAt(xy, 0) as number[];
  const isBent = (v: number) => Math.abs(angleAt(ring, v, shortest) - Math.PI) > 0.7;
  for (let e = 0; e < ring.edges; e++) {
    const length = distance(xy, e, e + 1);
    const [atStart, atEnd] = [isBent(e), isBent(e + 1)];
    const divide = (from: number, to: number): void => {
      const room = Math.min(atStart ? from : Infinity, atEnd ? 1 - to : Infinity) * length;
      if ((to - from) * length > Math.min(ring.total / 256, Math.max(shortest, room))) {
        divide(from, (from + to) / 2);
        divide((from + to) / 2, to);
      } else more.push(...(to === 1 ? pointAt(xy, e + 1) : pointBetween(xy, e, e + 1, to)));
    };
    divide(0, 1);
  }
  return more;
}

/** The inner angle at a vertex, seen over this length to either side. */
function angleAt(ring: Ring, v: number, length: number): number {
  const [x, y] = pointAt(ring.xy, v);
  const reach = Math.min(length, ring.total / 8);
  const [[ax, ay], [bx, by]] = [reach, -reach].map((way) => ring.at(ring.marks[v] + way));
  const angle = atan2((ax - x) * (by - y) - (ay - y) * (bx - x), (ax - x) * (bx - x) + (ay - y) * (by - y));
  return angle < 0 ? angle + 2 * Math.PI : angle;
}

const CANDIDATES = 32;

/** Four vertices, in order, with angles near 90° both closely and widely seen, that part the measure about evenly. */
export function chooseCorners(ring: Ring, tolerance: number): number[] {
  const byLength = Ring.measured(ring.xy);
  const misfit = (v: number, reach: number) => {
    const angle = Math.max(0.01, angleAt(byLength, v, reach));
    return log(angle / (Math.PI / 2)) ** 2 + 2 * Math.max(0, angle - 2.4) ** 2;
  };
  const bins: { v: number; cost: number }[] = [];
  for (let v = 0; v < ring.edges; v++) {
    const cost = misfit(v, 4 * tolerance) + misfit(v, byLength.total / 100) + misfit(v, byLength.total / 25);
    const bin = Math.floor((CANDIDATES * ring.marks[v]) / ring.total);
    if (!(bins[bin]?.cost <= cost)) bins[bin] = { v, cost };
  }
  const candidates = bins.filter(Boolean);
  const uneven = (a: number, b: number) =>
    log((4 * ((ring.marks[b] - ring.marks[a] + ring.total) % ring.total)) / ring.total) ** 2;
  const sides = candidates.map((a) => candidates.map((b) => (a === b ? Infinity : a.cost + uneven(a.v, b.v))));
  let [best, least] = [[0, 1, 2, 3], Infinity];
  const extend = (chosen: number[], cost: number): void => {
    const last = chosen[chosen.length - 1];
    if (cost >= least) return;
    if (chosen.length < 4)
      for (let next = last + 1; next < candidates.length; next++) extend([...chosen, next], cost + sides[last][next]);
    else if (cost + sides[last][chosen[0]] < least)
      [best, least] = [chosen.map((i) => candidates[i].v), cost + sides[last][chosen[0]]];
  };
  for (const first of candidates.keys()) extend([first], 0);
  // The lower left one comes first, so that an upright rectangle is not turned.
  const sums = best.map((v) => ring.xy[2 * v] + ring.xy[2 * v + 1]);
  const first = sums.indexOf(Math.min(...sums));
  return best.map((_, k) => best[(first + k) % 4]);
}

/** The line with a vertex at the point nearest to each of the given ones, and those vertices. */
export function withCorners(
  given: number[],
  points: readonly Point[],
  snap: number,
): { xy: number[]; corners: number[] } {
  requireFinite(points, 'corners');
  if (points.length !== 4) throw new InputError(`corners must be four points, got ${points.length}`);
  const xy = [...given];
  const places = points.map(([x, y]) => {
    let [edge, foot, least] = [0, pointAt(xy, 0), Infinity];
    for (let e = 0; 2 * e + 2 < xy.length; e++) {
      const one = pointBetween(xy, e, e + 1, footOnSegment(xy, e, e + 1, x, y));
      if (norm(one[0] - x, one[1] - y) < least) [edge, foot, least] = [e, one, norm(one[0] - x, one[1] - y)];
    }
    const end = [edge, edge + 1].map((v) => pointAt(xy, v)).find((p) => norm(p[0] - foot[0], p[1] - foot[1]) <= snap);
    if (!end) xy.splice(2 * edge + 2, 0, ...foot);
    return end ?? foot;
  });
  const corners = places.map(([x, y]) => xy.findIndex((_, i) => i % 2 === 0 && xy[i] === x && xy[i + 1] === y) / 2);
  if (corners.filter((v, k) => corners[(k + 1) % 4] <= v).length !== 1)
    throw new InputError('the corners must be four different places on the outline, counter-clockwise');
  return { xy, corners };
}
