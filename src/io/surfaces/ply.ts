import type { Attribute } from '../../mesh/attributes.js';
import type { MeshData } from '../../mesh/data.js';
import { asData, type MeshInput } from '../../mesh/input.js';
import { Collector } from '../cells/collector.js';
import { elementBlocks, pointColumns } from '../cells/elements.js';
import type { ReadOptions, WriteOptions } from '../options.js';
import { constant, listed, stored } from '../scan/columns.js';
import type { NumberType } from '../scan/number-types.js';
import { Output } from '../scan/output.js';
import type { FileBytes } from '../scan/paged-file.js';
import { Scanner } from '../scan/scanner.js';
import { oneWord, shown } from '../scan/text.js';
import { readFaces } from './faces.js';

interface Property {
  name: string;
  type: NumberType;
  /** The type of the length, if the property is a list. */
  length?: NumberType;
}

interface Element {
  name: string;
  count: number;
  properties: Property[];
}

const TYPES = new Map<string, NumberType>([
  ['char', 'i8'],
  ['uchar', 'u8'],
  ['short', 'i16'],
  ['ushort', 'u16'],
  ['int', 'i32'],
  ['uint', 'u32'],
  ['float', 'f32'],
  ['double', 'f64'],
]);
const COLOURS = /^(red|green|blue|alpha)$/;
const AXES = ['x', 'y', 'z'];

function readHeader(source: Scanner): Element[] {
  source.expect('ply');
  const elements: Element[] = [];
  const type = (word = source.word()): NumberType => {
    const sized =
      /^(u?int(8|16|32|64)|float(32|64))$/.test(word) && ((word[0] + word.replace(/\D/g, '')) as NumberType);
    return TYPES.get(word) ?? (sized || source.fail(`${shown(word)} is not a PLY type`));
  };
  let format = '';
  while (!source.accept('end_header')) {
    const word = source.word();
    if (word === 'format') format = source.word();
    else if (word === 'element')
      elements.push({ name: source.word(), count: source.fitting(source.number(), 0.5), properties: [] });
    else if (word === 'property') {
      const length = source.accept('list') ? type() : undefined;
      const { properties } = elements.at(-1) ?? source.fail('a property comes before any element');
      properties.push({ length, type: type(), name: source.word() });
    }
    source.skipLine();
  }
  if (!/^(ascii|binary_(little|big)_endian)$/.test(format)) source.fail(`${shown(format)} is not a PLY format`);
  source.skipLine(true);
  source.binary = format !== 'ascii';
  source.littleEndian = format !== 'binary_big_endian';
  return elements;
}

/**
 * Reads PLY, ASCII or binary. Other properties of vertices and faces are fields, and the face property `region` gives
 * the regions. A file with no faces gives points and no cells.
 */
export function readPly(bytes: FileBytes, { onLeftOut }: ReadOptions = {}): MeshData {
  const source: Scanner = Scanner.ofText(bytes);
  const elements = readHeader(source);
  const found = new Collector();
  const vertexCount = elements.find(({ name }) => name === 'vertex')?.count ?? 0;
  let regions: Float64Array | undefined;
  for (const element of elements) {
    if (element.count > 0 && !/^(vertex|face)$/.test(element.name)) onLeftOut?.(`the element ${shown(element.name)}`);
    else
      for (const { name, length } of element.properties)
        if (length && !/^vertex_ind/.test(name)) onLeftOut?.(`the list ${shown(name)}`);
    if (readPlainElement(source, element, found, vertexCount)) continue;
    const columns = readElement(source, element, found, vertexCount);
    if (element.name === 'vertex' && found.vertexCount === 0) {
      const xyz = found.coords.extend(3 * vertexCount);
      AXES.forEach((axis, k) => {
        const values = columns.get(axis) ?? (k < 2 ? source.fail(`the vertices have no property ${axis}`) : []);
        for (let v = 0; v < values.length; v++) xyz[3 * v + k] = values[v];
        columns.delete(axis);
      });
      found.vertexAttributes.push(...asFields(columns, element));
    } else if (element.name === 'face' && found.count === element.count) {
      regions = columns.get('region');
      columns.delete('region');
      found.fields.push(...asFields(columns, element));
    }
  }
  if (regions) found.relabel(regions);
  return found.finishRaw();
}

/** The quick way for vertices that are only x, y and z, and faces that are only corners. False for others. */
function readPlainElement(
  source: Scanner,
  { name, count, properties }: Element,
  found: Collector,
  vertexCount: number,
): boolean {
  if (properties.length === 0) return false;
  const [{ type, length }] = properties;
  const names = properties.map((one) => (one.type === type && one.length === length ? one.name : '')).join();
  if (name === 'vertex' && names === 'x,y,z' && !length && found.vertexCount === 0) {
    source.rows(count, [stored(type, found.coords.extend(3 * source.fitting(count, 3)), 3)]);
    return true;
  }
  if (name !== 'face' || !/^vertex_ind\w+$/.test(names) || !length) return false;
  source.fitting(count);
  const corners: number[] = [];
  readFaces(source, found, { count, vertexCount, length, type, byLine: false }, () => {
    const size = source.count(length);
    for (let k = 0; k < size; k++) corners[k] = source.index(type, vertexCount, 0);
    found.addFace(corners, size, 0, source);
    return size;
  });
  return true;
}

