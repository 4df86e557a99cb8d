import { zlibSync } from 'fflate';
import { asCurvedData, type MeshInput } from '../../mesh/input.js';
import { polygonCells } from '../../mesh/polygon-cells.js';
import type { WriteOptions } from '../options.js';
import { toBase64 } from '../scan/base64.js';
import { strideOf } from '../scan/columns.js';
import { Output } from '../scan/output.js';
import { escapeXml } from '../scan/text.js';
import { type GridArray, gridOf, rowsOf } from './grid.js';
import { polygonGrid } from './polygon-grid.js';

const TYPE_NAMES = { f64: 'Float64', i32: 'Int32', u8: 'UInt8', u64: 'UInt64' };
/** A multiple of 3, so that the base64 of one block runs on into the next. */
const BLOCK = 3 << 16;

const sizeOf = ({ parts }: GridArray) => parts.reduce((sum, [rows, columns]) => sum + rows * strideOf(columns), 0);

/** Hands what `fill` writes to `take`, in blocks that are all `BLOCK` long but the last. */
function inBlocks(fill: (out: Output) => void, take: (block: Uint8Array) => void): void {
  const block = new Uint8Array(BLOCK);
  let length = 0;
  const sink = (bytes: Uint8Array) => {
    for (let at = 0; at < bytes.length; ) {
      const piece = bytes.subarray(at, at + BLOCK - length);
      block.set(piece, length);
      at += piece.length;
      length = (length + piece.length) % BLOCK;
      if (length === 0) take(block);
    }
  };
  const out = new Output({ binary: true, sink });
  fill(out);
  sink(out.bytes());
  if (length > 0) take(block.subarray(0, length));
}

function writeRows(out: Output, { parts }: GridArray): void {
  for (const [rows, columns] of parts) out.rows(rows, columns);
}

/** An array in binary: its size in bytes, and the writers of its parts, each of which is a base64 text of its own. */
function packed(array: GridArray, { compress, deflate = (bytes) => zlibSync(bytes, { level: 1 }) }: WriteOptions) {
  const size = sizeOf(array);
  if (!compress) {
    const write = (out: Output) => {
      out.value('u32', size);
      writeRows(out, array);
    };
    return { size: 4 + size, writers: [write] };
  }
  const blocks: Uint8Array[] = [];
  inBlocks(
    (out) => writeRows(out, array),
    (block) => blocks.push(deflate(block)),
  );
  const header = Int32Array.of(blocks.length, BLOCK, size % BLOCK, ...blocks.map(({ length }) => length));
  const writeBlocks = (out: Output) => {
    for (const block of blocks) out.raw(block);
  };
  return {
    size: blocks.reduce((sum, { length }) => sum + length, header.byteLength),
    writers: [(out: Output) => out.table('i32', header, 1), writeBlocks],
  };
}

/** Writes a .vtu. The cell array `tag` holds the tag of each line and the region of each cell. */
export function writeVtu(input: MeshInput, options: WriteOptions = {}): Uint8Array {
  const data = asCurvedData(input);
  const polygons = polygonCells(data);
  return writeGrid(polygons ? polygonGrid(data, polygons) : gridOf(data).arrays, options);
}

export function writeGrid(grid: ReturnType<typeof gridOf>['arrays'], options: WriteOptions = {}): Uint8Array {
  const { appended, compress, sink } = options;
  const out = new Output({ binary: Boolean(options.binary || compress || appended), sink });
  // The last array comes first in the appendix: in the other order, meshio can confuse two offsets.
  const appendix = new Map(
    appended
      ? Object.values(grid)
          .flat()
          .reverse()
          .map((array) => [array, packed(array, options)])
      : [],
  );
  let offset = [...appendix.values()].reduce((sum, { size }) => sum + size, 0);
  const room = new Uint8Array((4 * BLOCK) / 3);
  const element = (parent: keyof typeof grid) => {
    out.line(`<${parent}>`);
    for (const array of grid[parent]) {
      const { name, type, components, kind } = array;
      offset -= appendix.get(array)?.size ?? 0;
      const width = components > 1 ? ` NumberOfComponents="${components}"` : '';
      const rows = parent === 'FieldData' ? ` NumberOfTuples="${rowsOf(array)}"` : '';
      const format = appended ? `"appended" offset="${offset}"` : out.binary ? '"binary"' : '"ascii"';
      out.line(
        `<DataArray type="${TYPE_NAMES[type]}" Name="${escapeXml(name)}"${width}${rows}${kind ? ` kind="${kind}"` : ''} format=${format}>`,
      );
      if (!out.binary) writeRows(out, array);
      else if (!appended) {
        for (const write of packed(array, options).writers) inBlocks(write, (block) => out.raw(toBase64(block, room)));
        out.line('');
      }
      out.line('</DataArray>');
    }
    out.line(`</${parent}>`);
  };

  const compressor = compress ? ' compressor="vtkZLibDataCompressor"' : '';
  out.line(
    `<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian"${compressor}>`,
  );
  out.line('<UnstructuredGrid>');
  if (grid.FieldData.length > 0) element('FieldData');
  out.line(`<Piece NumberOfPoints="${rowsOf(grid.Points[0])}" NumberOfCells="${rowsOf(grid.CellData[0])}">`);
  for (const parent of ['Points', 'Cells', 'PointData', 'CellData'] as const) element(parent);
  out.line('</Piece>\n</UnstructuredGrid>');
  if (appended) {
    out.text('<AppendedData encoding="raw">\n_');
    for (const { writers } of appendix.values()) for (const write of writers) write(out);
    out.line('\n</AppendedData>');
  }
  out.line('</VTKFile>');
  return out.bytes();
}
