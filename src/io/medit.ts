import { InputError } from '../errors.js';
import type { MeshData } from '../mesh/data.js';
import { ElementCollector, elementBlocks } from './elements.js';
import { decodeText, row, TextWriter, Words } from './text.js';

const KEYWORDS = ['Edges', 'Triangles', 'Quadrilaterals'];
/** Lists of marked elements, and the 0/1 attributes that stand for them. */
const MARKS = [
  { keyword: 'Corners', list: 'vertexAttributes', name: 'corner' },
  { keyword: 'RequiredVertices', list: 'vertexAttributes', name: 'required' },
  { keyword: 'RequiredEdges', list: 'lineAttributes', name: 'required' },
] as const;

/** Writes an ASCII Medit .mesh. Tags and regions are its references; of names and fields it holds only `MARKS`. */
export function writeMedit(data: MeshData): Uint8Array {
  const { dimension, coords } = data;
  const out = new TextWriter();
  out.line(`MeshVersionFormatted 2\n\nDimension ${dimension}\n\nVertices\n${coords.length / dimension}`);
  for (let v = 0; v < coords.length / dimension; v++) out.line(`${row(coords, dimension, v)} 0`);
  for (const { width, vertices, labels, first, count } of elementBlocks(data)) {
    if (count > 0) out.line(`\n${KEYWORDS[width - 2]}\n${count}`);
    for (let i = 0; i < count; i++) out.line(`${row(vertices, width, i, 1)} ${labels[first + i]}`);
  }
  for (const { keyword, list, name } of MARKS) {
    const marks = data[list].find((field) => field.name === name && field.components === 1)?.values ?? [];
    const marked = Array.from(marks).flatMap((mark, i) => (mark === 1 ? [i + 1] : []));
    if (marked.length > 0) out.line(`\n${keyword}\n${marked.length}\n${marked.join('\n')}`);
  }
  out.line('\nEnd');
  return out.bytes();
}

/** Reads an ASCII Medit .mesh. Other keywords than vertices, edges, cells and their marks are passed over. */
export function readMedit(bytes: Uint8Array): MeshData {
  const words = new Words(decodeText(bytes));
  if (words.word() !== 'MeshVersionFormatted') words.fail('an ASCII Medit mesh starts with MeshVersionFormatted');
  const found = new ElementCollector();
  const marked = new Map<string, number[]>();
  let dimension = 3;
  for (let word = words.next(); word !== undefined && word !== 'End'; word = words.next()) {
    const width = KEYWORDS.indexOf(word) + 2;
    if (word === 'Dimension') {
      dimension = words.number();
      if (dimension !== 2 && dimension !== 3) words.fail(`the dimension must be 2 or 3, not ${dimension}`);
    } else if (word === 'Vertices') {
      for (let left = words.count(); left > 0; left--) {
        found.xyz.push(words.number(), words.number(), dimension === 3 ? words.number() : 0);
        words.number();
      }
    } else if (width >= 2) {
      for (let left = words.count(); left > 0; left--)
        found.add(
          words.numbers(width).map((v) => v - 1),
          words.number(),
        );
    } else if (MARKS.some(({ keyword }) => keyword === word)) {
      marked.set(word, words.numbers(words.count()));
    } else if (/^(Tetrahedra|Hexahedra|Prisms|Pyramids|TrianglesP2)$/.test(word) && words.count() > 0) {
      words.fail(`the mesh holds ${word}; only edges, triangles and quadrilaterals can be read`);
    }
  }
  const data = found.finish();
  for (const { keyword, list, name } of MARKS) {
    const indices = marked.get(keyword) ?? [];
    if (indices.length === 0) continue;
    const values = new Float64Array(list === 'lineAttributes' ? data.lineTags.length : found.xyz.length / 3);
    for (const index of indices) {
      if (values[index - 1] === undefined)
        throw new InputError(`${keyword} lists ${index}, not one of 1 to ${values.length}`);
      values[index - 1] = 1;
    }
    data[list].push({ name, components: 1, values });
  }
  return data;
}
