// Turns a patchwork of triangles into a manifold whose only borders are those of the surface.

import { DisjointSets } from '../../geometry/disjoint-sets.js';
import { RingFill } from '../../geometry/ring-fill.js';
import { squaredDistanceAt } from '../../geometry/space.js';
import { toMesh } from '../../mesh/data.js';
import { pairHalfEdges } from '../../mesh/triangle/connect.js';
import { NONE, next, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { borderLoops } from '../../mesh/triangle/sides.js';
import { Facet } from '../facet.js';
import type { Surroundings } from './tangent-planes.js';

/** Pieces with fewer triangles are crumbs beside a ragged border. */
const LEAST_PIECE = 12;
const LONGEST_HOLE = 200;
const LONGEST_NOTCH = 10;
/** A gap is closed if edges of this many reaches can span it. The largest reach counts, for where the density jumps. */
const WIDEST_HOLE = 1.9;

/** Drops crumbs, and all fans but the largest where several meet in a vertex. */
function withoutPinches(triangles: number[], vertices: number): number[] {
  for (let origins = Int32Array.from(triangles); ; ) {
    const { twins, clashes } = pairHalfEdges(origins, vertices);
    const fans = new DisjointSets(origins.length);
    const pieces = new DisjointSets(origins.length / 3);
    twins.forEach((twin, h) => {
      if (twin === NONE) return;
      fans.join(h, next(twin));
      pieces.join(triangleOf(h), triangleOf(twin));
    });
    const pieceSizes = new Int32Array(origins.length / 3);
    for (let t = 0; t < pieceSizes.length; t++) pieceSizes[pieces.find(t)]++;
    const least = Math.min(
      LEAST_PIECE,
      pieceSizes.reduce((a, b) => Math.max(a, b), 0),
    );
    const dropped = pieceSizes.map((_, t) => Number(pieceSizes[pieces.find(t)] < least));
    for (const h of clashes) dropped[triangleOf(h)] = 1;

    const fanSizes = new Int32Array(origins.length);
    const largest = new Int32Array(vertices).fill(NONE);
    origins.forEach((v, h) => {
      const fan = fans.find(h);
      if (!dropped[triangleOf(h)] && ++fanSizes[fan] > (fanSizes[largest[v]] ?? 0)) largest[v] = fan;
    });
    origins.forEach((v, h) => {
      if (fans.find(h) !== largest[v]) dropped[triangleOf(h)] = 1;
    });
    if (!dropped.includes(1)) return [...origins];
    origins = origins.filter((_, h) => !dropped[triangleOf(h)]);
  }
}

/** The triangles that close a ring, or none if they are too wide or their mean cosine to the normals is too low. */
function patchFor(mesh: Mesh, ring: Vertex[], { reach, normals }: Surroundings, leastFacing: number): number[] {
  if (ring.length > LONGEST_HOLE) return [];
  const widest = WIDEST_HOLE * Math.max(...ring.map((v) => reach[v]));
  const [facet, fill] = [new Facet(), new RingFill()];
  const worst = fill.solve(ring.length, (i, k, j) => {
    const [a, b, c] = [ring[i], ring[k], ring[j]];
    if (
      j - i < ring.length - 1 &&
      (squaredDistanceAt(mesh.coords, a, c) > widest ** 2 || mesh.findEdge(a, c) !== NONE)
    ) {
      return -Infinity;
    }
    facet.set(mesh.coords, a, b, c);
    const fit = (facet.along(normals, a) + facet.along(normals, b) + facet.along(normals, c)) / 3;
    return fit > 0.3 ? fit * facet.quality : fit - 1;
  });
  // A lid on a tube, or the back of a sheet, does not face as its corners do.
  const patch = fill.ears().map((i) => ring[i]);
  let [facing, area] = [0, 0];
  for (let i = 0; i < patch.length; i += 3) {
    facet.set(mesh.coords, patch[i], patch[i + 1], patch[i + 2]);
    for (let k = 0; k < 3; k++) facing += (facet.span * facet.along(normals, patch[i + k])) / 3;
    area += facet.span;
  }
  return worst > -Infinity && facing >= leastFacing * area ? patch : [];
}

/** Covers the notches that a gap in the inner samples leaves in a border. */
function coverNotches(mesh: Mesh, ring: Vertex[], around: Surroundings): number[] {
  const covers: number[] = [];
  const facet = new Facet();
  let left = ring;
  const at = (i: number) => left[(i + left.length) % left.length];
  const gap = (i: number, j: number) => Math.sqrt(squaredDistanceAt(mesh.coords, at(i), at(j)));
  for (let edges = 2; edges <= LONGEST_NOTCH; edges++) {
    for (let i = 0; i < left.length && left.length > edges + 8; i++) {
      const j = i + edges;
      // The edge over a notch is about as long as the border's edges on either side.
      const beside = [i - 4, i - 3, i - 2, i - 1, j, j + 1, j + 2, j + 3].map((k) => gap(k, k + 1));
      if (gap(i, j) > 1.1 * beside.sort((x, y) => y - x)[1] || mesh.findEdge(at(i), at(j)) !== NONE) continue;
      const notch = Array.from({ length: edges + 1 }, (_, k) => at(i + k));
      const patch = patchFor(mesh, notch, around, 0.1);
      const isFlat = (_: number, k: number) =>
        k % 3 === 0 && facet.set(mesh.coords, patch[k], patch[k + 1], patch[k + 2]).quality < 1e-6;
      if (patch.length === 0 || patch.some(isFlat)) continue;
      covers.push(...patch);
      left = left.filter((v) => !notch.slice(1, -1).includes(v));
      i = Math.max(-1, i - 3);
    }
  }
  return covers;
}

/** The manifold mesh of these triangles, with the gaps closed that the sampling explains. Point i is vertex i. */
export function closeHoles(coords: Float64Array, patchwork: number[], around: Surroundings): Mesh {
  const triangles = withoutPinches(patchwork, coords.length / 3);
  const open = toMesh({ dimension: 3, coords, triangles });
  for (const loop of borderLoops(open)) {
    const ring = loop.reverse();
    // Normals are unsure at a crease or corner, and a very short ring is hardly a border.
    const patch = patchFor(open, ring, around, ring.length > 10 ? 0.35 : ring.length > 5 ? 0.05 : -0.5);
    for (const v of patch.length > 0 ? patch : coverNotches(open, ring, around)) triangles.push(v);
  }
  return toMesh({ dimension: 3, coords, triangles });
}
