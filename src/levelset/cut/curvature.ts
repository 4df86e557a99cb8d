// The normal and curvature of an interface. The cut points of a level set are too uneven to give them.
import { atan2, cos, pow, sin } from '../../geometry/elementary.js';
import { DEGREE, norm, type Point } from '../../geometry/plane.js';
import { orient } from '../../geometry/predicates.js';
import type { Triangle } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { neighboursOf } from '../../mesh/triangle/one-ring.js';
import type { PlaneFunction } from '../level-set.js';

/** The shape of an interface at a point. */
export interface Bend {
  normal: Point;
  curvature: number;
}

/** A polyline that turns by more than this has a corner there, which counts as no curvature. */
const CORNER = 40 * DEGREE;
/** Samples to look for: twice the ten terms of a cubic. */
const ENOUGH = 20;

/** From the first and second derivatives of a level set. Not finite where its gradient is zero. */
function bendOf([x, y, xx, xy, yy]: number[]): Bend {
  const slope = norm(x, y);
  const [nx, ny] = [x / slope, y / slope];
  return { normal: [nx, ny], curvature: (xx * ny * ny - 2 * xy * nx * ny + yy * nx * nx) / slope };
}

/** By central differences over `step`. */
export function bendOfFunction(f: PlaneFunction, [x, y]: Point, step: number): Bend {
  const at = (i: number, j: number) => f(x + i * step, y + j * step);
  const [centre, east, west, north, south] = [at(0, 0), at(1, 0), at(-1, 0), at(0, 1), at(0, -1)];
  const twist = (at(1, 1) - at(1, -1) - at(-1, 1) + at(-1, -1)) / 4;
  const second = [east - 2 * centre + west, twist, north - 2 * centre + south].map((change) => change / step);
  return bendOf([(east - west) / 2, (north - south) / 2, ...second]);
}

/** From the cubic that best fits the values at the vertices round a triangle. */
export function bendOfValues(mesh: Mesh, values: Float64Array, t: Triangle, [x, y]: Point): Bend {
  const found = new Set(mesh.origins.subarray(3 * t, 3 * t + 3));
  for (let ring = 0; ring < 4 && found.size < ENOUGH; ring++)
    for (const v of [...found]) for (const w of neighboursOf(mesh, v)) found.add(w);
  const rows = [...found].map((v) => {
    const [dx, dy] = [mesh.coords[2 * v] - x, mesh.coords[2 * v + 1] - y];
    return [
      1,
      dx,
      dy,
      (dx * dx) / 2,
      dx * dy,
      (dy * dy) / 2,
      pow(dx, 3),
      dx * dx * dy,
      dx * dy * dy,
      pow(dy, 3),
      values[v],
    ];
  });
  return bendOf(leastSquares(rows).slice(1));
}

/** Each row holds the terms, then the value. A term that the earlier ones explain gets the coefficient 0. */
function leastSquares(rows: number[][]): number[] {
  const n = rows[0].length - 1;
  const system = Array.from({ length: n }, (_, i) =>
    rows[0].map((_, j) => rows.reduce((sum, row) => sum + row[i] * row[j], 0)),
  );
  const sizes = system.map((row, i) => row[i]);
  system.forEach((pivot, i) => {
    const inverse = pivot[i] > 1e-12 * sizes[i] ? 1 / pivot[i] : 0;
    for (let j = 0; j <= n; j++) pivot[j] *= inverse;
    for (const row of system) {
      const fraction = row === pivot ? 0 : row[i];
      for (let j = 0; j <= n; j++) row[j] -= fraction * pivot[j];
    }
  });
  return system.map((row) => row[n]);
}

/**
 * For each point of a polyline. A knot, where it bends by more than `tolerance`, has the curvature of the turn over
 * the mean length of its two stretches; between knots the curvature is linear and the normal that of the stretch.
 */
export function bendsOfPolyline(points: Point[], closed: boolean, tolerance: number): Bend[] {
  const n = points.length - 1;
  const at = (i: number) => points[closed ? ((i % n) + n) % n : i];
  const gap = (i: number, j: number) => norm(at(j)[0] - at(i)[0], at(j)[1] - at(i)[1]);
  const isEnd = (i: number) => !closed && (i === 0 || i === n);
  const isKnot = (i: number) =>
    isEnd(i) || Math.abs(orient(...at(i - 1), ...at(i), ...at(i + 1))) > tolerance * gap(i - 1, i + 1);
  const found = [...points.keys()].filter((i) => !(closed && i === n) && isKnot(i));
  const own = found.length > 1 ? found : [...points.keys()].slice(0, n);
  const knots = closed ? [...own.slice(-2).map((i) => i - n), ...own, ...own.slice(0, 2).map((i) => i + n)] : own;
  const headings = knots.slice(1).map((j, k) => atan2(at(j)[1] - at(knots[k])[1], at(j)[0] - at(knots[k])[0]));
  const turns = knots.map((_, k) => {
    const turn = headings[k] - headings[k - 1];
    return atan2(sin(turn), cos(turn)) || 0;
  });
  const curvatures = turns.map((turn, k) =>
    turn === 0 || Math.abs(turn) > CORNER
      ? 0
      : (2 * turn) / (gap(knots[k - 1], knots[k]) + gap(knots[k], knots[k + 1])),
  );
  if (!closed && knots.length > 2) {
    curvatures[0] = curvatures[1];
    curvatures[knots.length - 1] = curvatures[knots.length - 2];
  }
  let k = 0;
  return points.map((_, i) => {
    while (k + 2 < knots.length && knots[k + 1] <= i) k++;
    const fraction = gap(knots[k], i) / gap(knots[k], knots[k + 1]) || 0;
    const heading = headings[k] - (knots[k] === i ? turns[k] / 2 : 0);
    return {
      normal: [sin(heading), -cos(heading)],
      curvature: curvatures[k] + fraction * (curvatures[k + 1] - curvatures[k]),
    };
  });
}
