// Esri's ASCII raster: a header of keys and values, then the rows from north to south.
import { InputError } from '../../errors.js';
import { decodeText, parseNumber, shown } from '../scan/text.js';

const KEYS = /^(ncols|nrows|[xy]ll(corner|center)|cellsize|d[xy]|nodata_value)$/;

/**
 * Reads a raster as a function that is bilinear between the centres of its cells. Cells with no data are left out of
 * the blend. The function is NaN among them, and more than half a cell outside the raster.
 */
export function readAsciiGrid(bytes: Uint8Array): (x: number, y: number) => number {
  const header = new Map<string, number>();
  const values: number[] = [];
  for (const [i, line] of decodeText(bytes)
    .split(/\r\n?|\n/)
    .entries()) {
    const words = line.split(/\s+/).filter(Boolean);
    const number = (word = '') => {
      // Programs in some countries write a decimal comma.
      const value = parseNumber(word.replace(',', '.'));
      if (Number.isFinite(value) || /^-?nan$/i.test(word)) return value;
      throw new InputError(`line ${i + 1}: expected a number, found ${shown(word)}`);
    };
    if (values.length === 0 && KEYS.test(words[0]?.toLowerCase())) header.set(words[0].toLowerCase(), number(words[1]));
    else for (const word of words) values.push(number(word));
  }
  const setting = (...keys: string[]) => {
    const value = keys.map((key) => header.get(key)).find(Number.isFinite);
    if (value === undefined) throw new InputError(`this is not an ASCII grid: its header lacks ${keys[0]}`);
    return value;
  };
  const [columns, rows] = [setting('ncols'), setting('nrows')];
  const [dx, dy] = [setting('cellsize', 'dx'), setting('cellsize', 'dy')];
  if (![columns, rows].every(Number.isInteger) || !(Math.min(columns, rows, dx, dy) > 0))
    throw new InputError('ncols and nrows must be whole numbers, and they and the cell size above 0');
  if (values.length !== columns * rows)
    throw new InputError(`it has ${values.length} values, but ${rows} rows of ${columns} need ${columns * rows}`);
  const x0 = header.get('xllcenter') ?? setting('xllcorner') + dx / 2;
  const y0 = header.get('yllcenter') ?? setting('yllcorner') + dy / 2;
  const absent = header.get('nodata_value') ?? -9999;
  return (x, y) => {
    const [u, w] = [(x - x0) / dx, (y - y0) / dy];
    let [sum, total] = [0, 0];
    for (const i of [Math.floor(u), Math.floor(u) + 1]) {
      for (const j of [Math.floor(w), Math.floor(w) + 1]) {
        const value = i >= 0 && i < columns && j >= 0 && j < rows ? values[(rows - 1 - j) * columns + i] : absent;
        if (value === absent || Number.isNaN(value)) continue;
        const weight = (1 - Math.abs(u - i)) * (1 - Math.abs(w - j));
        sum += weight * value;
        total += weight;
      }
    }
    return sum / total;
  };
}
