// How many cells a size will give, before any is made. Small features are not foreseen.
import { cbrt } from '../geometry/elementary.js';
import { WindingNumber } from '../spatial/winding.js';
import { CELL_VOLUME, type Sizes } from './sizes.js';
import type { Solid } from './solid/solid.js';

/** The cells that a square of the size's side adds by being on the surface. */
const CELLS_ON_SURFACE = 1.5;
const SAMPLES = 4000;
/** Steps of the additive sequence of Roberts (2018), which spreads points evenly over a box. */
const STEPS = [0.8191725133961645, 0.6710436067037893, 0.5497004779019703];

const areaOf = ({ sheets }: Solid) => sheets.list.reduce((sum, { area }) => sum + area, 0);

export function estimateCells(solid: Solid, sizes: Sizes): number {
  const { coords, origins, triangleSlots } = solid.layout.mesh;
  const cellsAt = (size: number) =>
    solid.volume / (CELL_VOLUME * size * size * size) + (CELLS_ON_SURFACE * areaOf(solid)) / size ** 2;
  if (sizes.isUniform) return cellsAt(sizes.at(coords, 0));
  const winding = new WindingNumber(coords, origins.subarray(0, 3 * triangleSlots));
  const { box } = solid;
  const counts: number[] = [];
  for (let i = 0; i < SAMPLES; i++) {
    const point = Float64Array.from(STEPS, (step, k) => box[k] + ((0.5 + i * step) % 1) * (box[3 + k] - box[k]));
    if (Math.abs(winding.at(point[0], point[1], point[2])) > 0.9) counts.push(cellsAt(sizes.at(point, 0)));
  }
  return counts.reduce((sum, count) => sum + count / counts.length, 0);
}

export function sizeForCells(solid: Solid, cells: number): number {
  let size = Math.sqrt((CELLS_ON_SURFACE * areaOf(solid)) / cells);
  for (let step = 0; step < 20; step++)
    size = cbrt((solid.volume / CELL_VOLUME + CELLS_ON_SURFACE * areaOf(solid) * size) / cells);
  return size;
}
