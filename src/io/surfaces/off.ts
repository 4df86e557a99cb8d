import type { MeshData } from '../../mesh/data.js';
import { asData, type MeshInput } from '../../mesh/input.js';
import { Collector } from '../cells/collector.js';
import { elementBlocks, pointColumns } from '../cells/elements.js';
import type { WriteOptions } from '../options.js';
import { constant, listed, skipped, stored } from '../scan/columns.js';
import { Output } from '../scan/output.js';
import type { FileBytes } from '../scan/paged-file.js';
import { Scanner } from '../scan/scanner.js';
import { readFaces } from './faces.js';

/** Reads Geomview's OFF, ASCII or binary. Colours, normals and texture coordinates are passed over. */
export function readOff(bytes: FileBytes): MeshData {
  const source: Scanner = Scanner.ofText(bytes);
  let extras = 0;
  if (!source.isAtNumber()) {
    const start = source.at;
    // Some data sets have no blank between the keyword and the first count.
    const [keyword, texture, colour, normal] =
      /^(ST)?(C)?(N)?OFF/i.exec(source.word()) ?? source.fail('an OFF file in three dimensions starts with OFF');
    source.at = start + keyword.length;
    extras = (texture ? 2 : 0) + (colour ? 4 : 0) + (normal ? 3 : 0);
    source.binary = source.accept('binary');
    source.littleEndian = false;
    if (source.binary) source.skipLine(true);
  }
  const vertexCount = source.count('i32', 3);
  const faceCount = source.count('i32', 2);
  const endRow = (binaryWords: number) => (source.binary ? source.advance(4 * binaryWords) : source.skipLine());
  endRow(1);
  const found = new Collector();
  const xyz = found.coords.extend(3 * vertexCount);
  const readVertex = (v: number) => {
    for (let k = 0; k < 3; k++) xyz[3 * v + k] = source.finite('f32');
    endRow(extras);
  };
  source.rows(vertexCount, [stored('f32', xyz, 3), skipped('f32', extras)], readVertex, { byLine: true });
  const corners: number[] = [];
  const readFace = () => {
    const size = source.count();
    for (let k = 0; k < size; k++) corners[k] = source.index('i32', vertexCount, 0);
    found.addFace(corners, size, 0, source);
    endRow(source.binary ? source.count() : 0);
    return size;
  };
  if (source.binary) for (let face = 0; face < faceCount; face++) readFace();
  else readFaces(source, found, { count: faceCount, vertexCount, length: 'i32', type: 'i32', byLine: true }, readFace);
  if (!source.binary && source.isAtNumber()) source.fail(`there are more faces than the ${faceCount} of the header`);
  return found.finishRaw();
}

/** Writes the vertices and cells as ASCII OFF. */
export function writeOff(input: MeshInput, { sink }: WriteOptions = {}): Uint8Array {
  const data = asData(input);
  const out = new Output({ sink });
  const vertexCount = data.coords.length / data.dimension;
  out.line(`OFF\n${vertexCount} ${data.regions.length} 0`);
  out.rows(vertexCount, pointColumns(data));
  for (const { width, vertices, count } of elementBlocks(data).slice(1))
    out.rows(count, [constant('i32', width), listed('i32', vertices, width)]);
  return out.bytes();
}
