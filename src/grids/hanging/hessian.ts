// The criteria from cell data, of section 5 of Wackers et al.
import { entryAt, tensorsIn } from '../../linalg/tensors.js';
import type { GridFaces } from './faces.js';
import { Stencil } from './stencil.js';

/** Each pass takes the last one's Hessian out of the errors at borders and changes of size. */
const PASSES = 3;
const FRACTION_SMOOTHINGS = 2;

/** 1 for the cells that hold both fluids by more than `trace`, or that are across a face from the other fluid. */
function mixedCells({ cells }: GridFaces, fractions: Float64Array, trace: number): Uint8Array {
  const mixed = Uint8Array.from(fractions, (share) => Number(share >= trace && share <= 1 - trace));
  for (let i = 0; i < cells.length; i += 2)
    if (cells[i + 1] >= 0 && fractions[cells[i]] < 0.5 !== fractions[cells[i + 1]] < 0.5)
      mixed[cells[i]] = mixed[cells[i + 1]] = 1;
  return mixed;
}

/** n ⊗ n in the cells at a free surface, with n the normal of the smoothed fractions: equations 4 and 5. */
export function surfaceTensors(faces: GridFaces, dimension: 2 | 3, fractions: Float64Array): Float64Array {
  const stencil = new Stencil(faces, dimension);
  const smoothed = stencil.smooth(fractions, FRACTION_SMOOTHINGS);
  const [gradient, mixed] = [stencil.gradient(smoothed), mixedCells(faces, fractions, 0.1)];
  const tensors = tensorsIn(dimension);
  const [table, normal] = [new Float64Array(tensors.width * stencil.count), new Float64Array(dimension)];
  for (let cell = 0; cell < stencil.count; cell++) {
    if (!(mixed[cell] || (smoothed[cell] >= 0.1 && smoothed[cell] <= 0.9))) continue;
    for (let i = 0; i < dimension; i++) normal[i] = gradient[i][cell];
    const square = normal.reduce((sum, x) => sum + x * x, 0);
    // In the middle of a drop there is no normal, and every direction counts.
    if (square > 0) tensors.addOuter(table, cell, normal, 0, 1 / square);
    else for (let i = 0; i < dimension; i++) table[tensors.width * cell + entryAt(i, i)] = 1;
  }
  return table;
}

/** The smoothed Gauss Hessian. With `fractions`, its peak at the free surface gives way to the values in the first fluid. */
export function smoothedHessian(
  faces: GridFaces,
  dimension: 2 | 3,
  values: Float64Array,
  smoothing: number,
  fractions?: Float64Array,
): Float64Array {
  const mixed = fractions && mixedCells(faces, fractions, 1e-4);
  const stencil = new Stencil(faces, dimension, mixed && ((cell) => !mixed[cell]));
  const tensors = tensorsIn(dimension);
  const table = new Float64Array(tensors.width * stencil.count);
  const entries = (i: number) =>
    Array.from({ length: dimension }, (_, j) => values.map((_, cell) => table[tensors.width * cell + entryAt(i, j)]));
  const bend = (cell: number, vector: Float64Array) => tensors.squaredLength(table, cell, vector) / 2;
  for (let pass = 0; pass < PASSES; pass++) {
    const rows = stencil
      .gradient(values, pass > 0 ? bend : undefined)
      .map((part, i) =>
        stencil.gradient(stencil.smooth(part, smoothing, pass > 0 ? entries(i) : stencil.gradient(part))),
      );
    for (let i = 0; i < dimension; i++) {
      for (let j = 0; j <= i; j++) {
        const entry = stencil.smooth(
          rows[i][j].map((value, cell) => (value + rows[j][i][cell]) / 2),
          smoothing,
        );
        for (let cell = 0; cell < entry.length; cell++) table[tensors.width * cell + entryAt(i, j)] = entry[cell];
      }
    }
  }
  if (mixed) copyAcross(faces, table, widened(faces, widened(faces, mixed)), fractions);
  return table;
}

function widened({ cells }: GridFaces, zone: Uint8Array): Uint8Array {
  const wider = zone.slice();
  for (let half = 0; half < cells.length; half++) if (cells[half] >= 0 && zone[cells[half ^ 1]]) wider[cells[half]] = 1;
  return wider;
}

/** Fills a zone layer by layer with means of what is known, from the side of the first fluid. What is not reached is 0. */
function copyAcross({ cells }: GridFaces, table: Float64Array, zone: Uint8Array, fractions: Float64Array): void {
  const width = table.length / zone.length;
  const around = new Map<number, number[]>();
  for (let half = 0; half < cells.length; half++)
    if (zone[cells[half]]) around.set(cells[half], [...(around.get(cells[half]) ?? []), cells[half ^ 1]]);
  const isKnown = zone.map((isIn, cell) => Number(!isIn && fractions[cell] >= 0.5));
  for (const cell of around.keys()) table.fill(0, width * cell, width * (cell + 1));
  const sourcesOf = (cell: number) => (around.get(cell) as number[]).filter((other) => isKnown[other]);
  for (let front = [...around.keys()].filter((cell) => sourcesOf(cell).length > 0); front.length > 0; ) {
    for (const cell of front) {
      const sources = sourcesOf(cell);
      for (const source of sources)
        for (let k = 0; k < width; k++) table[width * cell + k] += table[width * source + k] / sources.length;
    }
    for (const cell of front) isKnown[cell] = 1;
    front = [...new Set(front.flatMap((cell) => around.get(cell) as number[]))].filter(
      (cell) => zone[cell] && !isKnown[cell],
    );
  }
}
