import { type Attribute, POINT, vertexMark } from '../../mesh/attributes.js';
import { type MeshData, meshData } from '../../mesh/data.js';
import { asData, type MeshInput } from '../../mesh/input.js';
import { boundaryOf } from '../../mesh/volume-boundary.js';
import { CORNERS, Collector, type Shape } from '../cells/collector.js';
import { elementBlocks, vertexReferences } from '../cells/elements.js';
import { nameComments, readNameComments } from '../cells/name-comments.js';
import type { ReadOptions, WriteOptions } from '../options.js';
import { indexed, listed, skipped, stored } from '../scan/columns.js';
import type { FileBytes } from '../scan/paged-file.js';
import type { Scanner } from '../scan/scanner.js';
import { shown } from '../scan/text.js';
import { GmfReader, GmfWriter, type Keyword } from './gmf.js';

/** The first keyword of each shape is that of first order. */
const ELEMENTS: Partial<Record<Keyword, [shape: Shape, nodes: number]>> = {
  Edges: ['lines', 2],
  EdgesP2: ['lines', 3],
  Triangles: ['triangles', 3],
  TrianglesP2: ['triangles', 6],
  Quadrilaterals: ['quads', 4],
  QuadrilateralsQ2: ['quads', 9],
  Tetrahedra: ['tetrahedra', 4],
  TetrahedraP2: ['tetrahedra', 10],
  Pyramids: ['pyramids', 5],
  Prisms: ['prisms', 6],
  Hexahedra: ['hexahedra', 8],
  HexahedraQ2: ['hexahedra', 27],
};

/** Lists of marked elements, and the 0/1 attributes that stand for them. */
const MARKS = [
  { keyword: 'Corners', shape: 'points', name: 'corner' },
  { keyword: 'RequiredVertices', shape: 'points', name: 'required' },
  { keyword: 'RequiredEdges', shape: 'lines', name: 'required' },
  { keyword: 'Ridges', shape: 'lines', name: 'ridge' },
  { keyword: 'RequiredTriangles', shape: 'triangles', name: 'required' },
  { keyword: 'RequiredQuadrilaterals', shape: 'quads', name: 'required' },
  { keyword: 'RequiredTetrahedra', shape: 'tetrahedra', name: 'required' },
] as const;

/** The attributes that hold the marks of a shape, how many rows they have, and which of those the shape's are. */
function placeOfMarks(data: MeshData, shape: (typeof MARKS)[number]['shape']) {
  const whole = (list: Attribute[], rows: number) => ({ list, rows, first: 0, count: rows });
  const { volume, triangles, quads } = data;
  if (shape === 'points') return whole(data.vertexAttributes, data.coords.length / data.dimension);
  if (shape === 'lines') return whole(data.lineAttributes, data.lineTags.length);
  if (shape === 'tetrahedra')
    return {
      ...whole(volume?.attributes ?? [], volume?.regions.length ?? 0),
      count: (volume?.tetrahedra.length ?? 0) / 4,
    };
  const [first, count] = shape === 'quads' ? [triangles.length / 3, quads.length / 4] : [0, triangles.length / 3];
  return { ...whole(data.cellAttributes, data.regions.length), first, count };
}

/** Writes a Medit .mesh or .meshb. Tags and regions are its references; a tagged point is a required vertex. */
export function writeMedit(input: MeshInput, options: WriteOptions = {}): Uint8Array {
  const data = asData(input);
  const { dimension, coords } = data;
  const out = new GmfWriter(dimension, options);
  out.list('Vertices', coords.length / dimension, [
    listed('f64', coords, dimension),
    listed('i32', vertexReferences(data)),
  ]);
  for (const { shape, width, vertices, labels, count } of elementBlocks(data)) {
    const keyword = (Object.keys(ELEMENTS) as Keyword[]).find((key) => ELEMENTS[key]?.[0] === shape) as Keyword;
    out.list(keyword, count, [listed('i32', vertices, width, 1), listed('i32', labels)]);
  }
  for (const { keyword, shape, name } of MARKS) {
    const { list, first, count } = placeOfMarks(data, shape);
    const marks = list.find((field) => field.name === name && field.components === 1)?.values;
    const points = keyword === 'RequiredVertices' ? vertexMark(list, POINT)?.values : undefined;
    const marked: number[] = [];
    for (let i = 0; (marks || points) && i < count; i++)
      if (marks?.[first + i] === 1 || points?.[i]) marked.push(i + 1);
    out.list(keyword, marked.length, [listed('i32', Int32Array.from(marked))]);
  }
  out.end();
  const names = nameComments(data);
  out.text(out.binary && names ? `\n${names}` : names);
  return out.bytes();
}

