import { SaxesParser } from 'saxes';
import { InputError } from '../errors.js';
import type { Attribute } from '../mesh/attributes.js';
import type { MeshData } from '../mesh/data.js';
import { ElementCollector } from './elements.js';
import { decodeText } from './text.js';
import { VTK_TYPES } from './vtu-write.js';

/** The data arrays of the file, each with the element that it stands in. */
function dataArrays(text: string): (Attribute & { parent: string })[] {
  const arrays: (Attribute & { parent: string })[] = [];
  const parser = new SaxesParser();
  const fail = (cause: string): never => {
    throw new InputError(`line ${parser.line}: ${cause}`);
  };
  const open: string[] = [];
  let [body, pieces] = ['', 0];
  parser.on('error', (error) => fail(error.message.replace(/^[\d:]+ /, '')));
  parser.on('opentag', ({ name, attributes }) => {
    if (name === 'Piece' && ++pieces > 1) fail('a .vtu of several pieces cannot be read');
    if (name === 'DataArray' && attributes.format !== 'ascii') fail('binary .vtu data cannot be read: save as ASCII');
    if (name === 'DataArray') body = '';
    open.push(name);
  });
  parser.on('text', (part) => {
    if (open.at(-1) === 'DataArray') body += part;
  });
  parser.on('closetag', ({ name, attributes }) => {
    open.pop();
    if (name !== 'DataArray') return;
    const values = Float64Array.from(body.match(/\S+/g) ?? [], Number);
    const components = Number(attributes.NumberOfComponents ?? 1);
    arrays.push({ parent: open[open.length - 1], name: String(attributes.Name), components, values });
  });
  parser.write(text).close();
  return arrays;
}

/** Reads an ASCII .vtu of lines, triangles and quads. */
export function readVtu(bytes: Uint8Array): MeshData {
  const arrays = dataArrays(decodeText(bytes));
  const within = (element: string) =>
    arrays.filter(({ parent }) => parent === element).map(({ parent, ...field }) => field);
  const [connectivity, offsets, types] = ['connectivity', 'offsets', 'types'].map(
    (wanted) => within('Cells').find(({ name }) => name === wanted)?.values,
  );
  const [points] = within('Points');
  if (!points || !connectivity || !offsets || !types)
    throw new InputError('this is not a VTK unstructured grid with points and cells');
  const found = new ElementCollector();
  for (const value of points.values) found.xyz.push(value);
  const misfit = within('CellData').find(({ values, components }) => values.length !== types.length * components);
  if (misfit) throw new InputError(`the cell array "${misfit.name}" does not have a value for each cell`);
  const tags = within('CellData').find(({ name }) => name === 'tag')?.values;
  types.forEach((type, i) => {
    const vertices = connectivity.subarray(offsets[i - 1] ?? 0, offsets[i]);
    if (type !== VTK_TYPES[vertices.length]) {
      throw new InputError(
        `cell ${i + 1} has VTK type ${type} and ${vertices.length} points: it is no line, triangle or quad`,
      );
    }
    found.add([...vertices], tags?.[i] ?? 0);
  });
  found.vertexAttributes.push(...within('PointData'));
  found.fields.push(...within('CellData').filter(({ name }) => name !== 'tag'));
  return found.finish();
}
