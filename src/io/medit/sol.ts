import { InputError } from '../../errors.js';
import { type Attribute, kindOf, withComponents } from '../../mesh/attributes.js';
import type { MeshData } from '../../mesh/data.js';
import { mapShapes, SHAPE_NAMES, VOLUME_SHAPES, type VolumeShape } from '../../mesh/volume-cells.js';
import type { WriteOptions } from '../options.js';
import { listed, stored } from '../scan/columns.js';
import { doubles } from '../scan/growing.js';
import type { FileBytes } from '../scan/paged-file.js';
import { GmfReader, GmfWriter, type Keyword } from './gmf.js';

/** The fields of a Medit .sol: scalars, vectors, and symmetric tensors in the order m11 m12 m22 m13 m23 m33. */
export interface Solution {
  vertexAttributes: Attribute[];
  /** Over the triangles and then the quads. */
  cellAttributes: Attribute[];
  lineAttributes?: Attribute[];
  /** Over the tetrahedra, pyramids, prisms and hexahedra. */
  volumeAttributes?: Attribute[];
}

/** How many rows of the cell fields are those of quads, and of the volume fields those of each shape but the first. */
export type SolShapes = Partial<Record<'quads' | VolumeShape, number>>;

/** The `SolShapes` of a mesh. */
export function solShapes({ quads, volume }: MeshData): SolShapes {
  return {
    quads: quads.length / 4,
    ...(volume && mapShapes((shape) => volume[shape].length / VOLUME_SHAPES[shape].corners)),
  };
}

const SOLIDS = {
  tetrahedra: 'SolAtTetrahedra',
  pyramids: 'SolAtPyramids',
  prisms: 'SolAtPrisms',
  hexahedra: 'SolAtHexahedra',
} as const;

const ELEMENTS: Partial<Record<Keyword, string>> = {
  SolAtVertices: 'vertex',
  SolAtEdges: 'line',
  SolAtTriangles: 'cell',
  SolAtQuadrilaterals: 'quad',
  ...Object.fromEntries(SHAPE_NAMES.map((shape) => [SOLIDS[shape], VOLUME_SHAPES[shape].one])),
};

/** The components of field types 1 to 4. */
const widths = (dimension: number) => [1, dimension, (dimension * (dimension + 1)) / 2, dimension ** 2];

/** A flat mesh in space is read as a planar one, so a vector in space must say what it is. */
function kindOfWidth(components: number, dimension: number): Pick<Attribute, 'kind'> {
  if (components === dimension ** 2) return { kind: 'matrix' };
  return dimension === 2 || components === 1 ? {} : { kind: components === 3 ? 'vector' : 'tensor' };
}

const TYPES = { label: 1, scalar: 1, vector: 2, tensor: 3, matrix: 4 };
/** The components in the plane among those in space, and the reverse. */
const IN_PLANE: Record<number, number[]> = { 2: [0, 1], 3: [0, 1, 2], 4: [0, 1, 3, 4] };
const IN_SPACE: Record<number, number[]> = {
  2: [0, 1, -1],
  3: [0, 1, 2, -1, -1, -1],
  4: [0, 1, -1, 2, 3, -1, -1, -1, -1],
};

/** A field of a planar mesh or a mesh in space, as a .sol of this dimension holds it; or nothing if it cannot. */
function fitted(given: Attribute, dimension: number): { field: Attribute; type: number } | undefined {
  const { components: n, values } = given;
  const isSymmetric = () =>
    values.every((x, i) => Object.is(x, values[i - (i % 9) + 3 * (i % 3) + Math.floor((i % 9) / 3)]));
  if (!given.kind && n === 9 && isSymmetric())
    return fitted({ ...withComponents(given, [0, 1, 4, 2, 5, 8]), kind: 'tensor' }, dimension);
  const type = TYPES[!given.kind && n === 6 && dimension === 3 ? 'tensor' : kindOf(given, dimension)];
  if (n === widths(dimension)[type - 1]) return { field: given, type };
  if (type === 1 || n !== widths(5 - dimension)[type - 1]) return undefined;
  if (dimension === 3) return { field: withComponents(given, IN_SPACE[type]), type };
  const isFlat = values.every((x, i) => !x || IN_PLANE[type].includes(i % n));
  return isFlat ? { field: withComponents(given, IN_PLANE[type]), type } : undefined;
}

/** Whether a field of a planar mesh is a vector, tensor or matrix that only a .sol in space can hold. */
export function needsSpace(field: Attribute): boolean {
  return !fitted(field, 2) && field.components > 2 && kindOf(field, 2) !== 'scalar' && fitted(field, 3) !== undefined;
}

/** Reads a Medit .sol or .solb. The format has no names: a lone field is called `name`, several `name_1`, `name_2`… */
export function readSol(bytes: FileBytes, name = 'field'): Solution {
  return readSolFile(bytes, name).solution;
}

