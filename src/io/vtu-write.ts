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

/** The header of compressed data is a base64 text of its own. */
function writeBase64(out: Output, values: Values, options: WriteOptions): void {
  const { header, blocks } = packed(values, options);
  const body = new Output(true, values.byteLength);
  if (options.compress) out.raw(toBase64(header));
  else body.raw(header);
  for (const block of blocks) body.raw(block);
  out.raw(toBase64(body.bytes()));
  out.line('');
}

/** Writes a .vtu. The cell array `tag` holds the tag of each line and the region of each cell. */
export function writeVtu(data: MeshData, options: WriteOptions = {}): Uint8Array {
  const { appended, compress, binary = compress } = options;
  const { connectivity, ends, types, tags, names, fields } = gridOf(data);
  const arrays = {
    FieldData: [...names].map(([name, pairs]) => ({ name, components: 2, values: Int32Array.from(pairs) })),
    Points: [{ name: 'Points', components: 3, values: spatialCoords(data) }],
    Cells: Object.entries({ connectivity, offsets: ends, types }).map(([name, values]) => ({
      name,
      components: 1,
      values,
    })),
    PointData: data.vertexAttributes,
    CellData: [{ name: 'tag', components: 1, values: tags }, ...fields],
  };
  // The last array comes first in the appendix: in the other order, meshio can confuse two offsets.
  const appendix = new Output(true, appended ? roomFor(data) : 0);
  const offsets = new Map<object, number>();
  for (const array of appended ? Object.values(arrays).flat().reverse() : []) {
    offsets.set(array, appendix.length);
    const { header, blocks } = packed(array.values, options);
    for (const part of [header, ...blocks]) appendix.raw(part);
  }
  const out = new Output(false, 2 * roomFor(data));
  const element = (parent: keyof typeof arrays) => {
    out.line(`<${parent}>`);
    for (const array of arrays[parent]) {
      const { name, components, values } = array;
      const type = values instanceof Float64Array ? 'Float64' : values instanceof Int32Array ? 'Int32' : 'UInt8';
      const width = components > 1 ? ` NumberOfComponents="${components}"` : '';
      const rows = parent === 'FieldData' ? ` NumberOfTuples="${values.length / components}"` : '';
      const format = appended ? `"appended" offset="${offsets.get(array)}"` : binary ? '"binary"' : '"ascii"';
      out.line(`<DataArray type="${type}" Name="${escapeXml(name)}"${width}${rows} format=${format}>`);
      if (binary && !appended) writeBase64(out, values, options);
      else if (!appended) out.table('f64', values, values === connectivity && values.length % 3 === 0 ? 3 : components);
      out.line('</DataArray>');
    }
    out.line(`</${parent}>`);
  };

  const compressor = compress && (binary || appended) ? ' compressor="vtkZLibDataCompressor"' : '';
  out.line(
    `<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian"${compressor}>`,
  );
  out.line('<UnstructuredGrid>');
  if (names.size > 0) element('FieldData');
  out.line(`<Piece NumberOfPoints="${data.coords.length / data.dimension}" NumberOfCells="${types.length}">`);
  for (const parent of ['Points', 'Cells', 'PointData', 'CellData'] as const) element(parent);
  out.line('</Piece>\n</UnstructuredGrid>');
  if (appended) {
    out.text('<AppendedData encoding="raw">\n_');
    out.raw(appendix.bytes());
    out.line('\n</AppendedData>');
  }
  out.line('</VTKFile>');
  return out.bytes();
}
