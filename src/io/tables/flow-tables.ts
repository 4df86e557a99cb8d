import { InputError } from '../../errors.js';
import { decodeText, TextWriter } from '../scan/text.js';
import { splitRows } from './table.js';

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
  out.line('index,volume,x,y,fracture_id');
  for (const [i, volume] of volumes.entries())
    out.line(`${i},${volume},${centres[2 * i]},${centres[2 * i + 1]},${fractureIds[i - matrixCells] ?? ''}`);
  return out.bytes();
}

/** Reads a table with the columns `id` and `aperture`, `permeability` or both. An empty cell gives no value. */
export function readFractureProperties(bytes: Uint8Array): Map<number, { aperture?: number; permeability?: number }> {
  const { rows, toNumber } = splitRows(decodeText(bytes));
  const placesIn = (cells: string[]) =>
    [/^#?\s*f?id$/i, /^aperture\b/i, /^permeability\b/i].map((name) => cells.findIndex((cell) => name.test(cell)));
  const start = rows.findIndex(({ cells }) => placesIn(cells)[0] >= 0 && Math.max(...placesIn(cells).slice(1)) >= 0);
  if (start < 0) throw new InputError('the table needs a header with id, and aperture or permeability');
  const places = placesIn(rows[start].cells);
  const properties = new Map<number, { aperture?: number; permeability?: number }>();
  for (const { line, cells } of rows.slice(start + 1).filter((row) => !row.cells[0].startsWith('#'))) {
    const [id, aperture, permeability] = places.map((place) => {
      if (!cells[place]) return undefined;
      if (Number.isFinite(toNumber(cells[place]))) return toNumber(cells[place]);
      throw new InputError(`line ${line}: column ${place + 1} must be a finite number, but is "${cells[place]}"`);
    });
    if (id === undefined || properties.has(id)) throw new InputError(`line ${line}: the id is missing or repeated`);
    properties.set(id, { aperture, permeability });
  }
  return properties;
}
