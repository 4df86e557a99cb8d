import { expect } from 'vitest';
import { cartesianGrid, extrude, gridFaces, meshData, toData, triangulate } from '../../src/index.ts';
import { rectangle } from '../support.js';

export const square = (columns, rows = columns, box = undefined) =>
  toData(cartesianGrid({ columns, rows, box, quads: true }));

export function layered(plan, layers) {
  const { mesh } = extrude(plan, { thickness: 1, layers });
  return { ...mesh, volume: { ...mesh.volume, attributes: [] } };
}

/** The unit square in uneven quads, three from each triangle, so that from three to eight meet at a vertex. */
export function unstructured() {
  const { coords, triangles } = toData(triangulate({ polygons: [[rectangle(0, 0, 1, 1)]] }, { size: 0.6 }).mesh);
  const [xy, known, quads] = [[...coords], new Map(), []];
  const middle = (...ends) => {
    const key = ends.toSorted().join();
    const mean = (j) => ends.reduce((sum, v) => sum + xy[2 * v + j], 0) / ends.length;
    if (!known.has(key)) known.set(key, xy.push(mean(0), mean(1)) / 2 - 1);
    return known.get(key);
  };
  for (let h = 0; h < triangles.length; h++) {
    const [a, b, c] = [0, 1, 2].map((k) => triangles[h - (h % 3) + ((h + k) % 3)]);
    quads.push(a, middle(a, b), middle(a, b, c), middle(a, c));
  }
  return meshData({ coords: xy, quads });
}

/** The same hexahedra, each with its corners numbered from another of its 24 turns. */
export function tumbled(mesh) {
  const hexahedra = mesh.volume.hexahedra.slice();
  const turns = ['12305674', '32670154', '15620473'].map((digits) => [...digits].map(Number));
  for (let cell = 0, seed = 1; 8 * cell < hexahedra.length; cell++) {
    const own = hexahedra.subarray(8 * cell, 8 * cell + 8);
    for (let k = 0; k < 5; k++) {
      seed = (seed * 48271) % 2147483647;
      own.set(turns[seed % 3].map((i) => own[i]));
    }
  }
  return { ...mesh, volume: { ...mesh.volume, hexahedra } };
}

export const rowOf = (list, width, i) => [...list.subarray(width * i, width * (i + 1))];
export const cellsOf = (mesh) => {
  const [list, width] = mesh.volume ? [mesh.volume.hexahedra, 8] : [mesh.quads, 4];
  return Array.from({ length: list.length / width }, (_, cell) => rowOf(list, width, cell));
};
export const cellFields = (mesh) => mesh.volume?.attributes ?? mesh.cellAttributes;

/** The low and high corner of each cell of a Cartesian grid. */
export function boxesOf(mesh) {
  return cellsOf(mesh).map((cell) => {
    const along = (j) => cell.map((v) => mesh.coords[mesh.dimension * v + j]);
    const axes = [0, 1, 2].slice(0, mesh.dimension);
    const [low, high] = [Math.min, Math.max].map((pick) => axes.map((j) => pick(...along(j))));
    return { low, high, size: axes.map((j) => high[j] - low[j]) };
  });
}

export function atCells(mesh, f) {
  const { volumes, centroids } = gridFaces(mesh);
  return volumes.map((_, cell) => f(...rowOf(centroids, mesh.dimension, cell)));
}

export const atVertices = ({ coords, dimension }, f) =>
  new Float64Array(coords.length / dimension).map((_, v) => f(...rowOf(coords, dimension, v)));

export function withCellField(mesh, name, values, more = {}) {
  const fields = [...cellFields(mesh), { name, components: 1, values, ...more }];
  return mesh.volume
    ? { ...mesh, volume: { ...mesh.volume, attributes: fields } }
    : { ...mesh, cellAttributes: fields };
}

export const worstOf = (values, wanted) =>
  values.reduce((most, value, i) => Math.max(most, Math.abs(value - wanted(i))), 0);

/** The faces close every cell, and on the unit square or cube no other face is on the border. */
export function expectClosed(mesh) {
  const { cells, normals, volumes } = gridFaces(mesh);
  const d = mesh.dimension;
  const sums = new Float64Array(d * volumes.length);
  let border = 0;
  for (let half = 0; half < cells.length; half++) {
    const normal = rowOf(normals, d, half >> 1);
    if (cells[half] < 0) border += Math.hypot(...normal);
    else for (let j = 0; j < d; j++) sums[d * cells[half] + j] += half % 2 ? -normal[j] : normal[j];
  }
  expect(worstOf(sums, () => 0)).toBeLessThan(1e-14);
  expect(border).toBeCloseTo(2 * d, 11);
  expect(volumes.reduce((a, b) => a + b)).toBeCloseTo(1, 11);
}