/** Reads a Medit .mesh or .meshb. Other keywords than vertices, elements and their marks are passed over. */
export function readMedit(bytes: FileBytes, options: ReadOptions = {}): MeshData {
  const file = new GmfReader(bytes);
  const { source, whole } = file;
  const found = new Collector({ ...options, boundary: false });
  const marked = new Map<Keyword, { at: number; numbers: Iterable<number> }>();
  let areIndicesChecked = true;
  file.forEachKeyword((keyword) => {
    const element = ELEMENTS[keyword];
    if (keyword === 'Vertices') readVertices(file, found);
    else if (element) {
      areIndicesChecked &&= found.vertexCount > 0;
      readElements(file, found, ...element);
    } else if (MARKS.some((mark) => mark.keyword === keyword)) {
      marked.set(keyword, { at: source.at, numbers: source.array(whole, source.count(whole)) });
    } else return false;
    return true;
  });
  readNameComments(source.rest(), found);
  if (file.passedOver.size > 0)
    options.onLeftOut?.(`keywords (${[...file.passedOver].slice(0, 8).map(shown).join(', ')})`);
  const marksOf = (keyword: Keyword, count: number) => {
    const { at = 0, numbers = [] } = marked.get(keyword) ?? {};
    source.at = at;
    // Mmg fills the rest of a list with zeros.
    const rows = [...numbers].filter(Boolean).map((number) => number - 1);
    const bad = rows.find((row) => !(row >= 0 && row < count && Number.isInteger(row)));
    return bad === undefined ? rows : source.fail(`${keyword} lists ${bad + 1}, not one of 1 to ${count}`);
  };
  const addMarks = (
    { keyword, name }: (typeof MARKS)[number],
    { list, rows, first, count }: ReturnType<typeof placeOfMarks>,
  ) => {
    const points = new Set(keyword === 'RequiredVertices' ? found.verticesOf('points') : []);
    const own = marksOf(keyword, count).filter((row) => !points.has(row));
    if (own.length === 0) return;
    if (!list.some((mark) => mark.name === name)) list.push({ name, components: 1, values: new Float64Array(rows) });
    const { values } = list.find((mark) => mark.name === name) as Attribute;
    for (const row of own) values[first + row] = 1;
  };
  // The vertices are marked first, since those of higher order are then dropped.
  const { vertexAttributes: list, vertexCount: rows } = found;
  for (const mark of MARKS) if (mark.shape === 'points') addMarks(mark, { list, rows, first: 0, count: rows });
  const data = found.finish();
  for (const mark of MARKS) if (mark.shape !== 'points') addMarks(mark, placeOfMarks(data, mark.shape));
  const checked = areIndicesChecked ? data : meshData(data);
  return options.boundary ? boundaryOf(checked) : checked;
}

function readVertices({ source, real, whole, dimension }: GmfReader, found: Collector): void {
  if (found.vertexCount > 0) source.fail('there is a second list of Vertices');
  const count = source.count(whole, dimension + 1);
  found.dimension = dimension;
  const coords = found.coords.extend(dimension * count);
  found.references = new Int32Array(count);
  source.rows(count, [stored(real, coords, dimension), stored(whole, found.references)]);
}

function readElements({ source, whole }: GmfReader, found: Collector, shape: Shape, stated: number): void {
  const count = source.count(whole, stated + 1);
  const nodes = source.binary || count === 0 ? stated : nodesInRow(source, stated, found.isHighOrder);
  const corners = CORNERS[shape];
  // The vertices may come later.
  const vertexCount = found.vertexCount || 2 ** 31 - 1;
  const { vertices, labels } = found.addBlock(shape, count);
  source.rows(count, [
    indexed(whole, vertices, corners, vertexCount, 1),
    skipped(whole, nodes - corners),
    stored(whole, labels),
  ]);
  if (count > 0 && nodes > corners) found.isHighOrder = true;
}

/** Gmsh lists elements of higher order under the plain keywords, with longer rows. */
function nodesInRow(source: Scanner, stated: number, mustBeHighOrder: boolean): number {
  source.peek();
  const { at } = source;
  let words = 0;
  for (; words < 64 && source.hasNumberOnLine(); words++) source.skipWord();
  source.at = at;
  // Otherwise the line holds several elements.
  const isOneRow = mustBeHighOrder || words % (stated + 1) !== 0;
  return words > stated + 1 && isOneRow && [3, 4, 6, 8, 9, 10, 20, 27].includes(words - 1) ? words - 1 : stated;
}
