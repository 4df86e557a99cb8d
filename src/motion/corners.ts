// The shape of cells, judged on simplices: a triangle or tetrahedron is its own, and a quad has a triangle at each corner.

import { distance, pointAt } from '../geometry/plane.js';
import { orientAt } from '../geometry/predicates.js';
import { orient3 } from '../geometry/predicates3.js';
import { point3At, squaredDistanceAt } from '../geometry/space.js';
import { meanRatio, SIX_VOLUMES, SQUARED_EDGES, shapeOf } from '../geometry/tetrahedron.js';
import type { UnmetBound } from '../job.js';
import type { CellMesh } from '../mesh/cell-mesh.js';
import { cloned } from '../mesh/cell-mesh.js';
import { toData } from '../mesh/data.js';
import { Mesh } from '../mesh/triangle/mesh.js';

export interface Corners {
  /** 4 for tetrahedra. Default 3. */
  width?: 3 | 4;
  /** So many vertices each. */
  vertices: Int32Array;
  /** Those from this one on belong to quads, four to each, and should be half squares. */
  firstOfQuads: number;
}

/** The corner triangles of a mesh without gaps in its numbering. */
export function cornersOf(mesh: CellMesh): Corners {
  if ('volume' in mesh) return { width: 4, vertices: mesh.volume.tetrahedra, firstOfQuads: mesh.volume.regions.length };
  const { triangles, quads } = toData(mesh);
  const vertices = new Int32Array(triangles.length + 3 * quads.length);
  vertices.set(triangles);
  quads.forEach((v, i) => {
    const quad = i - (i % 4);
    vertices.set([v, quads[quad + ((i + 1) % 4)], quads[quad + ((i + 3) % 4)]], triangles.length + 3 * i);
  });
  return { vertices, firstOfQuads: triangles.length / 3 };
}

/** Twice the area of a corner triangle, or six times the volume of a tetrahedron. The sign is exact. */
export function spanOf(xy: Float64Array, { vertices: v, width = 3 }: Corners, i: number): number {
  return width === 3
    ? orientAt(xy, v[3 * i], v[3 * i + 1], v[3 * i + 2])
    : orient3(xy, v[4 * i], v[4 * i + 1], v[4 * i + 2], v[4 * i + 3]);
}

/** The first corner of a cell. */
export function placeOfCell(xy: Float64Array, { vertices, width = 3 }: Corners, i: number): UnmetBound['at'] {
  return (width === 3 ? pointAt : point3At)(xy, vertices[width * i]);
}

/** One corner triangle of each cell that is inverted, flat or concave. */
export function invertedCells(xy: Float64Array, corners: Corners): number[] {
  const { vertices, firstOfQuads, width = 3 } = corners;
  const found: number[] = [];
  for (let i = 0; width * i < vertices.length; i++) {
    if (spanOf(xy, corners, i) > 0) continue;
    found.push(i);
    if (i >= firstOfQuads) i += 3 - ((i - firstOfQuads) % 4);
  }
  return found;
}

/** 1 for an equilateral triangle, or a half square with its right angle at a; more for others; Infinity if inverted. */
export function inverseMeanRatio(xy: Float64Array, a: number, b: number, c: number, isOfQuad = false): number {
  const span = orientAt(xy, a, b, c);
  if (!(span > 0)) return Infinity;
  const sides = distance(xy, a, b) ** 2 + distance(xy, a, c) ** 2;
  return (isOfQuad ? sides : (sides + distance(xy, b, c) ** 2) / Math.sqrt(3)) / (2 * span);
}

/** The inverse mean ratio of the cells that are not inverted. */
export interface Ratios {
  ratioMean: number;
  ratioMax: number;
}

/** The mean and the worst over the corner triangles. */
export function ratiosOf(xy: Float64Array, { vertices: v, firstOfQuads, width = 3 }: Corners): Ratios {
  let [sum, count, ratioMax] = [0, 0, 0];
  const shape = new Float64Array(3);
  for (let i = 0; i < v.length; i += width) {
    if (width === 4) shapeOf(xy, v[i], v[i + 1], v[i + 2], v[i + 3], shape);
    const ratio =
      width === 4
        ? 1 / Math.max(0, meanRatio(shape[SIX_VOLUMES], shape[SQUARED_EDGES]))
        : inverseMeanRatio(xy, v[i], v[i + 1], v[i + 2], i >= 3 * firstOfQuads);
    if (ratio === Infinity) continue;
    ratioMax = Math.max(ratioMax, ratio);
    sum += ratio;
    count++;
  }
  return { ratioMean: sum / Math.max(1, count), ratioMax };
}

/** The edge length about each vertex. It is taken from the cells' shortest sides, which a tangle spoils least. */
export function vertexSizes(xy: Float64Array, { vertices, width = 3 }: Corners): Float64Array {
  const [sums, counts] = [0, 1].map(() => new Float64Array(xy.length / (width - 1)));
  const lengthOf = (a: number, b: number) =>
    width === 3 ? distance(xy, a, b) : Math.sqrt(squaredDistanceAt(xy, a, b));
  let total = 0;
  for (let i = 0; i < vertices.length; i += width) {
    let shortest = Infinity;
    for (let g = i + 1; g < i + width; g++)
      for (let h = i; h < g; h++) shortest = Math.min(shortest, lengthOf(vertices[h], vertices[g]));
    total += shortest;
    for (const v of vertices.subarray(i, i + width)) {
      sums[v] += shortest;
      counts[v]++;
    }
  }
  return sums.map((sum, v) => sum / counts[v] || (width * total) / vertices.length || 1);
}

/** The unmet bound of a mesh that has inverted cells, or none. */
export function inversionsOf(xy: Float64Array, corners: Corners): UnmetBound[] {
  const cells = invertedCells(xy, corners);
  const message = `${cells.length} cells are inverted, flat or concave`;
  return cells.slice(0, 1).map((i) => ({ bound: 'inverted', message, at: placeOfCell(xy, corners, i) }));
}

/** A copy without gaps in its numbering. If there were none, the vertices keep their numbers. */
export function compactCopy<M extends CellMesh>(mesh: M): M {
  if (!(mesh instanceof Mesh)) return cloned(mesh);
  const copy = mesh.clone();
  if (mesh.triangleCount < mesh.triangleSlots || mesh.vertexCount < mesh.vertexSlots) copy.compact();
  return copy as M;
}
