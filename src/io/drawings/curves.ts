// Curves and placements of drawings. A curve becomes straight pieces that stray about a thousandth of its size.
import { cos, hypot, sin } from '../../geometry/elementary.js';
import type { Point } from '../../geometry/plane.js';

/** The map (x, y) → (a x + c y + e, b x + d y + f). */
export type Affine = [a: number, b: number, c: number, d: number, e: number, f: number];

/** The map that changes nothing. */
export const IDENTITY: Affine = [1, 0, 0, 1, 0, 0];

/** The most points that a drawing may give, since curves and blocks multiply what the file holds. */
export const MOST_POINTS = 5e6;

const PIECES_PER_TURN = 64;

/** Gathers the true curve over each straight piece, as five points at equal steps of its parameter. */
export type Bends = Point[][] | undefined;

/** Notes the bends of so many pieces of a curve from 0 to 1. */
function noteBends(bends: Bends, pieces: number, at: (t: number) => Point): void {
  for (let i = 0; bends && i < pieces; i++) bends.push([0, 1, 2, 3, 4].map((k) => at((i + k / 4) / pieces)));
}

/** Adds the images of some bends to others. */
export function addBends(bends: Bends, map: Affine, own: Bends): void {
  for (const bend of own ?? []) bends?.push(bend.map((point) => applyAffine(map, point)));
}

/** The image of a point. */
export function applyAffine([a, b, c, d, e, f]: Affine, [x, y]: Point): Point {
  return [a * x + c * y + e, b * x + d * y + f];
}

/** The map that applies the last of `maps` first. */
export function compose(...maps: Affine[]): Affine {
  return maps.reduce((outer, [a, b, c, d, e, f]) => {
    const linear = outer.with(4, 0).with(5, 0) as Affine;
    return [...applyAffine(linear, [a, b]), ...applyAffine(linear, [c, d]), ...applyAffine(outer, [e, f])];
  }, IDENTITY);
}

/** A shift. */
export const translation = (x: number, y: number): Affine => [1, 0, 0, 1, x, y];
/** A stretch along the axes. */
export const scaling = (x: number, y: number): Affine => [x, 0, 0, y, 0, 0];

/** A turn, exact for right angles. */
export function rotation(degrees: number): Affine {
  const round = degrees % 90 === 0 ? Math.round : Number;
  const [cosine, sine] = [cos, sin].map((of) => round(of((degrees * Math.PI) / 180)));
  return [cosine, sine, -sine, cosine, 0, 0];
}

/** The image of an arc of the unit circle, with both ends. Angles are in radians. */
export function arcPoints(map: Affine, bends: Bends, from = 0, sweep = 2 * Math.PI): Point[] {
  const turns = Math.min(1, Math.abs(sweep) / (2 * Math.PI)) || 0;
  const pieces = Math.max(1, Math.ceil(PIECES_PER_TURN * turns - 1e-6));
  noteBends(bends, pieces, (t) => applyAffine(map, [cos(from + sweep * t), sin(from + sweep * t)]));
  return Array.from({ length: pieces + 1 }, (_, i) => {
    const angle = turns > 1 - 1e-9 && i === pieces ? from : from + (sweep * i) / pieces;
    return applyAffine(map, [cos(angle), sin(angle)]);
  });
}

/** A Bézier curve without its first point. The count of pieces is Wang's bound. */
export function bezierPoints(controls: Point[], bends: Bends): Point[] {
  const degree = controls.length - 1;
  const steps = (points: Point[]) => points.slice(1).map(([x, y], i): Point => [x - points[i][0], y - points[i][1]]);
  const length = steps(controls).reduce((sum, step) => sum + hypot(...step), 0);
  const [first, last] = [controls[0], controls[degree]];
  if (length <= (1 + 1e-9) * hypot(last[0] - first[0], last[1] - first[1])) return [last];
  const bend = Math.max(...steps(steps(controls)).map((step) => hypot(...step)));
  const pieces = Math.ceil(Math.sqrt((degree * (degree - 1) * bend) / (8e-3 * length))) || 1;
  const at = (t: number, points: Point[]): Point =>
    points.length === 1
      ? points[0]
      : at(
          t,
          steps(points).map(([dx, dy], i) => [points[i][0] + t * dx, points[i][1] + t * dy]),
        );
  noteBends(bends, pieces, (t) => at(t, controls));
  return [...Array.from({ length: pieces - 1 }, (_, i) => at((i + 1) / pieces, controls)), last];
}

/** A rational B-spline by de Boor's algorithm, in 16 pieces between knots. There are `degree` + 1 more knots than controls. */
export function splinePoints(
  controls: Point[],
  weights: number[],
  knots: number[],
  degree: number,
  bends: Bends,
): Point[] {
  const points: Point[] = [];
  const pieces = degree === 1 ? 1 : 16;
  for (let span = degree; span < controls.length; span++) {
    if (!(knots[span + 1] > knots[span])) continue;
    const at = (share: number): Point => {
      const t = knots[span] + (knots[span + 1] - knots[span]) * share;
      const row = controls
        .slice(span - degree, span + 1)
        .map(([x, y], j) => [x, y, 1].map((c) => c * (weights[span - degree + j] ?? 1)));
      for (let level = 1; level <= degree; level++) {
        for (let j = degree; j >= level; j--) {
          const share = (t - knots[span - degree + j]) / (knots[span + 1 + j - level] - knots[span - degree + j]);
          row[j] = row[j].map((c, k) => share * c + (1 - share) * row[j - 1][k]);
        }
      }
      const [x, y, weight] = row[degree];
      return [x / weight, y / weight];
    };
    for (let i = points.length > 0 ? 1 : 0; i <= pieces; i++) points.push(at(i / pieces));
    if (degree > 1) noteBends(bends, pieces, at);
  }
  return points;
}
