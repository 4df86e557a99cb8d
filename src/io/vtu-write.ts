import { zlibSync } from 'fflate';
import type { MeshData } from '../mesh/data.js';
import { toBase64 } from './base64.js';
import { roomFor, spatialCoords } from './elements.js';
import type { WriteOptions } from './options.js';
import { Output } from './output.js';
import { escapeXml } from './text.js';
import { gridOf } from './vtk-grid.js';

type Values = Float64Array | Int32Array | Uint8Array;

const BLOCK = 1 << 20;
const bytesOf = (values: ArrayBufferView) => new Uint8Array(values.buffer, values.byteOffset, values.byteLength);

/** An array's header of sizes, and its bytes, in blocks if compressed. */
function packed(values: Values, { compress, deflate = (bytes) => zlibSync(bytes, { level: 1 }) }: WriteOptions) {
  const bytes = bytesOf(values);
  if (!compress) return { header: bytesOf(Uint32Array.of(bytes.length)), blocks: [bytes] };
  const blocks = Array.from({ length: Math.ceil(bytes.length / BLOCK) }, (_, i) =>
    deflate(bytes.subarray(i * BLOCK, (i + 1) * BLOCK)),
  );
  const sizes = [blocks.length, BLOCK, bytes.length % BLOCK, ...blocks.map(({ length }) => length)];
  return { header: bytesOf(Uint32Array.from(sizes)), blocks };
}

/** Writes a .vtu. The cell array `tag` holds the tag of each line and the region of each cell. */
export function writeVtu(data: MeshData, options: WriteOptions = {}): Uint8Array {
  const { appended, compress, binary = compress } = options;
  const { connectivity, ends, types, tags, names, fields } = gridOf(data);
  const out = new Output(false, 2 * roomFor(data));
  const appendix: Uint8Array[] = [];
  let offset = 0;
  const array = (name: string, components: number, values: Values, more = '') => {
    const type = values instanceof Float64Array ? 'Float64' : values instanceof Int32Array ? 'Int32' : 'UInt8';
    const width = components > 1 ? ` NumberOfComponents="${components}"` : '';
    const format = appended ? `"appended" offset="${offset}"` : binary ? '"binary"' : '"ascii"';
    out.line(`<DataArray type="${type}" Name="${escapeXml(name)}"${width}${more} format=${format}>`);
    if (appended || binary) {
      const { header, blocks } = packed(values, options);
      if (appended) {
        appendix.push(header, ...blocks);
        offset += blocks.reduce((sum, { length }) => sum + length, header.length);
      } else {
        // The header of compressed data is a base64 text of its own.
        const body = new Output(true, values.byteLength);
        if (compress) out.raw(toBase64(header));
        for (const part of compress ? blocks : [header, ...blocks]) body.raw(part);
        out.raw(toBase64(body.bytes()));
        out.line('');
      }
    } else out.table('f64', values, name === 'connectivity' && values.length % 3 === 0 ? 3 : components);
    out.line('</DataArray>');
  };

  const compressor = compress && (binary || appended) ? ' compressor="vtkZLibDataCompressor"' : '';
  out.line(
    `<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian"${compressor}>`,
  );
  out.line('<UnstructuredGrid>');
  if (names.size > 0) {
    out.line('<FieldData>');
    for (const [name, pairs] of names) array(name, 2, Int32Array.from(pairs), ` NumberOfTuples="${pairs.length / 2}"`);
    out.line('</FieldData>');
  }
  out.line(`<Piece NumberOfPoints="${data.coords.length / data.dimension}" NumberOfCells="${types.length}">\n<Points>`);
  array('Points', 3, spatialCoords(data));
  out.line('</Points>\n<Cells>');
  array('connectivity', 1, connectivity);
  array('offsets', 1, ends);
  array('types', 1, types);
  out.line('</Cells>\n<PointData>');
  for (const { name, components, values } of data.vertexAttributes) array(name, components, values);
  out.line('</PointData>\n<CellData>');
  array('tag', 1, tags);
  for (const { name, components, values } of fields) array(name, components, values);
  out.line('</CellData>\n</Piece>\n</UnstructuredGrid>');
  if (appended) {
    out.text('<AppendedData encoding="raw">\n_');
    for (const part of appendix) out.raw(part);
    out.line('\n</AppendedData>');
  }
  out.line('</VTKFile>');
  return out.bytes();
}
