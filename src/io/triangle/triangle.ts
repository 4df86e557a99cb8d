// A mesh in Triangle's files: .node for vertices, .ele for triangles, .poly for lines.

import { InputError } from '../../errors.js';
import { resized } from '../../lists.js';
import type { Attribute } from '../../mesh/attributes.js';
import { cellOfSplit, flattened, type MeshData, splitQuads } from '../../mesh/data.js';
import { asData, type MeshInput } from '../../mesh/input.js';
import { Collector } from '../cells/collector.js';
import { vertexLabels, withoutLabelsOfVertices } from '../cells/elements.js';
import { nameComments, readNameComments } from '../cells/name-comments.js';
import type { ReadOptions } from '../options.js';
import { Output } from '../scan/output.js';
import type { PolyFile } from './poly.js';
import { readBeside, readCells, readNodes, readSegments } from './rows.js';
import { readSides } from './tetgen.js';

const SIDES = [
  ['.face', 'triangles', 3, 3],
  ['.edge', 'lines', 2, 1],
] as const;

/**
 * Reads the .node, .ele and any .poly file that `beside` gives, or TetGen's .face and .edge. The first attribute of the
 * cells, if it is whole numbers, gives the regions.
 */
export function readTriangle(options: ReadOptions): MeshData {
  const nodes = readBeside(options, '.node', readNodes) ?? readBeside(options, '.poly', readNodes);
  if (!nodes?.numbers.length) throw new InputError('there is no .node file beside it');
  const found = new Collector(options);
  found.dimension = nodes.dimension;
  found.coords.append(nodes.coords);
  for (const field of nodes.attributes) found.vertexAttributes.push(field);
  // A .poly with other vertices is the input that the mesh was made from.
  const segments =
    nodes.dimension === 3
      ? undefined
      : readBeside(options, '.poly', (rows) => {
          const { coords } = readNodes(rows);
          const isOwn =
            coords.length === 0 ||
            (coords.length === nodes.coords.length && coords.every((x, i) => x === nodes.coords[i]));
          return isOwn ? readSegments(rows, nodes) : undefined;
        });
  const cells = readBeside(options, '.ele', (rows) => ({ ...readCells(rows, nodes), rest: rows.source }));
  if (!cells) {
    const held = `${nodes.numbers.length} vertices${segments ? ` and ${segments.length} segments` : ''}`;
    throw new InputError(
      `it holds ${held}, and no .ele file of cells is beside it; "${nodes.dimension === 3 ? 'fill' : 'triangulate'}" meshes it`,
    );
  }
  const { corners, attributes, rest } = cells;
  const count = cells.vertices.length / corners;
  const { labels } = found.addBlock(corners === 3 ? 'triangles' : 'tetrahedra', count, cells.vertices);
  found.isHighOrder = cells.isHighOrder;
  if (attributes[0]?.values.every((value) => value === (value | 0)))
    labels.set((attributes.shift() as Attribute).values);
  readNameComments(rest.bytes.subarray(rest.at), found);
  for (const segment of segments ?? []) found.add('lines', segment, segment[2]);
  for (const [extension, shape, width, extras] of corners === 4 ? SIDES : []) {
    const sides = readBeside(options, extension, (rows) =>
      readSides(rows, nodes, width, cells.isHighOrder ? extras : 0),
    );
    if (sides) found.addBlock(shape, sides.markers.length, sides.vertices).labels.set(sides.markers);
  }
  for (const field of attributes)
    found.fields.push({ ...field, values: resized(field.values, found.count).fill(Number.NaN, count) });
  found.noteMarkers(nodes.markers);
  return found.finish();
}

/** Options of `writeTriangle`. */
export interface TriangleOptions extends Partial<Pick<PolyFile, 'holes' | 'regions'>> {
  /** The number of the first vertex, triangle and so on. Default 1. */
  first?: number;
  /** The marker of each vertex. Default: the tag of a line that it is on. */
  markers?: Int32Array;
  /** Whether the regions are the first attribute of the triangles. Default: unless all are 0 and no field follows. */
  withRegions?: boolean;
}

/** A list as Triangle writes them: its count and `header`, then numbered rows. */
function writeList(out: Output, count: number, header: string, first: number, row: (i: number) => void): void {
  out.line(`${count} ${header}`.trim());
  for (let i = 0; i < count; i++) {
    out.value('i32', i + first);
    row(i);
    out.endRow();
  }
}

/** Writes the .node, .ele and .poly files of a planar mesh, by extension. Each quad is two triangles. */
export function writeTriangle(input: MeshInput, options: TriangleOptions = {}): Record<string, Uint8Array> {
  const given = asData(input);
  const data = flattened(given);
  if (data.dimension === 3) throw new InputError("Triangle's files hold planar meshes only, and TetGen's volumes");
  const { coords, lines, lineTags, cellAttributes } = data;
  const vertexAttributes = withoutLabelsOfVertices(data);
  const { first = 1, holes = [], regions: seeds = [], markers = vertexLabels(data) } = options;
  const { withRegions = cellAttributes.length > 0 || data.regions.some(Boolean) } = options;
  const width = (fields: Attribute[]) => fields.reduce((sum, { components }) => sum + components, 0);
  const [node, ele, poly] = [new Output(), new Output(), new Output()];
  writeList(node, markers.length, `2 ${width(vertexAttributes)} 1`, first, (v) => {
    node.row('f64', coords, 2, v);
    for (const { components, values } of vertexAttributes) node.row('f64', values, components, v);
    node.value('i32', markers[v]);
  });
  const origins = splitQuads(data);
  writeList(ele, origins.length / 3, `3 ${+withRegions + width(cellAttributes)}`, first, (t) => {
    const cell = cellOfSplit(data, t);
    ele.row('i32', origins, 3, t, first);
    if (withRegions) ele.value('i32', data.regions[cell]);
    for (const { components, values } of cellAttributes) ele.row('f64', values, components, cell);
  });
  ele.text(nameComments(data));
  poly.line(`0 2 ${width(vertexAttributes)} 1`);
  writeList(poly, lineTags.length, '1', first, (line) => {
    poly.row('i32', lines, 2, line, first);
    poly.value('i32', lineTags[line]);
  });
  const writeRows = (rows: number[][]) =>
    writeList(poly, rows.length, '', first, (i) => {
      for (const value of rows[i]) poly.value('f64', value);
    });
  writeRows(holes);
  if (seeds.length > 0) writeRows(seeds.map(({ at, attribute, maxArea }) => [...at, attribute, maxArea || -1]));
  return { '.node': node.bytes(), '.ele': ele.bytes(), '.poly': poly.bytes() };
}
