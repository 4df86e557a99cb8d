import { isFace } from './forest.js';
import type { Grid } from './grid.js';
import type { Tagged } from './tagged.js';

/** A grid as a finite-volume solver sees it. Where a cell meets several, each of the small faces is listed. */
export interface GridFaces {
  /** Two cells per face. On the border the second is −1. */
  cells: Int32Array;
  /** Two per face in the plane, and four in space, turning left about the normal. */
  vertices: Int32Array;
  /** The normal out of the first cell, times the area. */
  normals: Float64Array;
  /** The mean of each face's vertices. */
  centres: Float64Array;
  /** 0 for a face that has none. */
  tags: Int32Array;
  /** Of each cell. */
  volumes: Float64Array;
  centroids: Float64Array;
}

/** The corners of each side, in the plane and in space. */
const SIDES = ['20 13 01 32', '0462 1375 0154 2673 0231 4576'].map((text) =>
  text.split(' ').map((side) => [...side].map(Number)),
);

export function facesOf(grid: Grid, tagged?: Tagged): GridFaces {
  const { forest, leaves, corners, coords, dimension, width } = grid;
  const tagOfSide = new Map<number, number>();
  for (const { cell, flat, ends, tag } of tagged?.pieces ?? [])
    tagOfSide.set(6 * cell + (flat & 6) + Number(ends > 0), tag);
  const [cells, vertices, tags]: number[][] = [[], [], []];
  const add = (cell: number, side: number, other: number, otherSide: number) => {
    cells.push(cell, other);
    for (const k of SIDES[dimension - 2][side]) vertices.push(corners[cell * width + k]);
    tags.push(tagOfSide.get(6 * cell + side) ?? tagOfSide.get(6 * other + otherSide) ?? 0);
  };
  const [volumes, centroids] = [new Float64Array(leaves.length), new Float64Array(dimension * leaves.length)];
  const extent = new Int32Array(6);
  for (let cell = 0; cell < leaves.length; cell++) {
    const leaf = leaves[cell];
    let met = 0;
    forest.neighbours(leaf, 1, (node, contact, turns, ends) => {
      if (!isFace(contact)) return;
      const [normal, other] = [contact >> 1, grid.cellOf[node]];
      const side = 2 * normal + Number(ends > 0);
      met |= 1 << side;
      let ratio = 1;
      for (let j = 0; j < dimension; j++)
        if (j !== normal) ratio *= forest.size(leaf, j) / forest.size(node, turns[j] & 3);
      const otherSide = 2 * (turns[normal] & 3) + ((side & 1) ^ Number(turns[normal] < 4));
      if (ratio < 1 || (ratio === 1 && cell < other)) add(cell, side, other, otherSide);
    });
    for (let side = 0; side < 2 * dimension; side++) if (!(met & (1 << side))) add(cell, side, -1, 0);
    const [row, origin] = [dimension * cell, dimension * corners[cell * width]];
    volumes[cell] = grid.integrate(forest.rootOf(leaf), forest.extentOf(leaf, extent), (at, weight) => {
      for (let j = 0; j < dimension; j++)
        centroids[row + j] += weight * (grid.valueIn(cell, at, coords, dimension, j) - coords[origin + j]);
    });
    for (let j = 0; j < dimension; j++) centroids[row + j] = coords[origin + j] + centroids[row + j] / volumes[cell];
  }
  const [normals, centres] = [0, 1].map(() => new Float64Array(dimension * tags.length));
  const size = width / 2;
  for (let face = 0; face < tags.length; face++) {
    const x = (k: number, j: number) => coords[dimension * vertices[size * face + k] + (j % dimension)];
    for (let j = 0; j < dimension; j++) {
      const at = dimension * face + j;
      centres[at] = dimension === 2 ? (x(0, j) + x(1, j)) / 2 : (x(0, j) + x(1, j) + x(2, j) + x(3, j)) / 4;
      if (dimension === 2) normals[at] = j ? x(0, 0) - x(1, 0) : x(1, 1) - x(0, 1);
      else
        normals[at] =
          ((x(2, j + 1) - x(0, j + 1)) * (x(3, j + 2) - x(1, j + 2)) -
            (x(2, j + 2) - x(0, j + 2)) * (x(3, j + 1) - x(1, j + 1))) /
          2;
    }
  }
  const lists = { cells: Int32Array.from(cells), vertices: Int32Array.from(vertices), tags: Int32Array.from(tags) };
  return { ...lists, normals, centres, volumes, centroids };
}
