// Which files Triangle reads and writes for its switches.

import { InputError } from '../errors.js';
import type { FileMaker, ReadOptions } from '../io/options.js';
import { constant, listed } from '../io/scan/columns.js';
import { Output } from '../io/scan/output.js';
import { fieldColumns, type List, listFile } from '../io/triangle/lists.js';
import { readPolyFile } from '../io/triangle/poly.js';
import { type Rows, readBeside, readCells, readNodes } from '../io/triangle/rows.js';
import { addTo, placesWithout } from '../lists.js';
import { pickValues } from '../mesh/attributes.js';
import { withVertices } from '../mesh/data.js';
import { next } from '../mesh/triangle/handles.js';
import type { TriangleInput, TriangleResult } from './triangle.js';
import { EdgeList, voronoiOf, withMiddles } from './triangle-edges.js';
import type { TriangleSwitches } from './triangle-switches.js';

/** Reads the .poly file for -p, or else the .node file, and for -r the files beside it. */
export function readTriangleInput(bytes: Uint8Array, switches: TriangleSwitches, options: ReadOptions): TriangleInput {
  const required = <T>(extension: string, read: (rows: Rows) => T): T => {
    const found = readBeside(options, extension, read);
    if (found) return found;
    throw new InputError(`there is no ${extension} file beside it`);
  };
  const graph = switches.poly
    ? readPolyFile(bytes, options)
    : { nodes: required('.node', readNodes), segments: [], holes: [], regions: [], hasNodeFile: true };
  if (!switches.refine) return graph;
  if (switches.noIteration) throw new InputError('-I with -r would replace the input');
  const { vertices: triangles, attributes, isHighOrder } = required('.ele', (rows) => readCells(rows, graph.nodes));
  const readAreas = (rows: Rows) =>
    new Float64Array(rows.count('areas', 2)).map(() => {
      rows.start('an area');
      return rows.next();
    });
  const cells = { triangles, attributes, areas: switches.localAreas ? required('.area', readAreas) : undefined };
  return isHighOrder ? cornersOnly({ ...graph, cells }, triangles) : { ...graph, cells };
}

/** The middle nodes of a mesh of second order are no vertices. */
function cornersOnly(input: TriangleInput, triangles: Int32Array): TriangleInput {
  const { nodes, segments, cells } = input;
  const places = new Int32Array(nodes.numbers.length);
  for (const v of [...triangles, ...segments.flatMap((segment) => segment.slice(0, 2))]) places[v] = 1;
  const picks = placesWithout(places, 0);
  for (const [place, v] of picks.entries()) places[v] = place;
  const [coords, numbers, ...attributes] = pickValues(
    [
      { name: '', components: 2, values: nodes.coords },
      { name: '', components: 1, values: nodes.numbers },
      ...nodes.attributes,
    ],
    picks,
  );
  return {
    ...input,
    nodes: {
      ...nodes,
      coords: coords.values,
      numbers: numbers.values,
      attributes,
      markers: picks.map((v) => nodes.markers[v]),
    },
    segments: segments.map(([a, b, marker]) => [places[a], places[b], marker]),
    cells: cells && { ...cells, triangles: triangles.map((v) => places[v]) },
  };
}

/** The number of the first of anything in the output. That of the input outranks -z, if it is 0 or 1. */
export function firstNumber({ nodes }: TriangleInput, { fromZero }: TriangleSwitches): number {
  return nodes.numbers[0] === 0 || nodes.numbers[0] === 1 ? nodes.numbers[0] : fromZero ? 0 : 1;
}

