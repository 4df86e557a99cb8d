// Which files TetGen writes for its switches.
import { point3At } from '../geometry/space.js';
import type { FileMaker } from '../io/options.js';
import { type Column, constant, listed, widthOf } from '../io/scan/columns.js';
import { Output } from '../io/scan/output.js';
import { fieldColumns, listFile } from '../io/triangle/lists.js';
import { countingOrder, indices, placesWithout, resized } from '../lists.js';
import { type MeshData, withVertices } from '../mesh/data.js';
import { connectTets } from '../mesh/tet/connect.js';
import type { VolumeCells } from '../mesh/volume-cells.js';
import type { CellFaces } from '../mesh/volume-faces.js';
import { withMeans } from './middles.js';
import type { TetGenResult } from './tetgen.js';
import type { TetGenInput } from './tetgen-input.js';
import type { TetGenSwitches } from './tetgen-switches.js';

/** The ends of the edges of a tetrahedron, in the order of TetGen's nodes 5 to 10. */
const EDGE_ENDS = [2, 3, 0, 3, 0, 1, 1, 2, 1, 3, 0, 2];

/** Each edge of the cells once. */
class TetEdges {
  readonly ends: Int32Array;
  /** A cell at each edge. */
  readonly cells: Int32Array;
  /** Six per cell. */
  readonly ofCells: Int32Array;
  /** The edges by their lesser end. */
  private readonly starts: Int32Array;

  constructor(corners: Int32Array, vertices: number) {
    const end = (slot: number, k: number) => corners[4 * ((slot / 6) | 0) + EDGE_ENDS[2 * (slot % 6) + k]];
    const lows = indices(1.5 * corners.length).map((slot) => Math.min(end(slot, 0), end(slot, 1)));
    const [ends, cells]: number[][] = [[], []];
    const latest = new Int32Array(vertices).fill(-1);
    this.ofCells = new Int32Array(lows.length);
    this.starts = new Int32Array(vertices);
    for (const slot of countingOrder(lows, vertices)) {
      const [low, high] = [lows[slot], Math.max(end(slot, 0), end(slot, 1))];
      if (ends.at(-2) !== low) this.starts[low] = cells.length;
      if (latest[high] < this.starts[low]) {
        latest[high] = cells.push((slot / 6) | 0) - 1;
        ends.push(low, high);
      }
      this.ofCells[slot] = latest[high];
    }
    this.ends = Int32Array.from(ends);
    this.cells = Int32Array.from(cells);
  }

  /** There must be such an edge. */
  between(a: number, b: number): number {
    let edge = this.starts[Math.min(a, b)];
    while (edge < this.cells.length && this.ends[2 * edge + 1] !== Math.max(a, b)) edge++;
    return edge;
  }
}

/** The mesh without the vertices of no cell, unless -J keeps them. */
export function withoutUnused(result: TetGenResult, { keepUnused }: TetGenSwitches): TetGenResult {
  const { data, markers, report } = result;
  const isUsed = new Uint8Array(markers.length).fill(+!!keepUnused);
  const { tetrahedra } = data.volume as VolumeCells;
  for (let h = 0; h < tetrahedra.length; h++) isUsed[tetrahedra[h]] = 1;
  const picks = placesWithout(isUsed, 0);
  const unused = markers.length - picks.length;
  if (unused === 0) return result;
  const leftOut = `vertices (${unused}) that are in no cell, so that later ones are renumbered`;
  return {
    ...result,
    data: withVertices(data, picks),
    markers: picks.map((v) => markers[v]),
    report: { ...report, vertices: picks.length, leftOut: [...report.leftOut, leftOut] },
  };
}

/** For -g and -k: the first attribute of the cells is their region, if it can be. */
export function meshToSave({ data }: TetGenResult): MeshData {
  const volume = data.volume as VolumeCells;
  const [first, ...attributes] = volume.attributes;
  if (!first?.values.every((value) => value === (value | 0))) return data;
  return { ...data, volume: { ...volume, regions: Int32Array.from(first.values), attributes } };
}

