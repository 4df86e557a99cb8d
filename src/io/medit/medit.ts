import type { Attribute } from '../../mesh/attributes.js';
import { type MeshData, meshData } from '../../mesh/data.js';
import { boundaryOf } from '../../mesh/volume-boundary.js';
import { CORNERS, Collector, type Shape } from '../cells/collector.js';
import { elementBlocks } from '../cells/elements.js';
import { nameComments, readNameComments } from '../cells/name-comments.js';
import type { ReadOptions, WriteOptions } from '../options.js';
import { constant, indexed, listed, skipped, stored } from '../scan/columns.js';
import type { Scanner } from '../scan/scanner.js';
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
  { keyword: 'Corners', list: 'vertexAttributes', name: 'corner' },
  { keyword: 'RequiredVertices', list: 'vertexAttributes', name: 'required' },
  { keyword: 'RequiredEdges', list: 'lineAttributes', name: 'required' },
  { keyword: 'Ridges', list: 'lineAttributes', name: 'ridge' },
] as const;

/** Whether an attribute is one that a .mesh holds as a list of marked elements. */
export function isMark({ name, components }: Attribute): boolean {
  return components === 1 && MARKS.some((mark) => mark.name === name);
}

/** Writes a Medit .mesh or .meshb. Tags and regions are its references; of fields it holds only `MARKS`. */
export function writeMedit(data: MeshData, options: WriteOptions = {}): Uint8Array {
  const { dimension, coords } = data;
  const out = new GmfWriter(dimension, options);
  out.list('Vertices', coords.length / dimension, [listed('f64', coords, dimension), constant('i32', 0)]);
  for (const { shape, width, vertices, labels, count } of elementBlocks(data)) {
    const keyword = (Object.keys(ELEMENTS) as Keyword[]).find((key) => ELEMENTS[key]?.[0] === shape) as Keyword;
    out.list(keyword, count, [listed('i32', vertices, width, 1), listed('i32', labels)]);
  }
  for (const { keyword, list, name } of MARKS) {
    const marks = data[list].find((field) => field.name === name && field.components === 1)?.values ?? [];
    const marked = Int32Array.from(marks, (mark, i) => (mark === 1 ? i + 1 : 0)).filter(Boolean);
    out.list(keyword, marked.length, [listed('i32', marked)]);
  }
  out.end();
  const names = nameComments(data);
  out.text(out.binary && names ? `\n${names}` : names);
  return out.bytes();
}

/** Reads a Medit .mesh or .meshb. Other keywords than vertices, elements and their marks are passed over. */
export function readMedit(bytes: Uint8Array, options: ReadOptions = {}): MeshData {
  const file = new GmfReader(bytes);
  const { source, whole } = file;
  const found = new Collector({ ...options, boundary: false });
  const marked = new Map<Keyword, { at: number; numbers: Iterable<number> }>();
  let lineCount = 0;
  let areIndicesChecked = true;
  file.forEachKeyword((keyword) => {
    const element = ELEMENTS[keyword];
    if (keyword === 'Vertices') readVertices(file, found, options);
    else if (element) {
      areIndicesChecked &&= found.vertexCount > 0;
      const count = readElements(file, found, ...element);
      if (element[0] === 'lines') lineCount += count;
    } else if (MARKS.some((mark) => mark.keyword === keyword)) {
      marked.set(keyword, { at: source.at, numbers: source.array(whole, source.count(whole)) });
    } else {
      if (/^(SolAt|Required)/.test(keyword)) options.onLeftOut?.(keyword);
      return false;
    }
    return true;
  });
  readNameComments(source.bytes.subarray(source.at), found);
  const lineMarks: Attribute[] = [];
  for (const { keyword, list, name } of MARKS) {
    const { at = 0, numbers = [] } = marked.get(keyword) ?? {};
    const values = new Float64Array(at === 0 ? 0 : list === 'lineAttributes' ? lineCount : found.vertexCount);
    source.at = at;
    for (const number of numbers) {
      // Mmg fills the rest of a list with zeros.
      if (number === 0) continue;
      if (values[number - 1] === undefined) source.fail(`${keyword} lists ${number}, not one of 1 to ${values.length}`);
      values[number - 1] = 1;
    }
    if (values.includes(1))
      (list === 'lineAttributes' ? lineMarks : found.vertexAttributes).push({ name, components: 1, values });
  }
  const data = { ...found.finish(), lineAttributes: lineMarks };
  const checked = areIndicesChecked ? data : meshData(data);
  return options.boundary ? boundaryOf(checked) : checked;
}

function readVertices({ source, real, whole, dimension }: GmfReader, found: Collector, options: ReadOptions): void {
  if (found.vertexCount > 0) source.fail('there is a second list of Vertices');
  const count = source.count(whole, dimension + 1);
  found.dimension = dimension;
  const coords = found.coords.extend(dimension * count);
  const references = new Int32Array(count);
  source.rows(count, [stored(real, coords, dimension), options.onLeftOut ? stored(whole, references) : skipped(whole)]);
  if (options.onLeftOut && references.some(Boolean)) options.onLeftOut('references of vertices');
}

function readElements({ source, whole }: GmfReader, found: Collector, shape: Shape, stated: number): number {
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
  return count;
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
