// The zero set of values that are linear in each tetrahedron, by marching tetrahedra. Zero counts as outside.

import { normalAt } from '../../geometry/space.js';
import type { Simplices } from '../../mesh/simplices.js';
import type { Vertex } from '../../mesh/triangle/handles.js';
import { TriangleTree } from '../../spatial/triangle-tree.js';
import { type SideFigures, withNote } from '../labels.js';

/** The size of an interface in a volume, and of its sides. The keys of the plane hold the same figures. */
export interface VolumeFigures extends SideFigures {
  volumeInside: number;
  volumeOutside: number;
  interfaceArea: number;
  interfaceFaces: number;
}

export function volumeFigures(
  volumeInside: number,
  volumeOutside: number,
  interfaceArea: number,
  interfaceFaces: number,
): VolumeFigures {
  const planar = {
    areaInside: volumeInside,
    areaOutside: volumeOutside,
    interfaceLength: interfaceArea,
    interfaceEdges: interfaceFaces,
  };
  return { volumeInside, volumeOutside, interfaceArea, interfaceFaces, ...withNote(planar) };
}

export interface Contour {
  /** A point on each crossed edge, with the inner and the outer end of that, and the share of it that is inside. */
  coords: Float64Array;
  ends: Vertex[];
  fractions: number[];
  triangles: Int32Array;
  figures: VolumeFigures;
}

/** The share of a tetrahedron in which a linear function with these values at its corners is negative. */
export function negativeShare(values: readonly number[]): number {
  const [inner, outer] = [values.filter((value) => value < 0), values.filter((value) => !(value < 0))];
  const part = (from: number, to: number) => from / (from - to);
  if (inner.length % 4 === 0) return inner.length / 4;
  if (inner.length === 1) return outer.reduce((share, to) => share * part(inner[0], to), 1);
  if (inner.length === 3) return 1 - inner.reduce((share, to) => share * part(outer[0], to), 1);
  const [p, q, r, s] = inner.flatMap((from) => outer.map((to) => part(from, to)));
  return p * q + q * r * (1 - p) + r * s * (1 - q);
}

export function marchTetrahedra({ coords, vertices, measures, vertexCount }: Simplices, values: Float64Array): Contour {
  const [points, ends, fractions, triangles]: number[][] = [[], [], [], []];
  const known = new Map<number, number>();
  const crossing = (a: Vertex, b: Vertex) => {
    const key = a * vertexCount + b;
    if (!known.has(key)) {
      const fraction = values[a] / (values[a] - values[b]);
      known.set(key, fractions.push(fraction) - 1);
      ends.push(a, b);
      for (let k = 0; k < 3; k++)
        points.push(
          fraction === 1 ? coords[3 * b + k] : coords[3 * a + k] + fraction * (coords[3 * b + k] - coords[3 * a + k]),
        );
    }
    return known.get(key) as number;
  };
  let [inside, outside] = [0, 0];
  for (let t = 0; t < measures.length; t++) {
    let negatives = 0;
    for (let h = 4 * t; h < 4 * t + 4; h++) if (values[vertices[h]] < 0) negatives++;
    let share = negatives / 4;
    if (negatives % 4 > 0) {
      const corners = Array.from(vertices.subarray(4 * t, 4 * t + 4));
      const outer = corners.filter((v) => !(values[v] < 0));
      const [p, q, r, s] = corners.filter((v) => values[v] < 0).flatMap((a) => outer.map((b) => crossing(a, b)));
      triangles.push(p, q, r, ...(negatives === 2 ? [q, s, r] : []));
      share = negativeShare(corners.map((v) => values[v]));
    }
    inside += share * measures[t];
    outside += (1 - share) * measures[t];
  }
  const [table, normal] = [Float64Array.from(points), new Float64Array(3)];
  let [area, faces] = [0, 0];
  for (let h = 0; h < triangles.length; h += 3) {
    const own = normalAt(table, triangles[h], triangles[h + 1], triangles[h + 2], normal) / 2;
    area += own;
    if (own > 0) faces++;
  }
  return {
    coords: table,
    ends,
    fractions,
    triangles: Int32Array.from(triangles),
    figures: volumeFigures(inside, outside, area, faces),
  };
}

/** The distance from any point to a contour, which must have a triangle. `guess` is about as far. */
export function distanceTo(
  { coords, triangles }: Contour,
  guess: number,
): (point: Float64Array, row?: number) => number {
  const tree = new TriangleTree(coords, triangles);
  let last = guess;
  return (point, row = 0) => {
    for (let radius = last + guess; tree.nearest(point, row, radius * radius) < 0 && radius < Infinity; ) radius *= 4;
    last = Math.sqrt(tree.foot[0]);
    return last;
  };
}
