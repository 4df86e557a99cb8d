import type { Attribute } from '../mesh/attributes.js';
import type { MeshData } from '../mesh/data.js';
import { elementBlocks, elementFields } from './elements.js';
import { escapeXml, row, TextWriter } from './text.js';

/** VTK's cell type for each vertex count. */
export const VTK_TYPES = [0, 1, 3, 5, 9];

/** Writes an ASCII .vtu. The cell array `tag` holds the tag of each line and the region of each cell. */
export function writeVtu(data: MeshData): Uint8Array {
  const { dimension, coords } = data;
  const blocks = elementBlocks(data);
  const out = new TextWriter();
  const array = (type: string, name: string, components: number, body: () => void) => {
    const width = components > 1 ? ` NumberOfComponents="${components}"` : '';
    out.line(`<DataArray type="${type}" Name="${escapeXml(name)}"${width} format="ascii">`);
    body();
    out.line('</DataArray>');
  };
  const perElement = (type: string, name: string, text: (block: (typeof blocks)[0], i: number) => string | number) =>
    array(type, name, 1, () => {
      for (const block of blocks) for (let i = 0; i < block.count; i++) out.line(text(block, i));
    });
  const field = ({ name, components, values }: Attribute) =>
    array('Float64', name === 'tag' ? 'tag_field' : name, components, () => {
      for (let i = 0; i < values.length / components; i++) out.line(row(values, components, i));
    });

  out.line('<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian">');
  const elements = data.lineTags.length + data.regions.length;
  out.line(
    `<UnstructuredGrid>\n<Piece NumberOfPoints="${coords.length / dimension}" NumberOfCells="${elements}">\n<Points>`,
  );
  array('Float64', 'Points', 3, () => {
    for (let v = 0; v < coords.length / dimension; v++)
      out.line(row(coords, dimension, v) + (dimension === 2 ? ' 0' : ''));
  });
  out.line('</Points>\n<Cells>');
  let offset = 0;
  perElement('Int32', 'connectivity', ({ vertices, width }, i) => row(vertices, width, i));
  perElement('Int32', 'offsets', ({ width }) => {
    offset += width;
    return offset;
  });
  perElement('UInt8', 'types', ({ width }) => VTK_TYPES[width]);
  out.line('</Cells>\n<PointData>');
  data.vertexAttributes.forEach(field);
  out.line('</PointData>\n<CellData>');
  perElement('Int32', 'tag', ({ labels, first }, i) => labels[first + i]);
  elementFields(data).forEach(field);
  out.line('</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>');
  return out.bytes();
}
