import { InputError } from '../../errors.js';
import { type MeshData, splitQuads, withoutUnusedVertices } from '../../mesh/data.js';
import { asData, type MeshInput } from '../../mesh/input.js';
import { planar, upright } from '../../mesh/orient.js';
import { asTetrahedra } from '../../mesh/volume-split.js';
import { CORNERS, Collector } from '../cells/collector.js';
import { splitRegions, vertexLabels } from '../cells/elements.js';
import { nameComments, readNameComments } from '../cells/name-comments.js';
import type { ReadOptions, WriteOptions } from '../options.js';
import { indexed, listed, stored } from '../scan/columns.js';
import { Output } from '../scan/output.js';
import type { FileBytes } from '../scan/paged-file.js';
import { Scanner } from '../scan/scanner.js';

/** Reads FreeFEM's .msh of triangles or tetrahedra. The labels of elements are regions and tags. */
export function readFreeFem(bytes: FileBytes, options: ReadOptions = {}): MeshData {
  const source: Scanner = Scanner.ofText(bytes);
  const [vertexCount, ...counts] = [3, 4, 3].map((width) => source.count('i32', width));
  const found = new Collector(options);
  found.dimension = wordsInRow(source) === 4 ? 3 : 2;
  const references = new Int32Array(vertexCount);
  const coords = found.coords.extend(found.dimension * vertexCount);
  source.rows(vertexCount, [stored('f64', coords, found.dimension), stored('i32', references)]);
  const hasSolids = found.dimension === 3 && wordsInRow(source) === 5;
  const shapes = hasSolids ? (['tetrahedra', 'triangles'] as const) : (['triangles', 'lines'] as const);
  for (const [i, shape] of shapes.entries()) {
    const { vertices, labels } = found.addBlock(shape, counts[i]);
    source.rows(counts[i], [indexed('i32', vertices, CORNERS[shape], vertexCount, 1), stored('i32', labels)]);
  }
  readNameComments(source.rest(), found);
  found.noteMarkers(references);
  if (source.isAtNumber()) source.fail('there are more rows than the first line says');
  return found.finish();
}

function wordsInRow(source: Scanner): number {
  source.peek();
  const { at } = source;
  let words = 0;
  for (; words < 8 && source.hasNumberOnLine(); words++) source.skipWord();
  source.at = at;
  return words;
}

/** Writes FreeFEM's .msh, with all cells cut into triangles or tetrahedra. A vertex has the label of a border that it is on. */
export function writeFreeFem(input: MeshInput, { sink }: WriteOptions = {}): Uint8Array {
  const given = asData(input);
  // FreeFEM stops at an inverted cell or an unused vertex.
  const used = withoutUnusedVertices(given);
  const data = used.volume ? asTetrahedra(upright(used)) : planar(used);
  const { dimension, coords, volume } = data;
  if (dimension === 3 && !volume) throw new InputError("FreeFEM's .msh holds planar meshes and volumes only");
  const faces = [splitQuads(data), splitRegions(data)];
  const [[cells, regions], [sides, tags]] = volume
    ? [[volume.tetrahedra, volume.regions], faces]
    : [faces, [data.lines, data.lineTags]];
  const out = new Output({ sink });
  out.line(`${coords.length / dimension} ${regions.length} ${tags.length}`);
  out.rows(coords.length / dimension, [listed('f64', coords, dimension), listed('i32', vertexLabels(data))]);
  out.rows(regions.length, [listed('i32', cells, dimension + 1, 1), listed('i32', regions)]);
  out.rows(tags.length, [listed('i32', sides, dimension, 1), listed('i32', tags)]);
  out.text(nameComments(data));
  return out.bytes();
}
