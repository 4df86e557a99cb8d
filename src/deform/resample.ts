// New samples where the surface has stretched or bent. The paper adds none.

import { pow } from '../geometry/elementary.js';
import { dotRows, squaredDistanceAt } from '../geometry/space.js';
import { solveDense } from '../linalg/dense.js';
import { addTo } from '../lists.js';
import { splitEdge } from '../mesh/triangle/edits.js';
import { type HalfEdge, NONE, previous, type Vertex } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { neighboursOf } from '../mesh/triangle/one-ring.js';
import { inPlane, tangentsOf } from './reconstruct/tangent-planes.js';
import type { Samples } from './samples.js';

/** An added sample, as a weighted sum of earlier ones. */
export interface Stencil {
  sample: Vertex;
  sources: Vertex[];
  weights: number[];
}

/** The cosine of 26°: the most that the normal may turn along an edge. */
const BEND = 0.9;
/** No edge is split below this share of the first mesh's mean edge, which bounds the work at a crease. */
const FINEST = 0.05;
/** The cosine of 35°: a border that turns more has a corner. */
const CORNER = 0.82;

const gap = (mesh: Mesh, a: Vertex, b: Vertex) => Math.sqrt(squaredDistanceAt(mesh.coords, a, b));

/** The middle of a border edge, on the polynomial through the border's vertices up to its next corners. */
function alongBorder(mesh: Mesh, h: HalfEdge): Omit<Stencil, 'sample'> {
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

/** The stencil of the vertex that has just split the inner edge ab. */
function onSurface(samples: Samples, middle: Vertex, a: Vertex, b: Vertex, waiting: Map<Vertex, Vertex[]>) {
  const { mesh, normals } = samples;
  const near = new Set<Vertex>();
  for (const v of neighboursOf(mesh, middle)) {
    for (const w of [v, ...neighboursOf(mesh, v)])
      if (w !== middle && dotRows(normals, w, normals, middle) > 0.3) near.add(w);
    if (near.has(v)) for (const p of waiting.get(v) ?? []) near.add(p);
  }
  const sources = [...near];
  const weights = onQuadratic(samples, middle, sources, gap(mesh, a, b));
  const isTame = weights.length > 0 && weights.reduce((sum, weight) => sum + Math.abs(weight), 0) < 3;
  return isTame ? { sources, weights } : { sources: [a, b], weights: [0.5, 0.5] };
}

/** Adds samples, so that a mesh stays about as fine as it was at first, and finer where it bends. */
export class Resampler {
  /** One for each added sample, in the order of their making. */
  readonly stencils: Stencil[] = [];
  private readonly waiting = new Map<Vertex, Vertex[]>();
  private readonly shortest: number;
  private readonly longest: number;

  constructor(private readonly samples: Samples) {
    const { mesh } = samples;
    let [sum, count, longest] = [0, 0, 0];
    for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
      if (!mesh.isFirstHalf(h)) continue;
      const length = gap(mesh, mesh.origins[h], mesh.target(h));
      longest = Math.max(longest, length);
      sum += length;
      count++;
    }
    this.shortest = (FINEST * sum) / count;
    this.longest = Math.max(longest, (2.5 * sum) / count);
  }

  /** Splits the edges that are too long or too bent, unless there is a sample near their middle. */
  splitLongEdges(): void {
    const { samples, waiting } = this;
    const { mesh, count: old } = samples;
    waiting.clear();
    for (let p = 0; p < old; p++) if (samples.isWaiting(p)) addTo(waiting, samples.rehome(p), p);
    for (let h = 0, end = 3 * mesh.triangleSlots; h < end; h++) {
      if (!mesh.isFirstHalf(h)) continue;
      const a = mesh.origins[h];
      const b = mesh.target(h);
      const size = squaredDistanceAt(mesh.coords, a, b);
      if (size <= this.longest ** 2 && dotRows(samples.normals, a, samples.normals, b) >= BEND) continue;
      if (size > this.shortest ** 2 && !this.isCrowded(h, size, old)) this.split(h);
    }
  }

  /** Adds a vertex over the middle of an edge. */
  private split(h: HalfEdge): void {
    const { samples } = this;
    const { mesh, normals } = samples;
    const [a, b] = [mesh.origins[h], mesh.target(h)];
    const onBorder = mesh.twins[h] === NONE ? alongBorder(mesh, h) : undefined;
    const sample = splitEdge(mesh, h);
    samples.grow();
    const [x, y, z] = [0, 1, 2].map((k) => normals[3 * a + k] + normals[3 * b + k]);
    samples.setNormal(sample, x, y, z);
    const { sources, weights } = onBorder ?? onSurface(samples, sample, a, b, this.waiting);
    const { coords } = mesh;
    for (let k = 0; k < 3; k++) {
      const base = coords[3 * a + k];
      coords[3 * sample + k] = base + sources.reduce((sum, p, i) => sum + weights[i] * (coords[3 * p + k] - base), 0);
    }
    this.stencils.push({ sample, sources, weights });
  }

  /** Whether a sample lies near the middle of an inner edge, or a triangle beside it has a corner from `old` on. */
  private isCrowded(h: HalfEdge, size: number, old: number): boolean {
    const { mesh } = this.samples;
    const [a, b, twin] = [mesh.origins[h], mesh.target(h), mesh.twins[h]];
    if (twin === NONE) return false;
    // Within a quarter of the edge from its middle, by Apollonius's theorem.
    const isNear = (p: Vertex) =>
      squaredDistanceAt(mesh.coords, p, a) + squaredDistanceAt(mesh.coords, p, b) < 0.625 * size;
    return [a, b, mesh.apex(h), mesh.apex(twin)].some(
      (v) => v >= old || isNear(v) || this.waiting.get(v)?.some(isNear),
    );
  }
}
