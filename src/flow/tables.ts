import Papa from 'papaparse';
import { InputError } from '../errors.js';
import { decodeText, parseNumber } from '../io/text.js';
import type { ConnectionList } from './grid.js';
import type { FractureProperties } from './properties.js';

/** Reads a CSV with the columns `id` and `aperture`, `permeability` or both. An empty field means "not given". */
export function readFractureProperties(bytes: Uint8Array): Map<number, FractureProperties> {
  const [header = [], ...rows] = Papa.parse<string[]>(decodeText(bytes)).data;
  const names = header.map((name) => name.trim().toLowerCase());
  const given = (['aperture', 'permeability'] as const).filter((name) => names.includes(name));
  if (!names.includes('id') || given.length === 0) {
    throw new InputError('line 1: the header must name id, and aperture or permeability');
  }
  const table = new Map<number, FractureProperties>();
  rows.forEach((row, i) => {
    if (row.join('').trim() === '') return;
    const field = (name: string) => row[names.indexOf(name)]?.trim() ?? '';
    const id = parseNumber(field('id'));
    if (!Number.isFinite(id) || table.has(id)) {
      throw new InputError(`line ${i + 2}: the id "${field('id')}" is repeated or not a number`);
    }
    const properties: FractureProperties = {};
    for (const name of given.filter(field)) {
      const value = parseNumber(field(name));
      if (!(value > 0)) throw new InputError(`line ${i + 2}: ${name} must be above 0, got "${field(name)}"`);
      properties[name] = value;
    }
    table.set(id, properties);
  });
  return table;
}

/** One CSV row per control volume. */
export function volumesCsv({ volumes, centres, matrixCells, fractureIds }: ConnectionList): string {
  const rows = Array.from(volumes, (volume, i) => {
    const kind = i < matrixCells ? 'matrix,' : `fracture,${fractureIds[i - matrixCells]}`;
    return `${i},${kind},${volume},${centres[2 * i]},${centres[2 * i + 1]}\n`;
  });
  return `index,kind,fracture_id,volume,x,y\n${rows.join('')}`;
}

/** One CSV row per connection. */
export function connectionsCsv({ pairs, transmissibilities }: ConnectionList): string {
  const rows = transmissibilities.map((value, k) => `${pairs[2 * k]},${pairs[2 * k + 1]},${value}\n`);
  return `from,to,transmissibility\n${rows.join('')}`;
}
