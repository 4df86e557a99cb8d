import type { CellLists } from '../../mesh/cell-lists.js';
import type { WriteOptions } from '../options.js';
import { constant, counted, listed } from '../scan/columns.js';
import { gridOf } from './grid.js';
import { writeGrid } from './vtu-write.js';

/** VTK's types of a line and of a cell, by order. */
const TYPES = { 1: [3, 7], 2: [21, 22] };

/** Writes a .vtu, the lines first. The cell array `tag` holds the tag of each line and the region of each cell. */
export function writeVtuCells(data: CellLists, options: WriteOptions = {}): Uint8Array {
  const { order, offsets, nodes, regions, lines, lineTags } = data;
  const [lineCount, cellCount] = [lineTags.length, regions.length];
  // Labels and fields do not depend on the corners, which are put in afterwards.
  const { arrays, blocks } = gridOf({
    ...data,
    dimension: 2,
    lines: new Int32Array(2 * lineCount),
    triangles: new Int32Array(3 * cellCount),
    quads: new Int32Array(0),
    tagNames: new Map(),
    regionNames: new Map(),
  });
  const { vertices: points, count: pointCount } = blocks[blocks.length - 1];
  const [connectivity, ends, types] = arrays.Cells;
  connectivity.parts = [lines, nodes, points].map((list) => [list.length, [listed('i32', list)]]);
  ends.parts = [
    [lineCount, [counted('i32', order + 1, order + 1)]],
    [cellCount, [listed('i32', offsets.subarray(1), 1, lines.length)]],
    [pointCount, [counted('i32', lines.length + nodes.length + 1)]],
  ];
  types.parts = [lineCount, cellCount, pointCount].map((count, k) => [count, [constant('u8', TYPES[order][k] ?? 1)]]);
  return writeGrid(arrays, options);
}
