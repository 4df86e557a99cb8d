// A mesh in Triangle's files: .node for vertices, .ele for triangles, .poly for lines.

import { InputError } from '../../errors.js';
import { indices, resized } from '../../lists.js';
import { type Attribute, pickValues } from '../../mesh/attributes.js';
import { cellOfSplit, flattened, type MeshData, splitQuads } from '../../mesh/data.js';
import { asData, type MeshInput } from '../../mesh/input.js';
import { Collector } from '../cells/collector.js';
import { splitRegions, vertexLabels, withoutLabelsOfVertices } from '../cells/elements.js';
import { nameComments, readNameComments } from '../cells/name-comments.js';
import type { ReadOptions } from '../options.js';
import { listed, widthOf } from '../scan/columns.js';
import { fieldColumns, type List, listFile } from './lists.js';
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
  const cells = readBeside(options, '.ele', (rows) => ({ ...readCells(rows, nodes), source: rows.source }));
  if (!cells) {
    const held = `${nodes.numbers.length} vertices${segments ? ` and ${segments.length} segments` : ''}`;
    throw new InputError(
      `it holds ${held}, and no .ele file of cells is beside it; "${nodes.dimension === 3 ? 'fill' : 'triangulate'}" meshes it`,
    );
  }
  const { corners, attributes, source } = cells;
  const count = cells.vertices.length / corners;
  const { labels } = found.addBlock(corners === 3 ? 'triangles' : 'tetrahedra', count, cells.vertices);
  found.isHighOrder = cells.isHighOrder;
  if (attributes[0]?.values.every((value) => value === (value | 0)))
    labels.set((attributes.shift() as Attribute).values);
  readNameComments(source.rest(), found);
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

/** Writes the .node, .ele and .poly files of a planar mesh, by extension. Each quad is two triangles. */
export function writeTriangle(input: MeshInput, options: TriangleOptions = {}): Record<string, Uint8Array> {
  return Object.fromEntries(Object.entries(triangleFiles(asData(input), options)).map(([key, make]) => [key, make()]));
}

/** The makers of those files. */
export function triangleFiles(given: MeshData, options: TriangleOptions = {}) {
  const data = flattened(given);
  if (data.dimension === 3) throw new InputError("Triangle's files hold planar meshes only, and TetGen's volumes");
  const { coords, lines, lineTags, cellAttributes } = data;
  const { first = 1, holes = [], regions: seeds = [], markers = vertexLabels(data) } = options;
  const { withRegions = cellAttributes.length > 0 || data.regions.some(Boolean) } = options;
  const hasQuads = data.quads.length > 0;
  const origins = hasQuads ? splitQuads(data) : data.triangles;
  const cells = hasQuads && indices(origins.length / 3).map((t) => cellOfSplit(data, t));
  const onNodes = fieldColumns(withoutLabelsOfVertices(data));
  const onCells = [
    ...(withRegions ? [listed('i32', splitRegions(data))] : []),
    ...fieldColumns(cells ? pickValues(cellAttributes, cells) : cellAttributes),
  ];
  const header = `2 ${widthOf(onNodes)} 1`;
  const places = (rows: number[][], width: number): List => [
    rows.length,
    '',
    [listed('f64', Float64Array.from(rows.flat()), width)],
  ];
  const seedRows = seeds.map(({ at, attribute, maxArea }) => [...at, attribute, maxArea || -1]);
  return {
    '.node': listFile(first, [
      [markers.length, header, [listed('f64', coords, 2), ...onNodes, listed('i32', markers)]],
    ]),
    '.ele': listFile(
      first,
      [[origins.length / 3, `3 ${widthOf(onCells)}`, [listed('i32', origins, 3, first), ...onCells]]],
      nameComments(data),
    ),
    '.poly': listFile(first, [
      [0, header, []],
      [lineTags.length, '1', [listed('i32', lines, 2, first), listed('i32', lineTags)]],
      places(holes, 2),
      ...(seeds.length > 0 ? [places(seedRows, 4)] : []),
    ]),
  };
}
