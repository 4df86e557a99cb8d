import type { Attribute } from '../../mesh/attributes.js';
import type { MeshData } from '../../mesh/data.js';
import { asCurvedData, type MeshInput } from '../../mesh/input.js';
import { Collector } from '../cells/collector.js';
import { KINDS } from '../cells/kinds.js';
import type { ReadOptions, WriteOptions } from '../options.js';
import { constant, listed } from '../scan/columns.js';
import { asDoubles, firstNotFinite, type Numbers, type NumberType } from '../scan/number-types.js';
import { Output } from '../scan/output.js';
import type { FileBytes } from '../scan/paged-file.js';
import { Scanner } from '../scan/scanner.js';
import { decodeBytes, shown } from '../scan/text.js';
import {
  addCells,
  CRS_ARRAY,
  finishGrid,
  type GridArray,
  gridOf,
  POLY_LINE,
  POLY_VERTEX,
  POLYGON,
  rowsOf,
  STRIP,
  type VtkArray,
  type VtkArrays,
} from './grid.js';

const TYPES = new Map<string, NumberType>([
  ['char', 'i8'],
  ['signed_char', 'i8'],
  ['unsigned_char', 'u8'],
  ['short', 'i16'],
  ['unsigned_short', 'u16'],
  ['int', 'i32'],
  ['vtkidtype', 'i32'],
  ['unsigned_int', 'u32'],
  ['long', 'i64'],
  ['unsigned_long', 'u64'],
  ['float', 'f32'],
  ['double', 'f64'],
]);
/** The lists of poly data in the order that cell data follow, and the cell type of each. */
const POLY_LISTS = new Map([
  ['VERTICES', POLY_VERTEX],
  ['LINES', POLY_LINE],
  ['POLYGONS', POLYGON],
  ['TRIANGLE_STRIPS', STRIP],
]);
const FIXED_WIDTHS = new Map([
  ['VECTORS', 3],
  ['NORMALS', 3],
  ['TENSORS', 9],
  ['TENSORS6', 6],
  ['GLOBAL_IDS', 1],
  ['PEDIGREE_IDS', 1],
]);

/** The title then gives the place of each array that a reader would take for another kind, with its kind's letter. */
const TITLE = 'Meshwright, kinds:';

/** Reads an unstructured grid or poly data in VTK's legacy format, ASCII or binary, up to version 5.1. */
export function readVtk(bytes: FileBytes, options: ReadOptions = {}): MeshData {
  return new LegacyReader(Scanner.ofText(bytes), options).read();
}

class LegacyReader {
  private readonly arrays: VtkArrays = { points: [], cells: [], whole: [] };
  private owner: keyof VtkArrays = 'whole';
  private rows = 0;
  private isBinary = false;
  private title = '';

  constructor(
    private readonly source: Scanner,
    private readonly options: ReadOptions,
  ) {}

  read(): MeshData {
    const { source } = this;
    this.readHeader();
    const found = new Collector(this.options);
    const lists = new Map<string, { connectivity: Numbers; ends: Numbers; at: number }>();
    let types: Numbers | undefined;
    for (let word = source.next(); word !== undefined; word = source.next()) {
      const keyword = word.toUpperCase();
      if (keyword === 'POINTS') {
        const xyz = this.data(3 * this.count(), this.type());
        if (firstNotFinite(xyz) >= 0) this.fail('a point is not three finite numbers');
        found.coords.append(xyz);
      } else if (keyword === 'CELLS' || POLY_LISTS.has(keyword))
        lists.set(keyword, { at: source.at, ...this.readCells() });
      else if (keyword === 'CELL_TYPES') types = this.data(this.count(), 'i32');
      else if (keyword === 'POINT_DATA' || keyword === 'CELL_DATA') {
        this.owner = keyword === 'POINT_DATA' ? 'points' : 'cells';
        this.rows = source.count('i32', 0);
      } else this.readAttribute(keyword);
    }
    if (lists.size === 0) this.fail('the file ends before any cells');
    for (const keyword of ['CELLS', ...POLY_LISTS.keys()]) {
      const list = lists.get(keyword);
      if (!list) continue;
      const type = POLY_LISTS.get(keyword);
      const given = type
        ? new Uint8Array(list.ends.length).fill(type)
        : (types ?? this.fail('the file ends before CELL_TYPES'));
      source.at = list.at;
      addCells(found, { ...list, types: given }, 0, this.fail);
    }
    source.at = source.file.length;
    const fields = [...this.arrays.cells, ...this.arrays.points];
    for (const [, place, kind] of this.title.startsWith(TITLE) ? this.title.matchAll(/ (\d+)([a-z])/g) : [])
      if (fields[Number(place)]) fields[Number(place)].kind = KINDS.find((one) => one[0] === kind);
    for (const list of ['cells', 'points'] as const) this.arrays[list] = withoutMasks(this.arrays[list]);
    for (const { name, components } of this.arrays.whole)
      if (components !== 2 && name !== CRS_ARRAY) this.options.onLeftOut?.(`the field data ${shown(name)}`);
    return finishGrid(found, this.arrays, this.fail);
  }

