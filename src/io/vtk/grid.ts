// What the legacy and XML formats of VTK share: cell types, and the arrays that stand for tags and their names.

import { addTo } from '../../lists.js';
import { type Attribute, type FieldKind, kindOf, withComponents } from '../../mesh/attributes.js';
import type { MeshData } from '../../mesh/data.js';
import { mapShapes, mirrorCell, sixVolumes, volumeBlocks } from '../../mesh/volume-cells.js';
import { CORNERS, type Collector, type Shape } from '../cells/collector.js';
import {
  type ElementBlock,
  elementBlocks,
  elementFields,
  elementGroups,
  pointColumns,
  pointElements,
} from '../cells/elements.js';
import { customaryKind, kindToNote } from '../cells/kinds.js';
import { VTK_ORDER } from '../cells/node-orders.js';
import { type Column, constant, counted, listed } from '../scan/columns.js';
import { asDoubles, type Numbers } from '../scan/number-types.js';
import { shown } from '../scan/text.js';

/** The type of a polygon of few corners. */
const SMALL_POLYGONS = [0, 1, 3, 5];

/** The cell types of any size. */
export const [POLY_VERTEX, POLY_LINE, STRIP, POLYGON] = [2, 4, 6, 7];

/** For each shape, its types: first order first. All list their corners first. */
const SHAPES: [Shape, number[]][] = [
  ['points', [1]],
  ['lines', [3, 21, 35, 68, 75]],
  ['triangles', [5, 22, 34, 69, 76]],
  ['quads', [9, 8, 23, 28, 30, 70, 77]],
  ['tetrahedra', [10, 24, 71, 78]],
  ['hexahedra', [12, 11, 25, 29, 33, 72, 79]],
  ['prisms', [13, 26, 31, 32, 73, 80]],
  ['pyramids', [14, 27, 37, 74, 81]],
];
export const SHAPE_OF = new Map(SHAPES.flatMap(([shape, types]) => types.map((type) => [type, shape] as const)));
const [PIXEL, VOXEL, POLYHEDRON] = [8, 11, 42];

/** VTK lists a tensor as xx yy zz xy yz xz. These pick its components from ours, and ours from its. */
const [TO_VTK, FROM_VTK] = [
  [0, 2, 5, 1, 4, 3],
  [0, 3, 1, 5, 4, 2],
];

/** The types of the second order, by the count of nodes. Only an edge has three. */
const CURVED_TYPES: Record<number, number> = {
  3: 21,
  6: 22,
  8: 23,
  9: 28,
  10: 24,
  13: 27,
  15: 26,
  18: 32,
  20: 25,
  27: 29,
};
/** Those, and Lagrange's, whose nodes of the second order stand alike but for a hexahedron's. Bézier cells have none. */
const INTERPOLATING = new Set([...Object.values(CURVED_TYPES), 68, 69, 70, 71]);

/** The elements of a mesh with their VTK type, and their nodes in VTK's order, in which a straight prism is mirrored. */
export function vtkBlocks(data: MeshData): (ElementBlock & { type: number })[] {
  return elementBlocks(data, VTK_ORDER).map((block) => {
    const { shape, count, width } = block;
    if (width > CORNERS[shape]) return { ...block, type: CURVED_TYPES[width] };
    const vertices = shape === 'prisms' ? block.vertices.slice() : block.vertices;
    if (shape === 'prisms') for (let row = 0; row < count; row++) mirrorCell(shape, vertices, row);
    return { ...block, vertices, type: SHAPES.find(([one]) => one === shape)?.[1][0] as number };
  });
}

/** Programs differ on which way round VTK's prism goes, so the prisms of a file are taken as most of them are valid. */
export function turnPrisms(found: Collector): void {
  const [block] = volumeBlocks({ ...mapShapes(() => new Int32Array(0)), prisms: found.verticesOf('prisms') });
  if (!block) return;
  const xyz = found.coords.values;
  let votes = 0;
  for (let row = 0; row < block.count; row++) votes += Math.sign(sixVolumes(xyz, block, row));
  if (votes <= 0) for (let row = 0; row < block.count; row++) mirrorCell('prisms', block.vertices, row);
}

/** The cell arrays that give tags and regions: ours, and those of meshio, Gmsh, FreeFEM and OpenGeoSys. */
const LABEL_ARRAYS = ['tag', 'gmsh:physical', 'medit:ref', 'CellEntityIds', 'Label', 'MaterialIDs'];

/** The field data with the bytes of the coordinate system's text. meshio reads no arrays of strings. */
export const CRS_ARRAY = 'coordinate_system';

/** Cells as VTK lists them: cell i ends at `ends[i]` in `connectivity`. */
export interface VtkCells {
  connectivity: Numbers;
  ends: Numbers;
  types: Numbers;
}

