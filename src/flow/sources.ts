import { InputError } from '../errors.js';
import { parseFormula } from '../geometry/formula.js';
import type { Point } from '../geometry/plane.js';
import { areaOf } from '../levelset/triangles.js';
import { NONE } from '../mesh/triangle/handles.js';
import type { Grid } from './grid.js';
import { locateAlong } from './probe.js';

/** A number for each place in the plane. */
export type PlaneValue = (x: number, y: number) => number;

export function densityOf(given?: number | string | PlaneValue): PlaneValue | undefined {
  if (typeof given === 'string') return parseFormula(given, ['x', 'y']);
  return given === undefined || typeof given === 'function' ? given : () => given;
}

/** What the point sources and the source density put into each control volume. */
export function sourceRates(grid: Grid, sources: { at: Point; rate: number }[], density?: PlaneValue): Float64Array {
  const rates = new Float64Array(grid.volumes.length);
  for (const { at, rate } of sources) {
    const [{ volume }] = locateAlong(grid, { from: at, to: at, samples: 2 });
    if (volume === NONE) throw new InputError(`the source at (${at.join(', ')}) is outside the mesh`);
    if (!Number.isFinite(rate)) throw new InputError(`the source at (${at.join(', ')}) has the rate ${rate}`);
    rates[volume] += rate;
  }
  if (!density) return rates;
  const densityAt = (x: number, y: number) => {
    const value = density(x, y);
    if (Number.isFinite(value)) return value;
    throw new InputError(`the source density is ${value} at (${x}, ${y})`);
  };
  const { mesh, cells, pieces, volumes, centres } = grid;
  const { coords, origins } = mesh;
  cells.ofTriangle.forEach((cell, t) => {
    // The three-point rule of degree 2 whose points lie inside.
    for (let h = 3 * t; cell !== NONE && h < 3 * t + 3; h++) {
      const along = (k: number) =>
        (4 * coords[2 * origins[h] + k] + coords[2 * mesh.target(h) + k] + coords[2 * mesh.apex(h) + k]) / 6;
      rates[cell] += (areaOf(mesh, t) * densityAt(along(0), along(1))) / 3;
    }
  });
  for (let i = cells.count; i < cells.count + pieces.length; i++)
    rates[i] += volumes[i] * densityAt(centres[2 * i], centres[2 * i + 1]);
  return rates;
}
