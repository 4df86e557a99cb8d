import { InputError, requireRange } from '../errors.js';
import { distanceToSegment, footOnSegment, norm, type Point, pointBetween } from '../geometry/plane.js';
import { orient } from '../geometry/predicates.js';
import { type HalfEdge, NONE, triangleOf, type Vertex } from '../mesh/triangle/handles.js';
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

/** What a solution knows beside the pressure of each unknown. */
export interface Reading {
  pressure: Float64Array;
  /** The pressure of one unknown less that of another. */
  drop: (i: number, j: number) => number;
  /** The rate out through a border face. */
  borderOutflow: (h: HalfEdge) => number;
  /** At an outlet. */
  fixedAt: (v: Vertex) => number;
}

/** What a face adds to the gradient in its cell, times the cell's area: by its pressure if it has one, or else by its flux. */
function gradientShare(grid: Grid, h: HalfEdge, { drop, borderOutflow }: Reading): Point {
  const { mesh, cells, beyond, faceUnknowns } = grid;
  const [cell, a, b] = [cells.ofTriangle[triangleOf(h)], mesh.origins[h], mesh.target(h)];
  const { coords } = mesh;
  if (grid.permeabilityAt(h) === 0) return [0, 0];
  if (faceUnknowns) {
    const rise = drop(faceUnknowns[h], cell);
    return [rise * (coords[2 * b + 1] - coords[2 * a + 1]), rise * (coords[2 * a] - coords[2 * b])];
  }
  const outflow = beyond[h] === NONE ? borderOutflow(h) : grid.faceTransmissibility[h] * drop(cell, beyond[h]);
  const [x, y] = pointBetween(coords, a, b, 0.5);
  const scale = -outflow / grid.permeabilityAt(h);
  return [scale * (x - cells.centres[2 * cell]), scale * (y - cells.centres[2 * cell + 1])];
}

/** From the middle of a fracture edge to a point of it, by the flow through its nearer end. */
function riseAlong(grid: Grid, volume: number, at: Point, { pressure, drop, fixedAt }: Reading): number {
  const { mesh, pieces, cells, stars } = grid;
  const { edge } = pieces[volume - cells.count];
  const share = 2 * footOnSegment(mesh.coords, mesh.origins[edge], mesh.target(edge), ...at) - 1;
  const end = share < 0 ? mesh.origins[edge] : mesh.target(edge);
  const star = stars.get(end);
  if (!star) return Math.abs(share) * (fixedAt(end) - pressure[volume]);
  let [sum, total, own] = [0, 0, 0];
  for (const branch of star) {
    sum += branch.passage * drop(branch.volume, volume);
    total += branch.passage;
    if (branch.volume === volume && branch.half > 0) own = branch.passage / branch.half;
  }
  return own > 0 ? (Math.abs(share) * own * sum) / total : 0;
}

/** The pressure along a line. It is linear within a cell, and within each half of a fracture edge. */
export function sampleLine(grid: Grid, line: SampleLine, reading: Reading): PressureSample[] {
  const { mesh, cells, centres } = grid;
  const found = locateAlong(grid, line);
  const gradients = new Map(found.map(({ volume }) => [volume, [0, 0]]));
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    const cell = cells.ofTriangle[triangleOf(h)];
    const gradient = gradients.get(cell);
    if (!gradient || cell === NONE || isInCell(grid, h)) continue;
    for (const [axis, share] of gradientShare(grid, h, reading).entries()) gradient[axis] += share / cells.areas[cell];
  }
  return found.map(({ at: [x, y], volume }) => {
    const [gx, gy] = gradients.get(volume) ?? [0, 0];
    const rise =
      volume >= cells.count
        ? riseAlong(grid, volume, [x, y], reading)
        : gx * (x - centres[2 * volume]) + gy * (y - centres[2 * volume + 1]);
    const distance = norm(x - line.from[0], y - line.from[1]);
    return { distance, x, y, pressure: volume === NONE ? null : reading.pressure[volume] + rise };
  });
}
