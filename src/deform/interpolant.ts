// Places between the samples, as weighted sums of them.
import { pow } from '../geometry/elementary.js';
import { dotRows, type Point3, point3At, squaredDistanceAt } from '../geometry/space.js';
import { solveDense } from '../linalg/dense.js';
import { type HalfEdge, NONE, previous, type Vertex } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { neighboursOf } from '../mesh/triangle/one-ring.js';
import { inPlane, tangentsOf } from './reconstruct/tangent-planes.js';
import type { Samples } from './samples.js';

export interface Blend {
  sources: Vertex[];
  weights: number[];
}

/** The cosine of 35°: a border that turns more has a corner. */
const CORNER = 0.82;

const gap = (mesh: Mesh, a: Vertex, b: Vertex) => Math.sqrt(squaredDistanceAt(mesh.coords, a, b));

/** The middle of a border edge, on the polynomial through the border's vertices up to its next corners. */
export function alongBorder(mesh: Mesh, h: HalfEdge): Blend {
  const [a, b] = [mesh.origins[h], mesh.target(h)];
  let last = h;
  while (mesh.twins[previous(last)] !== NONE) last = mesh.twins[previous(last)];
  const length = gap(mesh, a, b);
  const sources = [a, b];
  const places = [-length / 2, length / 2];
  for (const [far, end, beyond, side] of [
    [b, a, mesh.apex(last), -1],
    [a, b, mesh.target(mesh.firstAround(b)), 1],
  ]) {
    const further = gap(mesh, end, beyond);
    const straightness =
      (squaredDistanceAt(mesh.coords, far, beyond) - length ** 2 - further ** 2) / (2 * length * further);
    if (!(straightness > CORNER) || further < length / 4) continue;
    sources.push(beyond);
    places.push(side * (length / 2 + further));
  }
  const weights = places.map((s, i) =>
    places.reduce((product, t, j) => (i === j ? product : (product * t) / (t - s)), 1),
  );
  return { sources, weights };
}

/** The point over `middle` on the quadratic that fits `sources` best, the nearest counting most. */
function onQuadratic(samples: Samples, middle: Vertex, sources: Vertex[], scale: number): number[] {
  const { coords } = samples.mesh;
  const tangents = tangentsOf(samples.normals, middle);
  const matrix = new Float64Array(36);
  const rows = sources.map((p) => {
    const [u, v] = inPlane(coords, tangents, middle, p).map((x) => x / scale);
    const terms = [1, u, v, u * u, u * v, v * v];
    const weight = pow(0.05 + squaredDistanceAt(coords, middle, p) / scale ** 2, -3);
    for (let i = 0; i < 36; i++) matrix[i] += weight * terms[i % 6] * terms[Math.floor(i / 6)];
    return terms.map((term) => weight * term);
  });
  // A little stiffness settles the curvature where the sources leave it open.
  for (let i = 3; i < 6; i++) matrix[7 * i] += 1e-4;
  const picks = Float64Array.of(1, 0, 0, 0, 0, 0);
  return solveDense(matrix, picks, 1) ? rows.map((row) => row.reduce((sum, term, i) => sum + term * picks[i], 0)) : [];
}

/**
 * The point of the surface over `middle`, which has a place and a normal, from the samples round `centres`. `scale` is
 * about an edge's length. Undefined where they give no tame fit.
 */
export function onSurface(
  samples: Samples,
  middle: Vertex,
  centres: Vertex[],
  scale: number,
  waiting: Map<Vertex, Vertex[]>,
): Blend | undefined {
  const { mesh, normals } = samples;
  const near = new Set<Vertex>();
  for (const v of centres) {
    for (const w of [v, ...neighboursOf(mesh, v)])
      if (w !== middle && dotRows(normals, w, normals, middle) > 0.3) near.add(w);
    if (near.has(v)) for (const p of waiting.get(v) ?? []) near.add(p);
  }
  const sources = [...near];
  // Where the nearest samples are badly placed, the further ones must count more.
  for (const reach of [scale, 4 * scale]) {
    const weights = onQuadratic(samples, middle, sources, reach);
    if (weights.length > 0 && weights.reduce((sum, weight) => sum + Math.abs(weight), 0) < 3)
      return { sources, weights };
  }
  return undefined;
}

export function blended(coords: Float64Array, { sources, weights }: Blend): Point3 {
  return point3At(coords, sources[0]).map(
    (base, k) => base + sources.reduce((sum, p, i) => sum + weights[i] * (coords[3 * p + k] - base), 0),
  ) as Point3;
}
