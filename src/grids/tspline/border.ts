// The four cubic splines that bound the map, and their distance from the outline.
import { distanceToSegment, footOnSegment, norm, type Point, pointAt, pointBetween } from '../../geometry/plane.js';
import { conjugateGradients } from '../../linalg/conjugate-gradients.js';
import type { Forest } from '../hanging/forest.js';
import { cubicAt, grevilleOf, placeIn } from './basis.js';
import { contactsOf, type Ring } from './outline.js';
import { breaksOf, leafAt, pointOnSide } from './quadtree.js';

/** Chords of a span, in fitting and in measuring. */
const SAMPLES = 8;

export class Curve {
  /** With each end four times. Control point i has those from i to i + 4. */
  readonly knots: number[];
  readonly points: Float64Array;
  private readonly basis = new Float64Array(2);

  constructor(readonly breaks: number[]) {
    this.knots = [0, 0, 0, ...breaks, 1, 1, 1];
    this.points = new Float64Array(2 * breaks.length + 4);
  }

  /** By least squares, through the two ends. A spline with fewer breaks comes back as it is. */
  static fit(breaks: number[], target: (t: number) => Point): Curve {
    const curve = new Curve(breaks);
    const { knots, points, basis } = curve;
    const count = points.length / 2;
    const places = curve.samples();
    const firstOf = (s: number) => Math.min(breaks.length - 2, Math.floor(s / SAMPLES));
    const weights = new Float64Array(4 * places.length).map((_, i) => {
      cubicAt(knots, firstOf(i >> 2) + (i & 3), places[i >> 2], basis);
      return basis[0];
    });
    for (let i = 0; i < count; i++) points.set(target(i < count - 1 ? grevilleOf(knots, i) : 1), 2 * i);
    const sampled = (list: Float64Array) =>
      new Float64Array(2 * places.length).map((_, i) => {
        let sum = 0;
        for (let k = 0; k < 4; k++) sum += weights[4 * (i >> 1) + k] * list[2 * (firstOf(i >> 1) + k) + (i & 1)];
        return sum;
      });
    const gathered = (values: Float64Array) => {
      const list = new Float64Array(points.length);
      for (let i = 0; i < values.length; i++)
        for (let k = 0; k < 4; k++) list[2 * (firstOf(i >> 1) + k) + (i & 1)] += weights[4 * (i >> 1) + k] * values[i];
      return list.fill(0, 0, 2).fill(0, -2);
    };
    const wanted = places.flatMap(target);
    const load = gathered(sampled(points).map((value, i) => wanted[i] - value));
    const change = conjugateGradients((list) => gathered(sampled(list)), load, { steps: 100, reduction: 1e-24 });
    for (let i = 0; i < points.length; i++) points[i] += change[i];
    return curve;
  }

  samples(): number[] {
    const { breaks } = this;
    const inSpan = (t: number, i: number) =>
      Array.from({ length: SAMPLES }, (_, k) => t + (k / SAMPLES) * (breaks[i + 1] - t));
    return [...breaks.slice(0, -1).flatMap(inSpan), 1];
  }

  at(t: number, derivative = 0): Point {
    const { knots, points, basis, breaks } = this;
    const first = Math.min(breaks.length - 2, placeIn(breaks, t));
    const point: Point = [0, 0];
    for (let i = first; i < first + 4; i++) {
      cubicAt(knots, i, t, basis);
      point[0] += basis[derivative] * points[2 * i];
      point[1] += basis[derivative] * points[2 * i + 1];
    }
    return point;
  }
}

/** Fits each side, with the breaks of this tree. */
export function fitBorder(forest: Forest, target: (side: number, t: number) => Point): Curve[] {
  return [0, 1, 2, 3].map((side) => Curve.fit(breaksOf(forest, side), (t) => target(side, t)));
}

/** A piece of the border. `error` bounds its distance from a piece of the outline, both ways. */
export interface Chord {
  leaf: number;
  from: Point;
  error: number;
  /** Whether it crosses another. */
  isCrossed: boolean;
}

/**
 * Each sample of the border is matched to a point of the outline near its own mark. Between two samples the outline is
 * within its furthest vertex of their chord, and the spline within its Bézier points. So all of both is accounted for.
 */
export function auditBorder(forest: Forest, border: Curve[], ring: Ring): Chord[] {
  const chords = border.flatMap((curve, side) => {
    const places = curve.samples();
    const xy = places.flatMap((t) => curve.at(t));
    const marks = places.map((t, s) => {
      if (t === 0 || t === 1) return side + t;
      const reach = 2 * (places[s + 1] - places[s - 1]);
      return matchOf(ring, pointAt(xy, s), side + t, side + Math.max(0, t - reach), side + Math.min(1, t + reach));
    });
    return places.slice(1).map((to, s): Chord => {
      const [low, high] = [Math.min(marks[s], marks[s + 1]), Math.max(marks[s], marks[s + 1])];
      let [gap, bulge] = [0, 0];
      for (const end of [s, s + 1]) {
        const [[x, y], [dx, dy]] = [ring.at(marks[end]), curve.at(places[end], 1)];
        const third = ((end === s ? 1 : -1) * (to - places[s])) / 3;
        gap = Math.max(gap, norm(x - xy[2 * end], y - xy[2 * end + 1]));
        bulge = Math.max(
          bulge,
          0.75 * distanceToSegment(xy, s, s + 1, xy[2 * end] + third * dx, xy[2 * end + 1] + third * dy),
        );
      }
      for (let v = ring.edgeAt(low) + 1; ring.marks[v] < high; v++)
        gap = Math.max(gap, distanceToSegment(xy, s, s + 1, ...pointAt(ring.xy, v)));
      const leaf = leafAt(forest, ...pointOnSide(side, (places[s] + to) / 2));
      return { leaf, from: pointAt(xy, s), error: gap + bulge, isCrossed: false };
    });
  });
  for (const pair of contactsOf([...chords, chords[0]].flatMap(({ from }) => from)))
    for (const i of pair) chords[i].isCrossed = true;
  return chords;
}

/** The mark of the nearest point between two marks. Straying from its own counts a little, or it would leap across a spike. */
function matchOf(ring: Ring, [x, y]: Point, own: number, low: number, high: number): number {
  const { xy, marks } = ring;
  let [best, least] = [own, norm(...(ring.at(own).map((p, j) => p - (j ? y : x)) as Point))];
  for (let e = ring.edgeAt(low); marks[e] < high; e++) {
    const span = marks[e + 1] - marks[e];
    const mark = Math.max(low, Math.min(high, marks[e] + span * footOnSegment(xy, e, e + 1, x, y)));
    const [px, py] = pointBetween(xy, e, e + 1, (mark - marks[e]) / span);
    const cost = norm(px - x, py - y) * (1 + Math.abs(mark - own) / (high - low));
    if (cost < least) [best, least] = [mark, cost];
  }
  return best;
}
