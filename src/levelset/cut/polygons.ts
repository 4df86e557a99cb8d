import { pointAt, ringArea } from '../../geometry/plane.js';
import { pickValues } from '../../mesh/attributes.js';
import type { CellLists } from '../../mesh/cell-lists.js';
import { NONE } from '../../mesh/triangle/handles.js';

/** A mesh of simple polygons that meet side to side. */
export interface PolygonMesh extends CellLists {
  areas: Float64Array;
}

/** The lists of a `PolygonMesh` that its maker chooses. */
type Contents = Partial<Pick<CellLists, 'regions' | 'lineTags' | `${'vertex' | 'cell' | 'line'}Attributes`>> & {
  lines?: number[];
};

/** Packs rings of points into a mesh. Points that no ring uses are left out, and the others keep their order. */
export function polygonMesh(xy: ArrayLike<number>, rings: number[][], contents: Contents): PolygonMesh {
  const nodes = Int32Array.from(rings.flat());
  const renumbered = new Int32Array(xy.length / 2).fill(NONE);
  for (const v of nodes) renumbered[v] = 0;
  const used = Int32Array.from(renumbered.keys()).filter((v) => renumbered[v] === 0);
  for (const [to, from] of used.entries()) renumbered[from] = to;
  const offsets = new Int32Array(rings.length + 1);
  for (const [c, ring] of rings.entries()) offsets[c + 1] = offsets[c] + ring.length;
  return {
    order: 1,
    coords: new Float64Array(2 * used.length).map((_, i) => xy[2 * used[i >> 1] + (i & 1)]),
    offsets,
    nodes: nodes.map((v) => renumbered[v]),
    areas: Float64Array.from(rings, (ring) => ringArea(ring.map((v) => pointAt(xy, v)))),
    regions: contents.regions ?? new Int32Array(rings.length),
    lines: Int32Array.from(contents.lines ?? [], (v) => renumbered[v]),
    lineTags: contents.lineTags ?? new Int32Array(0),
    vertexAttributes: pickValues(contents.vertexAttributes ?? [], used),
    cellAttributes: contents.cellAttributes ?? [],
    lineAttributes: contents.lineAttributes ?? [],
  };
}

/** Each side of a polygon mesh once: its two nodes, and the cells on its left and right, the latter NONE on the border. */
export function polygonFaces({ coords, offsets, nodes }: PolygonMesh): { nodes: Int32Array; cells: Int32Array } {
  const [ends, cells]: number[][] = [[], []];
  const waiting = new Map<number, number>();
  for (let c = 0; c + 1 < offsets.length; c++) {
    for (let i = offsets[c]; i < offsets[c + 1]; i++) {
      const [a, b] = [nodes[i], nodes[i + 1 < offsets[c + 1] ? i + 1 : offsets[c]]];
      const place = waiting.get(b * coords.length + a);
      if (place !== undefined) cells[place] = c;
      else {
        ends.push(a, b);
        waiting.set(a * coords.length + b, cells.push(c, NONE) - 1);
      }
    }
  }
  return { nodes: Int32Array.from(ends), cells: Int32Array.from(cells) };
}
