// Which files Triangle reads and writes for its switches.
import { InputError } from '../errors.js';
import type { ReadOptions } from '../io/options.js';
import { Output } from '../io/scan/output.js';
import { readPolyFile } from '../io/triangle/poly.js';
import { type Rows, readBeside, readCells, readNodes } from '../io/triangle/rows.js';
import { writeList, writeTriangle } from '../io/triangle/triangle.js';
import { pairHalfEdges } from '../mesh/triangle/connect.js';
import { NONE, next, triangleOf } from '../mesh/triangle/handles.js';
import type { TriangleInput, TriangleResult } from './triangle.js';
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
    : { nodes: required('.node', readNodes), segments: [], holes: [], regions: [] };
  if (!switches.refine) return graph;
  const { vertices: triangles, attributes } = required('.ele', (rows) => readCells(rows, graph.nodes));
  const readAreas = (rows: Rows) =>
    new Float64Array(rows.count('areas', 2)).map(() => {
      rows.start('an area');
      return rows.next();
    });
  return {
    ...graph,
    cells: { triangles, attributes, areas: switches.localAreas ? required('.area', readAreas) : undefined },
  };
}

/** The output files by extension. Numbers start from 0 for -z, or if those of the input do. */
export function writeTriangleOutput(
  { data, markers }: TriangleResult,
  { nodes, holes, regions }: TriangleInput,
  switches: TriangleSwitches,
): Record<string, Uint8Array> {
  const first = switches.fromZero || nodes.numbers[0] === 0 ? 0 : 1;
  const files = writeTriangle(data, { first, markers, holes, regions, withRegions: false });
  if (!switches.poly && !switches.hull) delete files['.poly'];
  if (!switches.edges && !switches.neighbours) return files;
  const { triangles, lines, lineTags } = data;
  const { twins } = pairHalfEdges(triangles, markers.length);
  if (switches.edges) {
    const key = (a: number, b: number) => Math.min(a, b) * markers.length + Math.max(a, b);
    const tags = new Map(Array.from(lineTags, (tag, i) => [key(lines[2 * i], lines[2 * i + 1]), tag]));
    const edges = twins.map((_, h) => h).filter((h) => twins[h] < h);
    const out = new Output();
    writeList(out, edges.length, '1', first, (i) => {
      const [a, b] = [triangles[edges[i]], triangles[next(edges[i])]];
      for (const value of [a + first, b + first, tags.get(key(a, b)) ?? 0]) out.value('i32', value);
    });
    files['.edge'] = out.bytes();
  }
  if (switches.neighbours) {
    const out = new Output();
    // Neighbour k lies opposite corner k.
    writeList(out, triangles.length / 3, '3', first, (t) => {
      for (let h = 3 * t; h < 3 * t + 3; h++)
        out.value('i32', twins[next(h)] === NONE ? -1 : triangleOf(twins[next(h)]) + first);
    });
    files['.neigh'] = out.bytes();
  }
  return files;
}
