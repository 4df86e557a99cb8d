// Tagged lines and faces, as sides and edges of cells.
import { InputError } from '../../errors.js';
import { addTo } from '../../lists.js';
import type { Attribute } from '../../mesh/attributes.js';
import type { MeshData } from '../../mesh/data.js';
import { blendRows, type Shares } from './carry.js';
import type { Grid } from './grid.js';
import { UNIT } from './roots.js';

/** An element, as some corners of a cell. `flat` has the directions in which it has no extent, and `ends` where it is in those. */
interface Piece {
  cell: number;
  slots: number[];
  flat: number;
  ends: number;
  tag: number;
}

export interface Tagged {
  pieces: Piece[];
  fields: Attribute[];
}

export function taggedOf(data: MeshData, grid: Grid): Record<'lines' | 'faces', Tagged> {
  const { corners, width, forest, leaves } = grid;
  const faces = data.volume ? data.quads : new Int32Array(0);
  const cellsAt = new Map<number, number[]>();
  const isWanted = new Uint8Array(grid.vertexCount);
  for (const list of [data.lines, faces]) for (const v of list) isWanted[v] = 1;
  for (let i = 0; i < corners.length; i++) if (isWanted[corners[i]]) addTo(cellsAt, corners[i], i >> grid.dimension);
  const piecesOf = (list: Int32Array, size: number, tags: Int32Array, what: string) =>
    Array.from({ length: list.length / size }, (_, i): Piece => {
      const vertices = [...list.subarray(size * i, size * (i + 1))];
      let best: Piece | undefined;
      for (const cell of cellsAt.get(vertices[0]) ?? []) {
        if (best && forest.rootOf(leaves[best.cell]) <= forest.rootOf(leaves[cell])) continue;
        const own = corners.subarray(cell * width, (cell + 1) * width);
        const slots = vertices.map((v) => own.indexOf(v));
        const varying = slots.reduce((bits, slot) => bits | (slot ^ slots[0]), 0);
        if (slots.includes(-1) || 1 << [1, 2, 4].filter((bit) => varying & bit).length !== size) continue;
        best = { cell, slots, flat: width - 1 - varying, ends: slots[0] & ~varying, tag: tags[i] };
      }
      if (!best) throw new InputError(`tagged ${what} ${i + 1} is no ${what === 'line' ? 'edge' : what} of any cell`);
      return best;
    });
  return {
    lines: { pieces: piecesOf(data.lines, 2, data.lineTags, 'line'), fields: data.lineAttributes },
    faces: { pieces: piecesOf(faces, 4, data.regions, 'face'), fields: data.volume ? data.cellAttributes : [] },
  };
}

/** The roots that hold a tag which does not cover a whole side or edge of theirs, and which merging would lose. */
export function partlyTagged({ pieces }: Tagged, { forest, leaves, dimension }: Grid): number[] {
  const covered = new Map<string, [root: number, share: number]>();
  for (const { cell, flat, ends, tag } of pieces) {
    const leaf = leaves[cell];
    const root = forest.rootOf(leaf);
    let share = 1;
    for (let j = 0; j < dimension; j++) {
      if (!(flat & (1 << j))) share *= forest.size(leaf, j) / UNIT;
      else if (ends & (1 << j) ? forest.high(leaf, j) < UNIT : forest.low(leaf, j) > 0) share = Number.NaN;
    }
    const key = `${root} ${flat} ${ends} ${tag}`;
    covered.set(key, [root, (covered.get(key)?.[1] ?? 0) + share]);
  }
  return [...covered.values()].filter(([, share]) => share !== 1).map(([root]) => root);
}

/** The same tags on the cells of another grid with the same roots. Their fields are means, by share of the root's side. */
export function carryTagged({ pieces, fields }: Tagged, from: Grid, to: Grid) {
  const [vertices, tags, shares] = [[] as number[], [] as number[], [] as Shares[]];
  const numbers = new Map<string, number>();
  const extent = new Int32Array(6);
  pieces.forEach(({ cell, slots, flat, ends, tag }, source) => {
    from.forest.extentOf(from.leaves[cell], extent);
    for (let j = 0; j < from.dimension; j++) {
      if (!(flat & (1 << j))) continue;
      if (ends & (1 << j)) extent[j] = extent[j + 3] - 1;
      else extent[j + 3] = extent[j] + 1;
    }
    to.forest.overlapping(from.forest.rootOf(from.leaves[cell]), extent, (leaf) => {
      const key = `${leaf} ${flat} ${ends} ${tag}`;
      if (!numbers.has(key)) {
        numbers.set(key, tags.push(tag) - 1);
        for (const slot of slots) vertices.push(to.corners[to.cellOf[leaf] * to.width + slot]);
        shares.push({ sources: [], weights: [] });
      }
      const { sources, weights } = shares[numbers.get(key) as number];
      sources.push(source);
      weights.push([0, 1, 2].reduce((all, j) => all * Math.min(extent[j + 3] - extent[j], to.forest.size(leaf, j)), 1));
    });
  });
  return {
    vertices: Int32Array.from(vertices),
    tags: Int32Array.from(tags),
    fields: blendRows(fields, tags.length, (row) => shares[row]),
  };
}
