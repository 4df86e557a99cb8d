import { InputError } from '../errors.js';
import type { Box } from '../geometry/plane.js';
import { type JobOptions, refuseAboveLimit } from '../job.js';
import { toMesh } from '../mesh/data.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { type OptionKinds, readOptions } from '../options.js';

/** The options of `cartesianGrid`. */
export interface GridOptions extends JobOptions {
  columns: number;
  /** Default: as many as columns. */
  rows?: number;
  /** Default: the unit square. */
  box?: Box;
  /** Keep the rectangles whole. Default: two triangles each. */
  quads?: boolean;
}

const SIDE_NAMES = ['bottom', 'right', 'top', 'left'];

const OPTIONS: OptionKinds<GridOptions> = {
  columns: 'number',
  rows: 'number',
  box: 'list',
  quads: 'other',
};

/** A Cartesian background grid, numbered row by row. Its bottom, right, top and left have the tags 1 to 4. */
export function cartesianGrid(chosen: GridOptions): Mesh {
  const options = readOptions<GridOptions>('cartesianGrid', chosen, OPTIONS);
  const { columns, rows = columns, box = [0, 0, 1, 1] } = options;
  if (![columns, rows].every((count) => Number.isInteger(count) && count > 0))
    throw new InputError(`a grid needs whole numbers of columns and rows above 0, got ${columns} and ${rows}`);
  if (!(box[0] < box[2] && box[1] < box[3])) throw new InputError(`the box ${box} needs x0 < x1 and y0 < y1`);
  refuseAboveLimit(columns * rows * (options.quads ? 1 : 2), options);
  const place = (k: number, fraction: number) =>
    fraction === 1 ? box[k + 2] : box[k] + fraction * (box[k + 2] - box[k]);
  const [coords, cells, lines, lineTags]: number[][] = [[], [], [], []];
  for (let j = 0; j <= rows; j++) {
    for (let i = 0; i <= columns; i++) {
      const v = coords.push(place(0, i / columns), place(1, j / rows)) / 2 - 1;
      if (i === columns || j === rows) continue;
      const corners = [v, v + 1, v + columns + 2, v + columns + 1];
      for (const k of options.quads ? [0, 1, 2, 3] : [0, 1, 2, 0, 2, 3]) cells.push(corners[k]);
      [j === 0, i === columns - 1, j === rows - 1, i === 0].forEach((isBorder, k) => {
        if (!isBorder) return;
        lines.push(corners[k], corners[(k + 1) % 4]);
        lineTags.push(k + 1);
      });
    }
  }
  const tagNames = new Map(SIDE_NAMES.map((name, k) => [k + 1, name]));
  return toMesh({ coords, [options.quads ? 'quads' : 'triangles']: cells, lines, lineTags, tagNames });
}