/** The makers of the output files, by extension. A surface in another format is written as a .smesh file too. */
export function writeTetGenOutput(
  { data, markers, lengthAt }: TetGenResult,
  input: TetGenInput,
  switches: TetGenSwitches,
  withSurface: boolean,
): Record<string, FileMaker> {
  const first = switches.fromZero || input.nodes.numbers[0] === 0 ? 0 : 1;
  const volume = data.volume as VolumeCells;
  const { secondOrder, allEdges, allFaces, neighbours, noFaces } = switches;
  const corners = volume.tetrahedra;
  const isHull = !input.complex && !allFaces;
  const { twins, faces } = neighbours > 0 || !(noFaces || isHull) ? connectTets(volume, markers.length) : {};
  const edges = secondOrder || allEdges || neighbours > 1 ? new TetEdges(corners, markers.length) : undefined;
  const files: Record<string, FileMaker> = {};
  const list = (extension: string, rows: number, header: string, columns: (Column | false | undefined)[]) => {
    files[extension] = listFile(first, [[rows, header, columns.filter((column) => !!column)]]);
  };
  const middles = (numbers: Int32Array, width: number) => listed('i32', numbers, width, first + markers.length);
  const cellsAt = (cells: Int32Array, width: number) =>
    listed(
      'i32',
      cells.map((t) => (t < 0 ? -1 : t + first)),
      width,
    );
  const hasMarkers = !switches.noMarkers && !isHull;

  if (!switches.noNodes && !switches.noIteration) {
    const nodes = edges && secondOrder ? withMiddles(data, markers, edges) : { ...data, markers };
    const isMarked = !switches.noMarkers && input.nodes.hasMarkers;
    list('.node', nodes.markers.length, `3 ${widthOf(fieldColumns(nodes.vertexAttributes))} ${+isMarked}`, [
      listed('f64', nodes.coords, 3),
      ...fieldColumns(nodes.vertexAttributes),
      isMarked && listed('i32', nodes.markers),
    ]);
  }
  if (!switches.noCells)
    list('.ele', corners.length / 4, `${secondOrder ? 10 : 4} ${volume.attributes.length}`, [
      listed('i32', corners, 4, first),
      secondOrder && edges && middles(edges.ofCells, 6),
      ...fieldColumns(volume.attributes),
    ]);
  if (neighbours > 0 && twins)
    list('.neigh', corners.length / 4, '4', [
      cellsAt(
        twins.map((h) => h >> 2),
        4,
      ),
    ]);
  if (!noFaces) {
    const { vertices, tags, cells } = faces
      ? facesToList(data, faces, allFaces === true, !isHull)
      : { vertices: data.triangles, tags: data.regions, cells: undefined };
    const after = (i: number) => vertices[i % 3 === 2 ? i - 2 : i + 1];
    list('.face', tags.length, `${+hasMarkers}`, [
      listed('i32', vertices, 3, first),
      secondOrder &&
        edges &&
        middles(
          vertices.map((v, i) => edges.between(v, after(i))),
          3,
        ),
      hasMarkers && listed('i32', tags),
      neighbours > 1 && cells && cellsAt(cells, 2),
    ]);
  }
  if (!noFaces && (allEdges || input.complex)) {
    const { lines, lineTags } = data;
    const segments = edges && lineTags.map((_, i) => edges.between(lines[2 * i], lines[2 * i + 1]));
    const isAll = edges && allEdges;
    const [numbers, tags] = isAll
      ? [indices(edges.cells.length), new Int32Array(edges.cells.length)]
      : [segments, lineTags];
    for (const [i, edge] of (isAll && segments?.entries()) || []) tags[edge] = lineTags[i];
    list('.edge', tags.length, '1', [
      listed('i32', isAll ? edges.ends : lines, 2, first),
      secondOrder && numbers && middles(numbers, 1),
      listed('i32', tags),
      neighbours > 1 &&
        edges &&
        numbers &&
        cellsAt(
          numbers.map((edge) => edges.cells[edge]),
          1,
        ),
    ]);
  }
  if (lengthAt) {
    const out = new Output();
    out.line(`${markers.length} 1`);
    const lengths = Float64Array.from(markers, (_, v) => lengthAt(...point3At(data.coords, v)));
    out.rows(lengths.length, [listed('f64', lengths)]);
    files['.mtr'] = () => out.bytes();
  }
  if (withSurface) {
    const out = new Output();
    out.line(`0 3 0 0\n${data.regions.length} 1`);
    out.rows(data.regions.length, [
      constant('i32', 3),
      listed('i32', data.triangles, 3, first),
      listed('i32', data.regions),
    ]);
    out.line('0\n0');
    files['.smesh'] = () => out.bytes();
  }
  return files;
}

/** The marked faces, or all. Each looks into the first of its two cells, or else out of it. */
function facesToList({ triangles, regions }: MeshData, faces: CellFaces, isAll: boolean, lookIn: boolean) {
  const { twins } = faces;
  const marked = regions.map((_, i) => faces.find(triangles.subarray(3 * i, 3 * i + 3)));
  const chosen = isAll ? indices(twins.length).filter((face) => twins[face] < face) : marked;
  const tagOf = new Map(Array.from(marked, (face, i) => [Math.max(face, twins[face]), regions[i]]));
  const [vertices, cells] = [new Int32Array(3 * chosen.length), new Int32Array(2 * chosen.length)];
  for (const [i, face] of chosen.entries()) {
    vertices.set(lookIn ? faces.cornersOf(face).reverse() : faces.cornersOf(face), 3 * i);
    cells.set([face >> 2, twins[face] >> 2], 2 * i);
  }
  return { vertices, cells, tags: isAll ? chosen.map((face) => tagOf.get(face) ?? 0) : regions };
}

/** The vertices and then the middle of each edge, which has the marker of a face that it lies in. */
function withMiddles({ coords, vertexAttributes, triangles, regions }: MeshData, markers: Int32Array, edges: TetEdges) {
  const all = resized(markers, markers.length + edges.cells.length);
  for (const [i, v] of triangles.entries())
    all[markers.length + edges.between(v, triangles[i % 3 === 2 ? i - 2 : i + 1])] ||= regions[(i / 3) | 0];
  return {
    coords: withMeans(coords, 3, edges.ends),
    vertexAttributes: vertexAttributes.map((field) => ({
      ...field,
      values: withMeans(field.values, field.components, edges.ends),
    })),
    markers: all,
  };
}