/** Adds cells whose points count from `firstVertex`. Each takes one place, also if it is cut into parts. */
export function addCells(found: Collector, cells: VtkCells, firstVertex: number, fail: (cause: string) => never): void {
  const { connectivity, ends, types } = cells;
  const pointCount = found.vertexCount - firstVertex;
  if (ends.length !== types.length) fail(`there are ${ends.length} cells, but ${types.length} cell types`);
  const vertexAt = (at: number, cell: number) => {
    const v = connectivity[at];
    if (v >>> 0 === v && v < pointCount) return v + firstVertex;
    return fail(`cell ${cell + 1} uses point ${v}, but the points are 0 to ${pointCount - 1}`);
  };
  for (let cell = 0, start = 0; cell < types.length; ) {
    const type = types[cell];
    const size = ends[cell] - start;
    if (!(Number.isInteger(size) && size >= 0 && ends[cell] <= connectivity.length))
      fail(`cell ${cell + 1} has a wrong offset`);
    const shape = SHAPE_OF.get(type === POLYGON && size < 4 ? SMALL_POLYGONS[size] : type);
    if (shape) {
      const corners = CORNERS[shape];
      if (size < corners) fail(`cell ${cell + 1} has VTK type ${type}, but ${size} points`);
      if (size > corners) found.isHighOrder = true;
      const count = runLength(cells, cell, size);
      if (start + count * size > connectivity.length) fail(`cell ${cell + count} has a wrong offset`);
      const own = size === corners && firstVertex === 0 && type !== PIXEL && type !== VOXEL;
      const stretch = connectivity.subarray(start, start + count * size);
      if (own && count > 64 && stretch instanceof Int32Array && areBelow(stretch, pointCount)) {
        found.addBlock(shape, count, stretch);
        cell += count;
        start += count * size;
        continue;
      }
      for (let i = 0; i < count && size > corners && found.wantsMidNodes && INTERPOLATING.has(type); i++) {
        const nodes = Array.from({ length: size }, (_, k) => vertexAt(start + i * size + k, cell + i));
        found.addMidNodes(shape, nodes, VTK_ORDER);
      }
      const { vertices } = found.addBlock(shape, count);
      // Pixels and voxels list their corners row by row.
      const swap = type === PIXEL || type === VOXEL ? 1 : 0;
      for (let i = 0; i < count; i++, cell++, start += size)
        for (let k = 0; k < corners; k++) vertices[i * corners + k] = vertexAt(start + (k ^ (swap & (k >> 1))), cell);
      continue;
    }
    const points = Array.from({ length: size }, (_, k) => vertexAt(start + k, cell));
    if (type === POLYGON) found.addPolygon(points, { fail });
    else if (type === POLY_LINE || type === STRIP || type === POLY_VERTEX || type === 0) addChain(found, type, points);
    else
      fail(`cell ${cell + 1} has VTK type ${type}${type === POLYHEDRON ? ', a polyhedron' : ''}, which cannot be read`);
    start = ends[cell++];
  }
}

/** How many cells from `first` on have its type and size. */
function runLength({ types, ends }: VtkCells, first: number, size: number): number {
  const type = types[first];
  let cell = first + 1;
  for (let end = ends[first] + size; cell < types.length && types[cell] === type && ends[cell] === end; end += size)
    cell++;
  return cell - first;
}

function areBelow(indices: Int32Array, count: number): boolean {
  for (let i = 0; i < indices.length; i++) if (indices[i] >>> 0 >= count) return false;
  return true;
}

function addChain(found: Collector, type: number, points: number[]): void {
  const place = found.count++;
  for (let k = 1; k < points.length; k++) {
    if (type === POLY_LINE) found.add('lines', [points[k - 1], points[k]], 0, place);
    if (type !== STRIP || k < 2) continue;
    const corners = [points[k - 2 + (k % 2)], points[k - 1 - (k % 2)], points[k]];
    if (new Set(corners).size === 3) found.add('triangles', corners, 0, place);
  }
}

/** An array as it was read. */
export interface VtkArray {
  name: string;
  components: number;
  values: Numbers;
  /** Whether the file stores whole numbers. */
  isInteger?: boolean;
  /** As the file notes it. */
  kind?: FieldKind;
}

/** The arrays of a file by what they belong to. */
export type VtkArrays = Record<'points' | 'cells' | 'whole', VtkArray[]>;

