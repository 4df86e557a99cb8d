import type { CellLists } from '../../mesh/cell-lists.js';
import { Output } from '../scan/output.js';
import { escapeXml, row } from '../scan/text.js';

/** VTK's types of a line and of a cell, by order. */
const TYPES = { 1: [3, 7], 2: [21, 22] };

/** Writes an ASCII .vtu, the lines first. The cell array `tag` holds the tag of each line and the region of each cell. */
export function writeVtuCells(data: CellLists): Uint8Array {
  const { order, coords, offsets, nodes, regions, lines, lineTags } = data;
  const count = lineTags.length + regions.length;
  const out = new Output();
  const array = (type: string, name: string, width: number, rows: number, text: (i: number) => string | number) => {
    const components = width > 1 ? ` NumberOfComponents="${width}"` : '';
    out.line(`<DataArray type="${type}" Name="${escapeXml(name)}"${components} format="ascii">`);
    for (let i = 0; i < rows; i++) out.line(text(i));
    out.line('</DataArray>');
  };
  type Text = (i: number) => string | number;
  const perElement = (type: string, name: string, ofLine: Text, ofCell: Text, width = 1) =>
    array(type, name, width, count, (i) => (i < lineTags.length ? ofLine(i) : ofCell(i - lineTags.length)));

  out.line('<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian">');
  out.line(`<UnstructuredGrid>\n<Piece NumberOfPoints="${coords.length / 2}" NumberOfCells="${count}">\n<Points>`);
  array('Float64', 'Points', 3, coords.length / 2, (v) => `${row(coords, 2, v)} 0`);
  out.line('</Points>\n<Cells>');
  const cellNodes = (c: number) => nodes.subarray(offsets[c], offsets[c + 1]).join(' ');
  perElement('Int32', 'connectivity', (i) => row(lines, order + 1, i), cellNodes);
  perElement(
    'Int32',
    'offsets',
    (i) => (i + 1) * (order + 1),
    (c) => lines.length + offsets[c + 1],
  );
  perElement(
    'UInt8',
    'types',
    () => TYPES[order][0],
    () => TYPES[order][1],
  );
  out.line('</Cells>\n<PointData>');
  for (const { name, components, values } of data.vertexAttributes)
    array('Float64', name, components, coords.length / 2, (v) => row(values, components, v));
  out.line('</PointData>\n<CellData>');
  perElement(
    'Int32',
    'tag',
    (i) => lineTags[i],
    (c) => regions[c],
  );
  const widths = new Map([...data.lineAttributes, ...data.cellAttributes].map((one) => [one.name, one.components]));
  for (const [name, width] of widths) {
    const [ofLine, ofCell] = [data.lineAttributes, data.cellAttributes].map((list): Text => {
      const values = list.find((field) => field.name === name && field.components === width)?.values;
      return (i) => (values ? row(values, width, i) : '0 '.repeat(width).trim());
    });
    perElement('Float64', name === 'tag' ? 'tag_field' : name, ofLine, ofCell, width);
  }
  out.line('</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>');
  return out.bytes();
}
