// TetGen's files: .node, .ele, .face and .edge for a mesh, and .poly and .smesh for its input.

import { InputError } from '../../errors.js';
import type { PiecewiseLinearComplex } from '../../geometry/shapes.js';
import type { MeshData } from '../../mesh/data.js';
import type { VolumeCells } from '../../mesh/volume-cells.js';
import { asTetrahedra } from '../../mesh/volume-split.js';
import { vertexReferences, withoutLabelsOfVertices } from '../cells/elements.js';
import { nameComments } from '../cells/name-comments.js';
import { Numbering } from '../cells/numbering.js';
import type { ReadOptions } from '../options.js';
import { type Column, listed, widthOf } from '../scan/columns.js';
import { fieldColumns, listFile } from './lists.js';
import { type Nodes, Rows, readBeside, readNodes } from './rows.js';

type Point3 = PiecewiseLinearComplex['points'][number];

/** Options of `tetGenFiles`. */
export interface TetGenOptions {
  /** The number of the first vertex, cell and so on. Default 1. */
  first?: number;
  /** Whether the regions are the first attribute of the cells. Default: unless all are 0 and no field follows. */
  withRegions?: boolean;
  /** Whether faces and edges have their tags. Default true. */
  withMarkers?: boolean;
}

/** The makers of the files of a volume mesh, by extension. Other cells are cut into tetrahedra. */
export function tetGenFiles(given: MeshData, options: TetGenOptions = {}) {
  const data = asTetrahedra(given);
  const { tetrahedra, regions, attributes } = data.volume as VolumeCells;
  const { first = 1, withMarkers = true, withRegions = attributes.length > 0 || regions.some(Boolean) } = options;
  const file = (count: number, header: string, columns: Column[], comments = '') =>
    listFile(first, [[count, header, columns]], comments);
  const sides = (vertices: Int32Array, width: number, tags: Int32Array) =>
    file(tags.length, `${+withMarkers}`, [
      listed('i32', vertices, width, first),
      ...(withMarkers ? [listed('i32', tags)] : []),
    ]);
  const onNodes = fieldColumns(withoutLabelsOfVertices(data));
  const references = vertexReferences(data);
  const markers = withMarkers && references.some(Boolean) ? [listed('i32', references)] : [];
  const onCells = [...(withRegions ? [listed('i32', regions)] : []), ...fieldColumns(attributes)];
  return {
    '.node': file(data.coords.length / 3, `3 ${widthOf(onNodes)} ${markers.length}`, [
      listed('f64', data.coords, 3),
      ...onNodes,
      ...markers,
    ]),
    '.ele': file(
      regions.length,
      `4 ${widthOf(onCells)}`,
      [listed('i32', tetrahedra, 4, first), ...onCells],
      nameComments(data),
    ),
    '.face': sides(data.triangles, 3, data.regions),
    '.edge': sides(data.lines, 2, data.lineTags),
  };
}

/** Reads a .face or .edge file. `extras` are the nodes of second order that stand before each marker. */
export function readSides(rows: Rows, { numbers }: Nodes, corners: number, extras: number) {
  const what = corners === 3 ? 'face' : 'edge';
  const count = rows.count(`${what}s`, corners + 1);
  const hasMarkers = rows.next(0) !== 0;
  const numbering = new Numbering(numbers, 'vertex', rows.source);
  const [vertices, markers] = [new Int32Array(corners * count), new Int32Array(count)];
  const row = `the next ${what}`;
  for (let i = 0; i < count; i++) {
    rows.start(row);
    for (let k = 0; k < corners; k++) vertices[corners * i + k] = numbering.placeOf(rows.next());
    for (let k = 0; k < extras; k++) rows.next(0);
    if (hasMarkers) markers[i] = rows.next(0);
  }
  if (rows.hasMore()) rows.source.fail(`there are more ${what}s than the ${count} of the header`);
  return { vertices, markers };
}

/** Reads TetGen's .poly or, if the name ends so, .smesh. If it lists no vertices, they are those of the .node beside it. */
export function readComplex(name: string, bytes: Uint8Array, options: ReadOptions = {}): PiecewiseLinearComplex {
  const { nodes, complex } = readComplexAndNodes(name, bytes, options);
  if (nodes.attributes.length > 0) options.onLeftOut?.('attributes of vertices');
  return complex;
}

/** The same, with the attributes and markers of the vertices. */
export function readComplexAndNodes(
  name: string,
  bytes: Uint8Array,
  options: ReadOptions,
): { nodes: Nodes; complex: PiecewiseLinearComplex } {
  const rows = new Rows(bytes);
  const { source } = rows;
  let nodes = readNodes(rows, 3);
  if (nodes.numbers.length === 0)
    nodes =
      readBeside(options, '.node', (own) => readNodes(own, 3)) ??
      source.fail('it lists no vertices, and no .node file is beside it');
  if (nodes.dimension !== 3)
    throw new InputError('its vertices have two coordinates: "triangulate" meshes a planar domain');
  const numbering = new Numbering(nodes.numbers, 'vertex', source);
  const list = <T>(count: number, read: () => T) => Array.from({ length: count }, read);
  const point = (what: string): Point3 => {
    rows.start(what);
    return [rows.next(), rows.next(), rows.next()];
  };
  // The corners may run on over several lines.
  const polygon = () => list(rows.count('corners', 1), () => numbering.placeOf(source.number()));
  const count = /\.node$/i.test(name) ? 0 : rows.count('facets', 2);
  const hasMarkers = rows.next(0) !== 0;
  const facets = list(count, () => {
    if (/\.smesh$/i.test(name)) return { polygons: [polygon()], tag: hasMarkers ? rows.next(0) : 0 };
    const [polygons, holes] = [rows.count('polygons', 2), source.fitting(rows.next(0), 4)];
    const tag = hasMarkers ? rows.next(0) : 0;
    return { polygons: list(polygons, polygon), holes: list(holes, () => point('a hole of a facet')), tag };
  });
  const rest = (what: string) => (rows.hasMore() ? rows.count(what, 4) : 0);
  const holes = list(rest('holes'), () => point('a hole'));
  const seeds = list(rest('regions'), () => ({ at: point('a region'), attribute: rows.next(0), limit: rows.next(0) }));
  // Regions are whole numbers here, so other attributes become names.
  const areWhole = seeds.every(({ attribute }) => attribute === (attribute | 0));
  const complex = {
    points: Array.from(nodes.numbers, (_, v) => [...nodes.coords.subarray(3 * v, 3 * v + 3)] as Point3),
    facets,
    holes,
    regions: seeds.map(({ at, attribute, limit }, i) => ({
      at,
      ...(areWhole ? { id: attribute } : { id: i + 1, name: String(attribute) }),
      maxVolume: limit > 0 ? limit : undefined,
    })),
  };
  return { nodes, complex };
}
