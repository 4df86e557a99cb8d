import { InputError } from '../../errors.js';
import { doubtAbout, findName } from '../../names.js';
import type { ReadOptions } from '../options.js';
import { TextWriter } from '../scan/text.js';
import { failAt, isComment, numberAt, splitRows } from './table.js';

const IDS = ['fracture_id', 'id', 'fid', 'trace_id', 'fracture'];
const PROPERTIES = ['aperture', 'permeability'];

/** One row per connection: its two control volumes, counted from 0, and its transmissibility. */
export function writeConnections({
  pairs,
  transmissibilities,
}: Record<'pairs' | 'transmissibilities', number[]>): Uint8Array {
  const out = new TextWriter();
  out.line('from,to,transmissibility');
  for (const [k, value] of transmissibilities.entries()) out.line(`${pairs[2 * k]},${pairs[2 * k + 1]},${value}`);
  return out.bytes();
}

/** One row per control volume: the matrix cells, then the fracture edges with their fracture's id. */
export function writeControlVolumes(list: {
  volumes: Float64Array;
  centres: Float64Array;
  fractureIds: number[];
}): Uint8Array {
  const { volumes, centres, fractureIds } = list;
  const matrixCells = volumes.length - fractureIds.length;
  const out = new TextWriter();
  const d = centres.length / volumes.length;
  out.line(`index,volume,x,y,${d === 3 ? 'z,' : ''}fracture_id`);
  for (const [i, volume] of volumes.entries())
    out.line(`${i},${volume},${centres.subarray(d * i, d * (i + 1))},${fractureIds[i - matrixCells] ?? ''}`);
  return out.bytes();
}

/** Reads a table with the columns `id` and `aperture`, `permeability` or both. An empty cell gives no value. */
export function readFractureProperties(
  bytes: Uint8Array,
  { onWarning }: ReadOptions = {},
): Map<number, { aperture?: number; permeability?: number }> {
  const table = splitRows(bytes);
  const { rows } = table;
  const placesIn = (cells: string[]) => [
    IDS.map((name) => findName(cells, name)).find((place) => place >= 0) ?? -1,
    ...PROPERTIES.map((name) => findName(cells, name)),
  ];
  const start = rows
    .slice(0, 100)
    .findIndex(({ cells }) => placesIn(cells)[0] >= 0 && Math.max(...placesIn(cells).slice(1)) >= 0);
  const titles = start >= 0 ? rows[start].cells : rows.slice(0, 3).flatMap(({ cells }) => cells);
  const doubts = PROPERTIES.flatMap((name) => doubtAbout(titles, name) ?? []);
  if (start < 0)
    throw new InputError(['the table needs a header with id, and aperture or permeability', ...doubts].join('; '));
  for (const doubt of doubts) onWarning?.(doubt);
  const places = placesIn(titles);
  const properties = new Map<number, { aperture?: number; permeability?: number }>();
  for (const row of rows.slice(start + 1).filter((one) => !isComment(one) && one.cells.join() !== titles.join())) {
    const isUnits = row === rows[start + 1] && row.cells.every((cell) => Number.isNaN(table.toNumber(cell)));
    if (isUnits) continue;
    if (row.cells.findLastIndex(Boolean) >= titles.length)
      failAt(row, `found ${row.cells.length} columns, but the table has ${titles.length}`);
    const [id, aperture, permeability] = places
      .map((place) => numberAt(row, place, table, true))
      .map((value) => (Number.isNaN(value) ? undefined : value));
    if (id === undefined || properties.has(id)) return failAt(row, 'the id is missing or repeated');
    properties.set(id, { aperture, permeability });
  }
  return properties;
}
