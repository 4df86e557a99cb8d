// Values at the vertices as plain text, which any language can write.
import { InputError } from '../../errors.js';
import type { Attribute } from '../../mesh/attributes.js';
import { decodeText, parseNumber, row, shown, TextWriter } from '../scan/text.js';

/** Where semicolons part the columns, a comma is a decimal point. */
function wordsOf(line: string): string[] {
  const text = line.replace(/#.*/, '');
  return (text.includes(';') ? text.replaceAll(',', '.') : text).match(/[^\s,;"]+/g) ?? [];
}

/**
 * Reads a row per vertex with a field per column, named `u`, or `u_1`, `u_2`… One field may also be laid out
 * in any other way, and have its count in front, as FreeFEM writes an array.
 */
export function readValueTable(bytes: Uint8Array, vertices: number): Attribute[] {
  const rows = decodeText(bytes)
    .split('\n')
    .map((line, i) =>
      wordsOf(line).map((word) => {
        const value = parseNumber(word);
        if (Number.isFinite(value)) return value;
        throw new InputError(`line ${i + 1}: ${shown(word)} is not a finite number`);
      }),
    )
    .filter((numbers) => numbers.length > 0);
  let values = rows.flat();
  const hasCount = rows[0]?.length === 1 && values[0] === vertices && values.length === vertices + 1;
  if (hasCount) values = values.slice(1);
  const columns = !hasCount && rows.length === vertices ? rows[0].length : 1;
  if (values.length !== columns * vertices)
    throw new InputError(
      `it has ${values.length} values in ${rows.length} rows, but the mesh has ${vertices} vertices`,
    );
  return Array.from({ length: columns }, (_, k) => ({
    name: columns > 1 ? `u_${k + 1}` : 'u',
    components: 1,
    values: new Float64Array(vertices).map((_, v) => values[v * columns + k]),
  }));
}

/** Writes a row per vertex. */
export function writeValueTable(fields: readonly Attribute[]): Uint8Array {
  const out = new TextWriter();
  for (let v = 0; v < fields[0].values.length / fields[0].components; v++)
    out.line(fields.map(({ components, values }) => row(values, components, v)).join(' '));
  return out.bytes();
}
