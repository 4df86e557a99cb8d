import { InputError } from '../../errors.js';
import { type MeshData, splitQuads, withoutUnusedVertices } from '../../mesh/data.js';
import { planar } from '../../mesh/orient.js';
import { Collector } from '../cells/collector.js';
import { splitRegions, vertexLabels } from '../cells/elements.js';
import { nameComments, readNameComments } from '../cells/name-comments.js';
import type { WriteOptions } from '../options.js';
import { indexed, listed, stored } from '../scan/columns.js';
import { Output } from '../scan/output.js';
import { Scanner } from '../scan/scanner.js';

/** Reads FreeFEM's planar .msh. The labels of triangles and edges are regions and tags; those of vertices are left out. */
export function readFreeFem(bytes: Uint8Array): MeshData {
  const source: Scanner = Scanner.ofText(bytes);
  const [vertexCount, triangleCount, lineCount] = [3, 4, 3].map((width) => source.count('i32', width));
  const found = new Collector();
  found.dimension = 2;
  const xy = found.coords.extend(2 * vertexCount);
  for (let v = 0; v < vertexCount; v++) {
    xy[2 * v] = source.number();
    xy[2 * v + 1] = source.number();
    source.number();
    if (v === 0 && source.hasNumberOnLine()) source.fail('this FreeFEM mesh is not planar: save it as a Medit .mesh');
  }
  for (const [shape, width, count] of [
    ['triangles', 3, triangleCount],
    ['lines', 2, lineCount],
  ] as const) {
    const { vertices, labels } = found.addBlock(shape, count);
    source.rows(count, [indexed('i32', vertices, width, vertexCount, 1), stored('i32', labels)]);
  }
  readNameComments(source.bytes.subarray(source.at), found);
  if (source.isAtNumber()) source.fail('there are more rows than the first line says');
  return found.finish();
}

/** Writes FreeFEM's planar .msh, with each quad as two triangles. A vertex has the label of a line that it is on. */
export function writeFreeFem(given: MeshData, { sink }: WriteOptions = {}): Uint8Array {
  // FreeFEM stops at a clockwise triangle or an unused vertex.
  const data = planar(withoutUnusedVertices(given));
  if (data.dimension === 3) throw new InputError("FreeFEM's .msh holds planar meshes only");
  const { coords, lines, lineTags } = data;
  const origins = splitQuads(data);
  const out = new Output({ sink });
  out.line(`${coords.length / 2} ${origins.length / 3} ${lineTags.length}`);
  out.rows(coords.length / 2, [listed('f64', coords, 2), listed('i32', vertexLabels(data))]);
  out.rows(origins.length / 3, [listed('i32', origins, 3, 1), listed('i32', splitRegions(data))]);
  out.rows(lineTags.length, [listed('i32', lines, 2, 1), listed('i32', lineTags)]);
  out.text(nameComments(data));
  return out.bytes();
}
