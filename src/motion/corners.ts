// The shape of planar cells, judged on triangles: a triangle is its own, and a quad has one at each corner.
import { distance, pointAt } from '../geometry/plane.js';
import { orientAt } from '../geometry/predicates.js';
import type { UnmetBound } from '../job.js';
import { toData } from '../mesh/data.js';
import type { Mesh } from '../mesh/triangle/mesh.js';

export interface Corners {
  /** Three vertices each. */
  vertices: Int32Array;
  /** Those from this one on belong to quads, four to each, and should be half squares. */
  firstOfQuads: number;
}

/** The corner triangles of a mesh without gaps in its numbering. */
export function cornersOf(mesh: Mesh): Corners {
  const { triangles, quads } = toData(mesh);
  const vertices = new Int32Array(triangles.length + 3 * quads.length);
  vertices.set(triangles);
  quads.forEach((v, i) => {
    const quad = i - (i % 4);
    vertices.set([v, quads[quad + ((i + 1) % 4)], quads[quad + ((i + 3) % 4)]], triangles.length + 3 * i);
  });
  return { vertices, firstOfQuads: triangles.length / 3 };
}

/** One corner triangle of each cell that is inverted, flat or concave. */
export function invertedCells(xy: Float64Array, { vertices, firstOfQuads }: Corners): number[] {
  const found: number[] = [];
  for (let i = 0; 3 * i < vertices.length; i++) {
    if (orientAt(xy, vertices[3 * i], vertices[3 * i + 1], vertices[3 * i + 2]) > 0) continue;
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
export function ratiosOf(xy: Float64Array, { vertices, firstOfQuads }: Corners): Ratios {
  let [sum, count, ratioMax] = [0, 0, 0];
  for (let i = 0; i < vertices.length; i += 3) {
    const ratio = inverseMeanRatio(xy, vertices[i], vertices[i + 1], vertices[i + 2], i >= 3 * firstOfQuads);
    if (ratio === Infinity) continue;
    ratioMax = Math.max(ratioMax, ratio);
    sum += ratio;
    count++;
  }
  return { ratioMean: sum / Math.max(1, count), ratioMax };
}

/** The edge length about each vertex. It is taken from the cells' shortest sides, which a tangle spoils least. */
export function vertexSizes(xy: Float64Array, { vertices }: Corners): Float64Array {
  const [sums, counts] = [0, 1].map(() => new Float64Array(xy.length / 2));
  let total = 0;
  for (let i = 0; i < vertices.length; i += 3) {
    const [a, b, c] = vertices.subarray(i, i + 3);
    const shortest = Math.min(distance(xy, a, b), distance(xy, b, c), distance(xy, c, a));
    total += shortest;
    for (const v of [a, b, c]) {
      sums[v] += shortest;
      counts[v]++;
    }
  }
  return sums.map((sum, v) => sum / counts[v] || (3 * total) / vertices.length || 1);
}

/** The unmet bound of a mesh that has inverted cells, or none. */
export function inversionsOf(xy: Float64Array, corners: Corners): UnmetBound[] {
  const cells = invertedCells(xy, corners);
  const message = `${cells.length} cells are inverted, flat or concave`;
  return cells.slice(0, 1).map((i) => ({ bound: 'inverted', message, at: pointAt(xy, corners.vertices[3 * i]) }));
}

/** A copy without gaps in its numbering. If there were none, the vertices keep their numbers. */
export function compactCopy(mesh: Mesh): Mesh {
  const copy = mesh.clone();
  if (mesh.triangleCount < mesh.triangleSlots || mesh.vertexCount < mesh.vertexSlots) copy.compact();
  return copy;
}