/** Makes the mesh, with its labels, names and fields from the arrays. */
export function finishGrid(found: Collector, arrays: VtkArrays, fail: (cause: string) => never): MeshData {
  for (const [list, rows] of [
    ['points', found.vertexCount],
    ['cells', found.count],
  ] as const) {
    const misfit = arrays[list].find(({ components, values }) => values.length !== rows * components);
    if (misfit) fail(`the array ${shown(misfit.name)} does not have a value for each of the ${rows} ${list}`);
  }
  const isWhole = ({ values }: VtkArray) =>
    values instanceof Int32Array || values.every((value) => value === (value | 0));
  const labels = LABEL_ARRAYS.map((name) => arrays.cells.find((array) => array.name === name)).find(
    (array) => array?.components === 1 && isWhole(array),
  );
  if (labels) found.relabel(labels.values);
  for (const array of arrays.points) found.vertexAttributes.push(fieldOf(array));
  for (const array of arrays.cells) if (array !== labels) found.fields.push(fieldOf(array));
  for (const { name, values } of arrays.whole.filter((array) => array.components === 2 && isWhole(array)))
    for (let i = 0; i < values.length; i += 2) found.namesOf(values[i + 1])?.set(values[i], name);
  const crs = arrays.whole.find(({ name, components }) => name === CRS_ARRAY && components === 1);
  found.crs = crs && new TextDecoder().decode(Uint8Array.from(crs.values));
  turnPrisms(found);
  return found.finish();
}

/** Whole numbers are labels, but for the bytes of a colour. */
function guessKind(array: Omit<VtkArray, 'values'>): FieldKind | undefined {
  return array.isInteger && array.components === 1 ? 'label' : customaryKind(array);
}

function fieldOf(array: VtkArray): Attribute {
  const { name, components, kind = guessKind(array) } = array;
  const field = { name, components, values: asDoubles(array.values), ...(kind && { kind }) };
  return kind === 'tensor' && components === 6 ? withComponents(field, FROM_VTK) : field;
}

/** An array to write, as stretches of rows. */
export interface GridArray {
  name: string;
  type: 'f64' | 'i32' | 'u8' | 'u64';
  components: number;
  parts: [rows: number, columns: Column[]][];
  /** The kind of a field that a reader would take for another. */
  kind?: FieldKind;
}

/** The arrays of a mesh. Under `FieldData` each name has pairs of a tag and a dimension. */
export function gridOf(data: MeshData, prepare = (fields: Attribute[]) => fields) {
  const tagged = pointElements(data);
  const blocks = [...vtkBlocks(data), { ...tagged.block, type: 1 }];
  const ofElements = (
    name: string,
    type: 'i32' | 'u8',
    column: (block: (typeof blocks)[0], b: number) => Column,
  ): GridArray => ({
    name,
    type,
    components: 1,
    parts: blocks.map((block, b) => [block.count, [column(block, b)]]),
  });
  const ofValues = (name: string, components: number, values: Float64Array | Int32Array): GridArray => {
    const type = values instanceof Int32Array ? 'i32' : 'f64';
    return { name, type, components, parts: [[values.length / components, [listed(type, values, components)]]] };
  };
  const names = new Map<string, number[]>();
  for (const [d, { names: named }] of [tagged, ...elementGroups(data)].entries())
    for (const [label, name] of named) for (const number of [label, d]) addTo(names, name, number);
  const ofField = (field: Attribute): GridArray => {
    const isTensor = field.components === 6 && kindOf(field, data.dimension) === 'tensor';
    const { name, components, values } = isTensor ? withComponents(field, TO_VTK) : field;
    const isInteger = field.kind === 'label' && values.every((value) => value === (value | 0));
    const kind = kindToNote(field, data.dimension, guessKind({ name, components, isInteger }));
    return { ...ofValues(name, components, isInteger ? new Int32Array(values) : values), kind };
  };
  const starts = blocks.map((_, b) => blocks.slice(0, b).reduce((sum, { vertices }) => sum + vertices.length, 0));
  const points: GridArray = {
    name: 'Points',
    type: 'f64',
    components: 3,
    parts: [[data.coords.length / data.dimension, pointColumns(data)]],
  };
  const arrays = {
    FieldData: [
      ...[...names].map(([name, pairs]) => ofValues(name, 2, Int32Array.from(pairs))),
      ...(data.crs ? [ofValues(CRS_ARRAY, 1, Int32Array.from(new TextEncoder().encode(data.crs)))] : []),
    ],
    Points: [points],
    Cells: [
      ofElements('connectivity', 'i32', ({ vertices, width }) => listed('i32', vertices, width)),
      ofElements('offsets', 'i32', ({ width }, b) => counted('i32', starts[b] + width, width)),
      ofElements('types', 'u8', ({ type }) => constant('u8', type)),
    ],
    PointData: prepare(tagged.fields).map(ofField),
    CellData: [
      ofElements('tag', 'i32', ({ labels }) => listed('i32', labels)),
      ...prepare(elementFields(data, tagged.block.count)).map((field) =>
        ofField(field.name === 'tag' ? { ...field, name: 'tag_field' } : field),
      ),
    ],
  };
  return { arrays, blocks };
}

/** The number of rows of an array. */
export const rowsOf = ({ parts }: GridArray) => parts.reduce((sum, [rows]) => sum + rows, 0);