/** Like `readSol`, with the dimension that the file states, and the rows of each shape. */
export function readSolFile(
  bytes: FileBytes,
  name: string,
  mayLackValues = false,
): { solution: Solution; dimension: 2 | 3; shapes: SolShapes } {
  const file = new GmfReader(bytes);
  const blocks = new Map<Keyword, Attribute[]>();
  const at = (keyword: Keyword) => blocks.get(keyword) ?? [];
  file.forEachKeyword((keyword) => {
    const element = ELEMENTS[keyword];
    if (element) blocks.set(keyword, at(keyword).concat(readBlock(file, element, mayLackValues)));
    return element !== undefined;
  });
  const [vertex, line] = [at('SolAtVertices'), at('SolAtEdges')];
  const cells = joined([at('SolAtTriangles'), at('SolAtQuadrilaterals')], 'triangles and quadrilaterals');
  const solids = joined(Object.values(SOLIDS).map(at), 'shapes of volume cells');
  const fields = [...vertex, ...cells, ...line, ...solids];
  if (fields.length === 0) throw new InputError('there is no field on vertices, edges, faces or cells');
  for (const [i, field] of fields.entries()) field.name = fields.length > 1 ? `${name}_${i + 1}` : name;
  const solution = {
    vertexAttributes: vertex,
    cellAttributes: cells,
    ...(line.length > 0 && { lineAttributes: line }),
    ...(solids.length > 0 && { volumeAttributes: solids }),
  };
  const rows = ([first]: Attribute[]) => (first ? first.values.length / first.components : 0);
  const shapes = { quads: rows(at('SolAtQuadrilaterals')), ...mapShapes((shape) => rows(at(SOLIDS[shape]))) };
  return { solution, dimension: file.dimension, shapes };
}

function joined(byShape: Attribute[][], shapes: string): Attribute[] {
  const [first = [], ...rest] = byShape.filter((fields) => fields.length > 0);
  if (rest.length === 0) return first;
  const layout = (fields: Attribute[]) => fields.map(({ components }) => components).join();
  if (rest.some((fields) => layout(fields) !== layout(first)))
    throw new InputError(`its ${shapes} have different fields`);
  return first.map((field, i) => {
    const all = doubles();
    for (const fields of [first, ...rest]) all.append(fields[i].values);
    return { ...field, values: all.values };
  });
}

function readBlock(
  { source, real, whole, dimension }: GmfReader,
  element: string,
  mayLackValues: boolean,
): Attribute[] {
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
  const fields = sizes.map(
    (components): Attribute => ({
      name: '',
      components,
      values: new Float64Array(rows * components),
      ...kindOfWidth(components, dimension),
    }),
  );
  const targets = fields.map(({ components, values }) => stored(real, values, components));
  source.rows(rows, targets, (i) => {
    for (const { components, values } of fields) {
      for (let k = 0; k < components; k++) {
        if (!source.binary && source.accept('end')) source.fail(`the values end at ${element} ${i + 1} of ${rows}`);
        const value = source.value(real);
        if (!Number.isFinite(value) && !(mayLackValues && Number.isNaN(value)))
          source.fail(`${element} ${i + 1} has "${value}", not a finite number`);
        values[i * components + k] = value;
      }
    }
  });
  return fields;
}

/** Writes a Medit .sol or .solb. A field that is no scalar, vector, tensor or matrix of that dimension goes as that many scalars. */
export function writeSol(
  { vertexAttributes = [], cellAttributes = [], lineAttributes = [], volumeAttributes = [] }: Partial<Solution>,
  dimension: 2 | 3 = 2,
  { quads = 0, ...options }: WriteOptions & SolShapes = {},
): Uint8Array {
  const out = new GmfWriter(dimension, options);
  const writeBlock = (keyword: Keyword, fields: Attribute[], range = (rows: number) => [0, rows]) => {
    if (fields.length === 0) return;
    const rows = fields[0].values.length / fields[0].components;
    const misfit = fields.find(({ components, values }) => values.length !== rows * components);
    if (misfit) throw new InputError(`fields "${fields[0].name}" and "${misfit.name}" differ in length`);
    const [from, to] = range(rows);

    const fits = fields.map((field) => fitted(field, dimension));
    const types = fits.flatMap((fit, i) => fit?.type ?? Array(fields[i].components).fill(1));
    const columns = fits
      .map((fit, i) => fit?.field ?? fields[i])
      .map(({ components, values }) => listed('f64', values.subarray(from * components), components));
    out.list(keyword, to - from, columns, types);
  };
  writeBlock('SolAtVertices', vertexAttributes);
  writeBlock('SolAtTriangles', cellAttributes, (rows) => [0, rows - quads]);
  writeBlock('SolAtQuadrilaterals', cellAttributes, (rows) => [rows - quads, rows]);
  writeBlock('SolAtEdges', lineAttributes);
  let after = SHAPE_NAMES.slice(1).reduce((sum, shape) => sum + (options[shape] ?? 0), 0);
  writeBlock(SOLIDS.tetrahedra, volumeAttributes, (rows) => [0, rows - after]);
  for (const shape of SHAPE_NAMES.slice(1)) {
    const count = options[shape] ?? 0;
    writeBlock(SOLIDS[shape], volumeAttributes, (rows) => [rows - after, rows - after + count]);
    after -= count;
  }
  out.end();
  return out.bytes();
}
