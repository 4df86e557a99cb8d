import { InputError } from '../../errors.js';
import type { Attribute } from '../../mesh/attributes.js';
import type { WriteOptions } from '../options.js';
import { listed } from '../scan/columns.js';
import { GmfReader, GmfWriter, type Keyword } from './gmf.js';

/** The fields of a Medit .sol: scalars, vectors, and symmetric tensors in the order m11 m12 m22. */
export interface Solution {
  vertexAttributes: Attribute[];
  /** Over the triangles and then the quads. */
  cellAttributes: Attribute[];
  lineAttributes?: Attribute[];
}

const ELEMENTS: Partial<Record<Keyword, string>> = {
  SolAtVertices: 'vertex',
  SolAtEdges: 'line',
  SolAtTriangles: 'cell',
  SolAtQuadrilaterals: 'quad',
};

/** The components of field types 1 to 4. */
const widths = (dimension: number) => [1, dimension, (dimension * (dimension + 1)) / 2, dimension ** 2];

/** Reads a Medit .sol or .solb. The format has no names: a lone field is called `name`, several `name_1`, `name_2`… */
export function readSol(bytes: Uint8Array, name = 'field'): Solution {
  return readSolFile(bytes, name).solution;
}

/** Like `readSol`, with the dimension that the file states, and how many rows are those of quads. */
export function readSolFile(bytes: Uint8Array, name: string): { solution: Solution; dimension: 2 | 3; quads: number } {
  const file = new GmfReader(bytes);
  const blocks: Record<string, Attribute[]> = { vertex: [], line: [], cell: [], quad: [] };
  file.forEachKeyword((keyword) => {
    const element = ELEMENTS[keyword];
    if (element) blocks[element] = blocks[element].concat(readBlock(file, element));
    return element !== undefined;
  });
  const { vertex, line, cell, quad } = blocks;
  const cells = cell.length > 0 && quad.length > 0 ? joined(cell, quad) : [...cell, ...quad];
  const fields = [...vertex, ...cells, ...line];
  if (fields.length === 0) throw new InputError('there is no field on vertices, edges, triangles or quadrilaterals');
  for (const [i, field] of fields.entries()) field.name = fields.length > 1 ? `${name}_${i + 1}` : name;
  const solution = {
    vertexAttributes: vertex,
    cellAttributes: cells,
    ...(line.length > 0 && { lineAttributes: line }),
  };
  return { solution, dimension: file.dimension, quads: quad.length && quad[0].values.length / quad[0].components };
}

function joined(onTriangles: Attribute[], onQuads: Attribute[]): Attribute[] {
  const layout = (fields: Attribute[]) => fields.map(({ components }) => components).join();
  if (layout(onTriangles) !== layout(onQuads))
    throw new InputError('its triangles and quadrilaterals have different fields');
  return onTriangles.map((field, i) => {
    const values = new Float64Array(field.values.length + onQuads[i].values.length);
    values.set(field.values);
    values.set(onQuads[i].values, field.values.length);
    return { ...field, values };
  });
}

function readBlock({ source, real, whole, dimension }: GmfReader, element: string): Attribute[] {
  const rows = source.count(whole, 0);
  const sizes = Array.from(
    source.array('i32', source.count()),
    (type) => widths(dimension)[type - 1] ?? source.fail(`a field's type must be 1, 2, 3 or 4, not ${type}`),
  );
  if (rows === 0 || sizes.length === 0) return [];
  source.fitting(
    rows,
    sizes.reduce((sum, size) => sum + size),
  );
  const fields = sizes.map((components) => ({ name: '', components, values: new Float64Array(rows * components) }));
  for (let i = 0; i < rows; i++) {
    for (const { components, values } of fields) {
      for (let k = 0; k < components; k++) {
        if (!source.binary && source.accept('end')) source.fail(`the values end at ${element} ${i + 1} of ${rows}`);
        const value = source.value(real);
        if (!Number.isFinite(value)) source.fail(`${element} ${i + 1} has "${value}", not a finite number`);
        values[i * components + k] = value;
      }
    }
  }
  return fields;
}

/**
 * Writes a Medit .sol or .solb. A field that is no scalar, vector or symmetric tensor goes as that many scalars.
 * The last `quads` rows of the cell fields are those of quads.
 */
export function writeSol(
  { vertexAttributes = [], cellAttributes = [], lineAttributes = [] }: Partial<Solution>,
  dimension: 2 | 3 = 2,
  { quads = 0, ...options }: WriteOptions & { quads?: number } = {},
): Uint8Array {
  const out = new GmfWriter(dimension, options);
  const writeBlock = (keyword: Keyword, fields: Attribute[], range = (rows: number) => [0, rows]) => {
    if (fields.length === 0) return;
    const rows = fields[0].values.length / fields[0].components;
    const misfit = fields.find(({ components, values }) => values.length !== rows * components);
    if (misfit) throw new InputError(`fields "${fields[0].name}" and "${misfit.name}" differ in length`);
    const [from, to] = range(rows);

    const types = fields.flatMap(
      ({ components: n }) => widths(dimension).slice(0, 3).indexOf(n) + 1 || Array(n).fill(1),
    );
    const columns = fields.map(({ components, values }) =>
      listed('f64', values.subarray(from * components), components),
    );
    out.list(keyword, to - from, columns, types);
  };
  writeBlock('SolAtVertices', vertexAttributes);
  writeBlock('SolAtTriangles', cellAttributes, (rows) => [0, rows - quads]);
  writeBlock('SolAtQuadrilaterals', cellAttributes, (rows) => [rows - quads, rows]);
  writeBlock('SolAtEdges', lineAttributes);
  out.end();
  return out.bytes();
}
