// A straight line that was written with few digits zigzags, and each of its vertices would have to stay.
import { pow } from '../../geometry/elementary.js';
import { distance, distanceToSegment, norm, type Point, pointBetween, projection } from '../../geometry/plane.js';
import type { Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { lineChains } from './chains.js';
import { shiftLines } from './shift.js';

/** Coordinates of more digits count as exact. */
const MOST_DIGITS = 13;
/** A last digit of more than this share of the edges is no rounding, but a design in round numbers. */
const COARSEST = 0.02;
const SAMPLES = 4000;

/** The last digit of a coordinate of each size, as far as the mesh's coordinates show: by decimals, digits or single precision. */
function roundingOf({ coords, vertexSlots }: Mesh): ((size: number) => number) | undefined {
  let [digits, decimals, isSingle] = [0, -Infinity, true];
  const step = 2 * Math.floor(vertexSlots / SAMPLES) + 1;
  const exponentOf = (x: number) => Number(x.toExponential().split('e')[1]);
  for (let i = 0; i < 2 * vertexSlots; i += step) {
    const x = Math.abs(coords[i]);
    if (x === 0) continue;
    const own = x.toExponential().replace(/\.|e.*/g, '').length;
    digits = Math.max(digits, own);
    decimals = Math.max(decimals, own - 1 - exponentOf(x));
    isSingle &&= Math.fround(x) === x;
    if (digits > MOST_DIGITS && !isSingle) return undefined;
  }
  if (digits > MOST_DIGITS) return (size) => size / 2 ** 23;
  return (size) => pow(10, Math.max(-decimals, exponentOf(size) + 1 - digits));
}

/**
 * A copy of the mesh in which each stretch of line that is straight to the digits of the coordinates is exactly so, and
 * the farthest that a vertex has moved. Nothing, if there is no such stretch.
 */
export function straightened(
  given: Mesh,
  least: number,
  freezeBoundary: boolean | undefined,
  isPinned: (v: Vertex) => boolean,
) {
  const rounding = roundingOf(given);
  if (!rounding) return undefined;
  const xy = given.coords;
  const gap = (v: Vertex, a: Vertex, b: Vertex) => distanceToSegment(xy, a, b, xy[2 * v], xy[2 * v + 1]);
  const chains = lineChains(given, freezeBoundary, isPinned);
  const shifts = new Map<Vertex, Point>();
  for (const { vertices, isClosed } of chains.filter(({ isFrozen }) => !isFrozen)) {
    // A vertex and the chord each err by up to half a digit in x and in y.
    const largest = vertices.reduce((most, v) => Math.max(most, Math.abs(xy[2 * v]), Math.abs(xy[2 * v + 1])), 0);
    const slack = Math.SQRT2 * rounding(largest);
    for (const run of runsOf(vertices, isClosed, (v, a, b) => gap(v, a, b) > slack)) {
      const [a, b] = [run[0], run[run.length - 1]];
      const isRounding = a !== b && slack < (COARSEST * distance(xy, a, b)) / (run.length - 1);
      if (run.length < 4 || !isRounding || run.some((v) => gap(v, a, b) > slack)) continue;
      for (const v of run) {
        const [x, y] = pointBetween(xy, a, b, projection(xy, a, b, xy[2 * v], xy[2 * v + 1]));
        if (v !== b && gap(v, a, b) > least / 4) shifts.set(v, [x - xy[2 * v], y - xy[2 * v + 1]]);
      }
    }
  }
  const moved = [...shifts.values()].reduce((most, shift) => Math.max(most, norm(...shift)), 0);
  if (moved <= least / 2) return undefined;
  const mesh = given.clone();
  shiftLines(mesh, chains, shifts, isPinned);
  return { mesh, moved };
}

/** The stretches of a chain between the vertices at which it bends. */
function runsOf(
  vertices: Vertex[],
  isClosed: boolean,
  bends: (v: Vertex, before: Vertex, after: Vertex) => boolean,
): Vertex[][] {
  const runs = [[vertices[0]]];
  for (let i = 1; i < vertices.length; i++) {
    runs[runs.length - 1].push(vertices[i]);
    if (i + 1 < vertices.length && bends(vertices[i], vertices[i - 1], vertices[i + 1])) runs.push([vertices[i]]);
  }
  if (isClosed && runs.length > 1 && !bends(vertices[0], vertices[vertices.length - 2], vertices[1]))
    runs[0] = [...(runs.pop() as Vertex[]), ...runs[0].slice(1)];
  return runs;
}
