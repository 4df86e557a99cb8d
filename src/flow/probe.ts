import { InputError, requireRange } from '../errors.js';
import { distanceToSegment, norm, type Point, pointBetween } from '../geometry/plane.js';
import { orient } from '../geometry/predicates.js';
import { type HalfEdge, NONE, triangleOf } from '../mesh/triangle/handles.js';
import { faceLength, type Grid, isInCell } from './grid.js';

/** A line along which the pressure is read. */
export interface SampleLine {
  from: Point;
  to: Point;
  /** Evenly spaced, both ends included. Default 101. */
  samples?: number;
}

/** The pressure along a `SampleLine`. */
export interface PressureSample {
  distance: number;
  x: number;
  y: number;
  /** null outside the mesh. */
  pressure: number | null;
}

/** A point this share of a face's length outside it still counts as in the cell. */
const SLACK = 1e-9;

/** Evenly spaced points of a line, each with the control volume that holds it, or NONE. */
export function locateAlong(grid: Grid, { from, to, samples = 101 }: SampleLine): { at: Point; volume: number }[] {
  requireRange('samples', samples, 2, 1e6);
  if (!Number.isInteger(samples)) throw new InputError(`samples must be a whole number, got ${samples}`);
  const ends = [...from, ...to];
  if (!ends.every(Number.isFinite)) throw new InputError(`the points ${from} and ${to} must be finite`);
  const { mesh, cells, beyond, pieces } = grid;
  const { coords, origins } = mesh;
  const last = samples - 1;
  const found = Array.from({ length: samples }, (_, i) => ({ at: pointBetween(ends, 0, 1, i / last), volume: NONE }));
  const inside = (h: HalfEdge, [x, y]: Point) => {
    const [a, b] = [2 * origins[h], 2 * mesh.target(h)];
    return orient(coords[a], coords[a + 1], coords[b], coords[b + 1], x, y) + SLACK * faceLength(mesh, h) ** 2;
  };
  for (let t = 0; t < mesh.triangleSlots; t++) {
    if (!mesh.hasTriangle(t)) continue;
    let [enter, leave] = [0, 1];
    for (let h = 3 * t; h < 3 * t + 3 && enter <= leave; h++) {
      const [start, end] = [inside(h, from), inside(h, to)];
      if (start < 0 && end < 0) leave = -1;
      else if (start < 0) enter = Math.max(enter, start / (start - end));
      else if (end < 0) leave = Math.min(leave, start / (start - end));
    }
    for (let i = Math.ceil(enter * last); i <= leave * last; i++) {
      if (found[i].volume === NONE) found[i].volume = cells.ofTriangle[t];
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        if (beyond[h] < cells.count) continue;
        const away = distanceToSegment(coords, origins[h], mesh.target(h), ...found[i].at);
        if (away <= pieces[beyond[h] - cells.count].aperture / 2) found[i].volume = beyond[h];
      }
    }
  }
  return found;
}

/** The pressure along a line. Within a cell it is linear, with the gradient that the face fluxes imply. */
export function sampleLine(
  grid: Grid,
  line: SampleLine,
  pressure: Float64Array,
  outflow: (h: HalfEdge) => number,
): PressureSample[] {
  const { mesh, cells } = grid;
  const found = locateAlong(grid, line);
  const gradients = new Map(found.map(({ volume }) => [volume, [0, 0]]));
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    const cell = cells.ofTriangle[triangleOf(h)];
    const gradient = gradients.get(cell);
    if (!gradient || cell === NONE || isInCell(grid, h)) continue;
    const middle = pointBetween(mesh.coords, mesh.origins[h], mesh.target(h), 0.5);
    const scale = outflow(h) / (cells.areas[cell] * grid.permeabilityAt(h));
    for (const axis of [0, 1]) gradient[axis] -= scale * (middle[axis] - cells.centres[2 * cell + axis]);
  }
  return found.map(({ at: [x, y], volume }) => {
    const [gx, gy] = gradients.get(volume) ?? [0, 0];
    const rise = gx * (x - grid.centres[2 * volume]) + gy * (y - grid.centres[2 * volume + 1]);
    const distance = norm(x - line.from[0], y - line.from[1]);
    return { distance, x, y, pressure: volume === NONE ? null : pressure[volume] + rise };
  });
}