  private readonly fail = (cause: string): never => {
    this.source.binary = this.isBinary;
    return this.source.fail(cause);
  };

  private readHeader(): void {
    const { source } = this;
    if (!/^#\s*vtk/i.test(source.restOfLine())) source.fail('a legacy VTK file starts with "# vtk DataFile"');
    source.skipLine(true);
    this.title = source.restOfLine();
    source.skipLine(true);
    this.isBinary = source.accept('binary');
    if (!this.isBinary) source.expect('ascii');
    source.littleEndian = false;
    source.expect('dataset');
    const kind = source.word();
    if (!/^(unstructured_grid|polydata)$/i.test(kind))
      source.fail(`it holds a ${shown(kind)} data set: save it as an unstructured grid or as poly data`);
  }

  /** A count in a line of text, of numbers that may be single bytes. */
  private count(): number {
    return this.source.count('i32', 0.5);
  }

  private type(word = this.source.word()): NumberType {
    const [, sign, bits] = /^vtktype(u?)int(8|16|32|64)$/i.exec(word) ?? [];
    if (bits) return `${sign || 'i'}${bits}`.toLowerCase() as NumberType;
    return TYPES.get(word.toLowerCase()) ?? this.fail(`an array of ${shown(word)} cannot be read`);
  }

  /** The numbers that follow this line. */
  private data(count: number, type: NumberType): Numbers {
    const { source } = this;
    if (this.isBinary) source.skipLine(true);
    source.binary = this.isBinary;
    const values = source.array(type, count);
    source.binary = false;
    this.skipMetadata();
    return values;
  }

  private readCells(): { connectivity: Numbers; ends: Numbers } {
    const { source } = this;
    const [count, size] = [this.count(), this.count()];
    const { at } = source;
    if (source.accept('offsets')) {
      const ends = this.data(count, this.type()).subarray(1);
      source.expect('connectivity');
      return { ends, connectivity: this.data(size, this.type()) };
    }
    // Before version 5, each cell starts with its size.
    source.at = at;
    const list = this.data(size, 'i32');
    const ends = new Int32Array(count);
    for (let cell = 0, from = 0, to = 0; cell < count; cell++) {
      const points = list[from++];
      if (!(points >= 0 && from + points <= size)) this.fail(`cell ${cell + 1} runs past the end of its list`);
      for (let k = 0; k < points; k++) list[to++] = list[from++];
      ends[cell] = to;
    }
    return { ends, connectivity: list };
  }

  private readAttribute(keyword: string): void {
    const { source, rows } = this;
    const known = ['FIELD', 'SCALARS', 'COLOR_SCALARS', 'LOOKUP_TABLE', 'TEXTURE_COORDINATES', ...FIXED_WIDTHS.keys()];
    if (!known.includes(keyword)) this.fail(`expected a keyword, found ${shown(keyword)}`);
    const name = this.name();
    if (keyword === 'FIELD') {
      for (let left = this.count(); left > 0; left--) this.readFieldArray();
    } else if (keyword === 'LOOKUP_TABLE') this.data(4 * this.count(), 'u8');
    else if (keyword === 'COLOR_SCALARS') {
      const colours = this.add(name, this.count(), rows, 'u8');
      colours.isInteger = false;
      if (this.isBinary) colours.values = asDoubles(colours.values).map((byte) => byte / 255);
    } else if (keyword === 'SCALARS') {
      const type = this.type();
      const components = source.hasMoreOnLine() ? this.count() : 1;
      const { at } = source;
      if (source.accept('lookup_table')) source.word();
      else source.at = at;
      this.add(name, components, rows, type);
    } else this.add(name, FIXED_WIDTHS.get(keyword) ?? this.count(), rows, this.type());
  }

  private readFieldArray(): void {
    const { source } = this;
    const name = this.name();
    if (name === 'NULL_ARRAY') return;
    const [components, rows, type] = [this.count(), this.count(), source.word()];
    if (/^(utf8_)?string$/.test(type)) {
      this.options.onLeftOut?.(`the text array ${shown(name)}`);
      source.skipLine(true);
      for (let left = source.fitting(components * rows, 0.5); left > 0; left--) this.skipString();
      this.skipMetadata();
    } else this.add(name, components, rows, this.type(type));
  }

  /** In a binary file, the top two bits of a string's length say whether that takes 8, 4, 2 or 1 bytes. */
  private skipString(): void {
    const { source } = this;
    if (!this.isBinary) {
      source.skipLine(true);
      return;
    }
    const first = source.near[source.advance(1)];
    let length = first & 63;
    for (let more = (8 >> (first >> 6)) - 1; more > 0; more--) length = 256 * length + source.near[source.advance(1)];
    source.advance(length);
  }

  private skipMetadata(): void {
    const { source } = this;
    if (!source.accept('metadata')) return;
    do source.skipLine(true);
    while (source.restOfLine() !== '');
  }

  /** Names have %XX for the bytes that would end a word. */
  private name(): string {
    const { source } = this;
    source.peek();
    const start = source.at;
    while (source.near[source.at] > 32 && source.at < start + 4096) source.at++;
    return decodeBytes(source.near.subarray(start, source.at)).replace(/(%[\da-f]{2})+/gi, (run) =>
      decodeBytes(Uint8Array.from(run.slice(1).split('%'), (digits) => Number.parseInt(digits, 16))),
    );
  }

  private add(name: string, components: number, rows: number, type: NumberType): VtkArray {
    if (components === 0) this.fail(`the array ${shown(name)} has no components`);
    const array = { name, components, values: this.data(rows * components, type), isInteger: type[0] !== 'f' };
    this.arrays[this.owner].push(array);
    return array;
  }
}

/** Writes an unstructured grid in VTK's legacy format 4.2, which old and new readers take. */
export function writeVtk(input: MeshInput, options: WriteOptions = {}): Uint8Array {
  const data = asCurvedData(input);
  const { arrays: grid, blocks } = gridOf(data, options.binary ? undefined : withMasks);
  const { FieldData, Points, PointData, CellData } = grid;
  const out = new Output(options, false);
  const table = (header: string, parts: GridArray['parts']) => {
    out.line(header);
    for (const [rows, columns] of parts) out.rows(rows, columns);
    if (out.binary) out.line('');
  };
  const arrays = (owner: string, list: GridArray[]) => {
    if (list.length > 0) out.line(`${owner}FIELD FieldData ${list.length}`);
    for (const array of list)
      table(
        `${escaped(array.name)} ${array.components} ${rowsOf(array)} ${array.type === 'i32' ? 'int' : 'double'}`,
        array.parts,
      );
  };
  const [vertexCount, cellCount] = [rowsOf(Points[0]), rowsOf(CellData[0])];
  const kinds = [...CellData, ...PointData].map(({ kind }, place) => (kind ? ` ${place}${kind[0]}` : '')).join('');
  const title = kinds ? `${TITLE}${kinds}`.slice(0, 250) : 'Meshwright';
  out.line(`# vtk DataFile Version 4.2\n${title}\n${out.binary ? 'BINARY' : 'ASCII'}\nDATASET UNSTRUCTURED_GRID`);
  table(`POINTS ${vertexCount} double`, Points[0].parts);
  table(
    `CELLS ${cellCount} ${blocks.reduce((sum, { vertices }) => sum + vertices.length, cellCount)}`,
    blocks.map(({ width, vertices, count }) => [count, [constant('i32', width), listed('i32', vertices, width)]]),
  );
  table(
    `CELL_TYPES ${cellCount}`,
    blocks.map(({ type, count }) => [count, [constant('i32', type)]]),
  );
  // Gmsh reads no field data before the cells.
  arrays('', FieldData);
  arrays(`CELL_DATA ${cellCount}\n`, CellData);
  arrays(`POINT_DATA ${vertexCount}\n`, PointData);
  return out.bytes();
}

/** A name as one word that is no keyword. */
function escaped(name: string): string {
  const code = (byte: number) => `%${byte.toString(16).padStart(2, '0').toUpperCase()}`;
  return (
    name.replace(/[^!-~]|["%#]|^(?=metadata$|null_array$)./giu, (letter) =>
      Array.from(new TextEncoder().encode(letter), code).join(''),
    ) || '_'
  );
}

const MASK = ':missing';

/** VTK cannot read NaN in the ASCII form. So a missing value is 0 there, and an array `u:missing` is 1 where `u` lacks it. */
function withMasks(fields: Attribute[]): Attribute[] {
  return fields.flatMap((field): Attribute[] => {
    const { name, components, values } = field;
    if (!values.some(Number.isNaN)) return [field];
    return [
      { ...field, values: values.map((value) => (Number.isNaN(value) ? 0 : value)) },
      { name: name + MASK, components, kind: 'label', values: values.map((value) => +Number.isNaN(value)) },
    ];
  });
}

function withoutMasks(arrays: VtkArray[]): VtkArray[] {
  const maskOf = (array: VtkArray) =>
    arrays.find(({ name, values }) => name === array.name + MASK && values.length === array.values.length);
  const masks = arrays.map(maskOf);
  return arrays.flatMap((array, i) => {
    const mask = masks[i]?.values;
    if (masks.includes(array)) return [];
    return mask
      ? { ...array, values: asDoubles(array.values).map((value, k) => (mask[k] ? Number.NaN : value)) }
      : array;
  });
}
