import { InputError } from '../../errors.js';
import { type MeshData, meshData } from '../../mesh/data.js';
import { decodeText, parseNumber, row, TextWriter } from '../scan/text.js';

/** A table of numbers, row after row. */
export interface NumberRows {
  columns: number;
  values: Float64Array;
}

/** Reads rows of numbers parted by spaces, commas or semicolons. # and // start comments, and one line may name the columns. */
export function readRows(bytes: Uint8Array): NumberRows {
  const values: number[] = [];
  let columns = 0;
  let headed = false;
  for (const [i, line] of decodeText(bytes).split('\n').entries()) {
    const text = line.replace(/(#|\/\/).*/, '').trim();
    if (text === '') continue;
    const fail = (cause: string) => new InputError(`line ${i + 1}: ${cause}`);
    if (text.includes(',') && /\d[\s;]+[-+.\d]/.test(text))
      throw fail('it mixes commas with other separators; decimals need a point');
    const words = text.split(/\s*[,;]\s*|\s+/);
    const numbers = words.map(parseNumber);
    if (columns === 0 && !headed && words.every((word) => /^"?(?!nan|inf)[a-z]/i.test(word))) {
      headed = true;
      continue;
    }
    const bad = numbers.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) throw fail(`expected a finite number, found "${words[bad].slice(0, 40)}"`);
    columns ||= numbers.length;
    if (numbers.length !== columns)
      throw fail(`it has ${numbers.length} numbers, and the lines before it have ${columns}`);
    for (const value of numbers) values.push(value);
  }
  if (columns === 0) throw new InputError('the file holds no numbers');
  return { columns, values: Float64Array.from(values) };
}

/** The columns from `first` up to `end` of a table. */
export function columnsOf({ columns, values }: NumberRows, first: number, end: number): Float64Array {
  return values.filter((_, i) => i % columns >= first && i % columns < end);
}

/** Reads a point cloud: x, y, z on each line. Further columns become the fields `column4`, `column5` and so on. */
export function readXyz(bytes: Uint8Array): MeshData {
  const rows = readRows(bytes);
  if (rows.columns < 3) throw new InputError(`each line needs x, y and z, but there are ${rows.columns} columns`);
  const vertexAttributes = Array.from({ length: rows.columns - 3 }, (_, k) => ({
    name: `column${k + 4}`,
    components: 1,
    values: columnsOf(rows, k + 3, k + 4),
  }));
  return meshData({ dimension: 3, coords: columnsOf(rows, 0, 3), vertexAttributes });
}

/** Writes x, y, z on each line. */
export function writeXyz(xyz: Float64Array): Uint8Array {
  const out = new TextWriter();
  for (let p = 0; 3 * p < xyz.length; p++) out.line(row(xyz, 3, p));
  return out.bytes();
}
