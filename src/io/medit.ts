import type { MeshData } from '../mesh/data.js';
import { ElementCollector, elementBlocks } from './elements.js';
import { decodeText, row, TextWriter, Words } from './text.js';

const KEYWORDS = ['Edges', 'Triangles', 'Quadrilaterals'];

/** Writes an ASCII Medit .mesh. Tags and regions are its references; it holds no names or fields. */
export function writeMedit(data: MeshData): Uint8Array {
  const { dimension, coords } = data;
  const out = new TextWriter();
  out.line(`MeshVersionFormatted 2\n\nDimension ${dimension}\n\nVertices\n${coords.length / dimension}`);
  for (let v = 0; v < coords.length / dimension; v++) out.line(`${row(coords, dimension, v)} 0`);
  for (const { width, vertices, labels, first, count } of elementBlocks(data)) {
    if (count > 0) out.line(`\n${KEYWORDS[width - 2]}\n${count}`);
    for (let i = 0; i < count; i++) out.line(`${row(vertices, width, i, 1)} ${labels[first + i]}`);
  }
  out.line('\nEnd');
  return out.bytes();
}

/** Reads an ASCII Medit .mesh. Other keywords than vertices, edges and cells are passed over. */
export function readMedit(bytes: Uint8Array): MeshData {
  const words = new Words(decodeText(bytes));
  if (words.word() !== 'MeshVersionFormatted') words.fail('an ASCII Medit mesh starts with MeshVersionFormatted');
  const found = new ElementCollector();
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
    } else if (/^(Tetrahedra|Hexahedra|Prisms|Pyramids|TrianglesP2)$/.test(word) && words.count() > 0) {
      words.fail(`the mesh holds ${word}; only edges, triangles and quadrilaterals can be read`);
    }
  }
  return found.finish();
}
