import { InputError } from '../errors.js';
import { type MeshData, splitQuads } from '../mesh/data.js';
import { Collector } from './collector.js';
import { placesByLabel, spatialCoords, splitRegions } from './elements.js';
import { Groups, groupNames } from './groups.js';
import type { WriteOptions } from './options.js';
import { Output } from './output.js';
import { Scanner } from './scanner.js';
import { oneLine, opening } from './text.js';

const [HEADER, FACET] = [84, 50];

/** Reads an STL file, ASCII or binary, with three vertices of its own for each triangle. Solids are regions. */
export function readStl(bytes: Uint8Array): MeshData {
  const count = bytes.length < HEADER ? 0 : new DataView(bytes.buffer, bytes.byteOffset).getUint32(80, true);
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
  for (let t = 0; t < count; t++) {
    source.at = HEADER + FACET * t + 12;
    for (let k = 9 * t; k < 9 * t + 9; k++) xyz[k] = source.finite('f32');
  }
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
export function writeStl(data: MeshData, { binary = false }: WriteOptions = {}): Uint8Array {
  const xyz = spatialCoords(data);
  const origins = splitQuads(data);
  const count = origins.length / 3;
  const out = new Output(binary, (binary ? FACET : 320) * count);
  const normal = new Float64Array(3);
  const facet = (t: number) => {
    setNormal(normal, xyz, 3 * origins[3 * t], 3 * origins[3 * t + 1], 3 * origins[3 * t + 2]);
    if (!binary) out.text('facet normal ');
    out.row('f32', normal, 3, 0);
    out.endRow();
    for (let k = 0; k < 3; k++) {
      if (!binary) out.text(k === 0 ? 'outer loop\nvertex ' : 'vertex ');
      out.row('f32', xyz, 3, origins[3 * t + k]);
      out.endRow();
    }
    if (binary) out.value('u16', 0);
    else out.text('endloop\nendfacet\n');
  };
  if (binary) {
    if (xyz.some((value) => Math.abs(value) > 3.4e38))
      throw new InputError('binary STL cannot hold such large numbers');
    out.text('Meshwright'.padEnd(80));
    out.value('u32', count);
    for (let t = 0; t < count; t++) facet(t);
    return out.bytes();
  }
  const names = groupNames(data);
  for (const [region, members] of placesByLabel(splitRegions(data))) {
    const name = oneLine(names.get(region) ?? '');
    out.line(`solid ${name}`);
    for (const t of members) facet(t);
    out.line(`endsolid ${name}`);
  }
  return out.bytes();
}

function setNormal(normal: Float64Array, xyz: Float64Array, a: number, b: number, c: number): void {
  const ux = xyz[b] - xyz[a];
  const uy = xyz[b + 1] - xyz[a + 1];
  const uz = xyz[b + 2] - xyz[a + 2];
  const vx = xyz[c] - xyz[a];
  const vy = xyz[c + 1] - xyz[a + 1];
  const vz = xyz[c + 2] - xyz[a + 2];
  normal[0] = uy * vz - uz * vy;
  normal[1] = uz * vx - ux * vz;
  normal[2] = ux * vy - uy * vx;
  const length = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2) || 1;
  for (let k = 0; k < 3; k++) normal[k] = Math.round((1e8 * normal[k]) / length) / 1e8 + 0;
}
