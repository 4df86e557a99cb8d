import { InputError } from '../../errors.js';
import { normalAt } from '../../geometry/space.js';
import { type MeshData, splitQuads } from '../../mesh/data.js';
import { asData, type MeshInput } from '../../mesh/input.js';
import { Collector } from '../cells/collector.js';
import { runsByLabel, splitRegions } from '../cells/elements.js';
import { Groups, groupNames } from '../cells/groups.js';
import type { WriteOptions } from '../options.js';
import { skipped, stored } from '../scan/columns.js';
import { Output } from '../scan/output.js';
import type { FileBytes } from '../scan/paged-file.js';
import { Scanner } from '../scan/scanner.js';
import { oneLine, opening } from '../scan/text.js';

const [HEADER, FACET] = [84, 50];
const LEADS = ['facet normal ', 'outer loop\nvertex ', 'vertex ', 'vertex '];

/** Reads an STL file, ASCII or binary, with three vertices of its own for each triangle. Solids are regions. */
export function readStl(bytes: FileBytes): MeshData {
  const { buffer, byteOffset } = bytes.subarray(0, HEADER);
  const count = bytes.length < HEADER ? 0 : new DataView(buffer, byteOffset).getUint32(80, true);
  // Many binary files start with "solid" too.
  const start = opening(bytes);
  const isText = bytes.length !== HEADER + FACET * count && /^\s*(solid|#)/i.test(start) && !start.includes('\0');
  return isText ? readText(Scanner.ofText(bytes)) : readBinary(new Scanner(bytes));
}

function readBinary(source: Scanner): MeshData {
  source.binary = true;
  source.advance(80);
  const count = source.count('u32', FACET);
  if (count === 0) source.fail('the file holds no triangles');
  const found = new Collector();
  const xyz = found.coords.extend(9 * count);
  const { vertices } = found.addBlock('triangles', count);
  source.rows(count, [skipped('f32', 3), stored('f32', xyz, 9), skipped('u16')]);
  for (let h = 0; h < vertices.length; h++) vertices[h] = h;
  return found.finishRaw();
}

function readText(source: Scanner): MeshData {
  const found = new Collector();
  const groups = new Groups();
  const corners: number[] = [];
  while (source.peek() >= 0) {
    source.expect('solid');
    const label = groups.labelOf(source.restOfLine());
    while (!source.accept('endsolid')) {
      source.expect('facet');
      // The normal is passed over unread: exporters write anything there for a flat triangle.
      while (!source.accept('outer')) {
        if (source.peek() < 0) source.fail('the file ends too early');
        source.skipWord();
      }
      source.expect('loop');
      let size = 0;
      while (source.accept('vertex')) {
        corners[size++] = found.vertexCount;
        for (let k = 0; k < 3; k++) found.coords.push(source.number());
      }
      source.expect('endloop');
      if (size < 3) source.fail(`a facet has ${size} vertices`);
      source.expect('endfacet');
      found.addFace(corners, size, label, source);
    }
    source.skipLine();
  }
  if (found.count === 0) throw new InputError('the file holds no triangles');
  const data = found.finishRaw();
  groups.number(data);
  return data;
}

/** Writes STL, with each quad as two triangles. ASCII has a solid per region; binary has single precision. */
export function writeStl(input: MeshInput, options: WriteOptions = {}): Uint8Array {
  const data = asData(input);
  const origins = data.quads.length > 0 ? splitQuads(data) : data.triangles;
  const out = new Output(options);
  if (out.binary) {
    writeBinary(out, data, origins);
    return out.bytes();
  }
  const facet = new Float64Array(12);
  const names = groupNames(data);
  for (const [region, runs] of runsByLabel(splitRegions(data))) {
    const name = oneLine(names.get(region) ?? '');
    out.line(`solid ${name}`);
    for (const [start, end] of runs) {
      for (let t = start; t < end; t++) {
        setFacet(facet, data, origins, t);
        for (let k = 0; k < 3; k++) facet[k] = Math.round(1e8 * facet[k]) / 1e8 + 0;
        for (let k = 0; k < 4; k++) {
          out.text(LEADS[k]);
          out.row('f64', facet, 3, k);
          out.endRow();
        }
        out.text('endloop\nendfacet\n');
      }
    }
    out.line(`endsolid ${name}`);
  }
  return out.bytes();
}

function writeBinary(out: Output, data: MeshData, origins: Int32Array): void {
  for (let i = 0; i < data.coords.length; i++)
    if (Math.abs(data.coords[i]) > 3.4e38) throw new InputError('binary STL cannot hold such large numbers');
  const count = origins.length / 3;
  out.text('Meshwright'.padEnd(80));
  out.value('u32', count);
  const facet = new Float64Array(12);
  const view = new DataView(new ArrayBuffer(1024 * FACET));
  for (let from = 0; from < count; from += 1024) {
    const size = Math.min(1024, count - from);
    for (let i = 0; i < size; i++) {
      setFacet(facet, data, origins, from + i);
      for (let k = 0; k < 12; k++) view.setFloat32(FACET * i + 4 * k, facet[k], true);
    }
    out.raw(new Uint8Array(view.buffer, 0, FACET * size));
  }
}

/** Sets the unit normal of triangle `t`, and then its corners. */
function setFacet(facet: Float64Array, { coords, dimension }: MeshData, origins: Int32Array, t: number): void {
  for (let corner = 0; corner < 3; corner++)
    for (let k = 0, at = dimension * origins[3 * t + corner]; k < dimension; k++)
      facet[3 + 3 * corner + k] = coords[at + k];
  normalAt(facet, 1, 2, 3, facet);
}