/** The makers of the output files, by extension. */
export function writeTriangleOutput(
  result: TriangleResult,
  input: TriangleInput,
  switches: TriangleSwitches,
): Record<string, FileMaker> {
  const first = firstNumber(input, switches);
  const { data, markers } = switches.jettison ? withoutUnused(result) : result;
  const { triangles, lines, lineTags, cellAttributes } = data;
  const count = triangles.length / 3;
  const needsEdges = switches.edges || switches.neighbours || switches.voronoi || switches.off || switches.secondOrder;
  const edges = needsEdges ? new EdgeList(data) : undefined;
  const nodes =
    edges && switches.secondOrder ? withMiddles(data, markers, edges) : { ...data, markers, middles: undefined };
  const marked = (labels: Int32Array) => (switches.noMarkers ? [] : [listed('i32', labels)]);
  const hasMarkers = +!switches.noMarkers;
  const files: Record<string, FileMaker> = {};
  const lists = new Map<string, List[]>();
  const list = (extension: string, ...one: List) => {
    addTo(lists, extension, one);
    files[extension] = listFile(first, lists.get(extension) as List[]);
  };

  const keepsNodeFile = switches.noIteration && input.hasNodeFile;
  if (keepsNodeFile && !switches.noNodes && nodes.markers.length !== input.nodes.numbers.length)
    throw new InputError('-I keeps the .node file as it is, but the mesh has other vertices: leave -I out');
  const nodeHeader = `2 ${data.vertexAttributes.length} ${hasMarkers}`;
  if (!switches.noNodes && !keepsNodeFile)
    list('.node', nodes.markers.length, nodeHeader, [
      listed('f64', nodes.coords, 2),
      ...fieldColumns(nodes.vertexAttributes),
      ...marked(nodes.markers),
    ]);
  if (!switches.noCells) {
    const middles = nodes.middles ? [listed('i32', nodes.middles, 3, first)] : [];
    list('.ele', count, `${3 + 3 * middles.length} ${cellAttributes.length}`, [
      listed('i32', triangles, 3, first),
      ...middles,
      ...fieldColumns(cellAttributes),
    ]);
  }
  if ((switches.poly || switches.hull) && !switches.noPoly && !switches.noIteration) {
    list('.poly', 0, nodeHeader, []);
    list('.poly', lineTags.length, `${hasMarkers}`, [listed('i32', lines, 2, first), ...marked(lineTags)]);
    const { holes } = input;
    list('.poly', holes.length, '', [listed('f64', Float64Array.from(holes.flat()), 2)]);
    const seeds = input.regions.flatMap(({ at, attribute, maxArea }) => [...at, attribute, maxArea || -1]);
    if (seeds.length > 0 && !switches.refine && (switches.regionAttributes || switches.localAreas))
      list('.poly', seeds.length / 4, '', [listed('f64', Float64Array.from(seeds), 4)]);
  }
  if (edges && switches.edges)
    list('.edge', edges.count, `${hasMarkers}`, [listed('i32', edges.ends, 2, first), ...marked(edges.markers)]);
  if (edges && switches.neighbours) {
    // Neighbour k lies opposite corner k.
    const numbers = triangles.map((_, h) => (edges.beyond(next(h)) < 0 ? -1 : edges.beyond(next(h)) + first));
    list('.neigh', count, '3', [listed('i32', numbers, 3)]);
  }
  if (edges && switches.voronoi) {
    const { centres, attributes, rows } = voronoiOf(data, edges, first);
    list('.v.node', count, `2 ${attributes.length} 0`, [listed('f64', centres, 2), ...fieldColumns(attributes)]);
    const out = new Output();
    files['.v.edge'] = () => out.bytes();
    out.line(`${edges.count} 0`);
    for (const row of rows) out.line(row.join(' '));
  }
  if (edges && switches.off) {
    const out = new Output();
    files['.off'] = () => out.bytes();
    out.line(`OFF\n${nodes.markers.length} ${count} ${edges.count}`);
    out.rows(nodes.markers.length, [listed('f64', nodes.coords, 2), constant('f64', 0)]);
    out.rows(count, [constant('i32', 3), listed('i32', triangles, 3)]);
  }
  return files;
}

function withoutUnused({ data, markers }: TriangleResult) {
  const isUsed = new Uint8Array(markers.length);
  for (const v of data.triangles) isUsed[v] = 1;
  const picks = placesWithout(isUsed, 0);
  return { data: withVertices(data, picks), markers: picks.map((v) => markers[v]) };
}