/** Reads all rows of an element. Faces go to `found`; the properties that are no lists come back by name. */
function readElement(source: Scanner, element: Element, found: Collector, vertexCount: number) {
  const { name, count, properties } = element;
  source.fitting(count, properties.length);
  const columns = properties.map(({ length }) => new Float64Array(length ? 0 : count));
  const isPlace = properties.map((property) => name === 'vertex' && AXES.includes(property.name));
  const cornersAt = name === 'face' ? properties.findIndex((one) => one.length && /^vertex_ind/.test(one.name)) : -1;
  if (count > 0 && (name === 'tristrips' || (name === 'face' && cornersAt < 0)))
    source.fail(`the element "${name}" cannot be read: save faces as a list vertex_indices`);
  const corners: number[] = [];
  const readRow = (i: number) => {
    for (let p = 0; p < properties.length; p++) {
      const { type, length } = properties[p];
      if (!length) columns[p][i] = isPlace[p] ? source.finite(type) : source.value(type);
      else if (p === cornersAt) {
        const size = source.count(length);
        for (let k = 0; k < size; k++) corners[k] = source.index(type, vertexCount, 0);
        found.addFace(corners, size, 0, source);
      } else for (let left = source.count(length); left > 0; left--) source.value(type);
    }
  };
  if (properties.length === 0 || properties.some(({ length }) => length)) for (let i = 0; i < count; i++) readRow(i);
  else
    source.rows(
      count,
      properties.map(({ type }, p) => stored(type, columns[p])),
      readRow,
    );
  return new Map(properties.flatMap((property, p) => (property.length ? [] : [[property.name, columns[p]] as const])));
}

/** A field per column, where `u_0`, `u_1`… are the components of `u`. Whole numbers of 32 bits are labels. */
function asFields(columns: Map<string, Float64Array>, { properties }: Element): Attribute[] {
  const fields: Attribute[] = [];
  for (const [name, values] of columns) {
    const stem = name.slice(0, -2);
    let components = 1;
    while (name.endsWith('_0') && columns.has(`${stem}_${components}`)) components++;
    if (components === 1) {
      const isLabel = properties.some((one) => one.name === name && /^[iu]32$/.test(one.type)) && !COLOURS.test(name);
      fields.push({ name, components, values, ...(isLabel && { kind: 'label' as const }) });
      continue;
    }
    const joined = new Float64Array(components * values.length);
    for (let k = 0; k < components; k++) {
      columns.get(`${stem}_${k}`)?.forEach((value, i) => {
        joined[i * components + k] = value;
      });
      columns.delete(`${stem}_${k}`);
    }
    fields.push({ name: stem, components, values: joined });
  }
  return fields;
}

/**
 * Writes PLY in doubles, with fields as properties, and regions as the face property `region`. Binary faces have only
 * their corners, since meshio cannot read more.
 */
export function writePly(input: MeshInput, options: WriteOptions = {}): Uint8Array {
  const data = asData(input);
  const out = new Output(options);
  const { binary } = out;
  const vertexCount = data.coords.length / data.dimension;
  // Viewers take colours only as bytes.
  const typeOf = ({ name, values, kind }: Attribute): 'u8' | 'i32' | 'f64' => {
    if (COLOURS.test(name) && values.every((value) => value === (value & 255))) return 'u8';
    return kind === 'label' && values.every((value) => value === (value | 0)) ? 'i32' : 'f64';
  };
  const declare = (attributes: Attribute[], reserved: string[]) =>
    attributes.map((field) => {
      const { name, components, values } = field;
      const type = typeOf(field);
      const word = reserved.includes(name) ? `${name}_field` : oneWord(name);
      for (let k = 0; k < components; k++)
        out.line(
          `property ${{ u8: 'uchar', i32: 'int', f64: 'double' }[type]} ${components > 1 ? `${word}_${k}` : word}`,
        );
      return listed(type, values, components);
    });
  out.line(`ply\nformat ${binary ? 'binary_little_endian' : 'ascii'} 1.0\nelement vertex ${vertexCount}`);
  for (const axis of AXES) out.line(`property double ${axis}`);
  const onVertices = declare(data.vertexAttributes, AXES);
  out.line(`element face ${data.regions.length}\nproperty list uchar int vertex_indices`);
  const hasRegions = !binary && data.regions.some((region) => region !== 0);
  if (hasRegions) out.line('property int region');
  const onCells = declare(binary ? [] : data.cellAttributes, ['region']);
  out.line('end_header');
  out.rows(vertexCount, [...pointColumns(data), ...onVertices]);
  for (const { width, vertices, labels, first, count } of elementBlocks(data).slice(1)) {
    out.rows(count, [
      constant('u8', width),
      listed('i32', vertices, width),
      ...(hasRegions ? [listed('i32', labels)] : []),
      ...onCells.map((column) => ({ ...column, values: column.values?.subarray(first * column.width) })),
    ]);
  }
  return out.bytes();
}
