// The method of Mallison et al., as in Antonietti et al., "Optimal techniques to simulate flow in fractured
// reservoirs" (2014), section 2.2.

import { distance, norm, type Point, pointAt, pointBetween, resolution } from '../../geometry/plane.js';
import { checkpoint, type JobOptions } from '../../job.js';
import { addTo } from '../../lists.js';
import { lineEdges } from '../../mesh/data.js';
import { flipEdge } from '../../mesh/triangle/edits.js';
import { NONE, type Vertex } from '../../mesh/triangle/handles.js';
import { locate } from '../../mesh/triangle/locate.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { spokesOf } from '../../mesh/triangle/one-ring.js';
import { isInside } from '../../planar/constrain.js';
import { placeVertex, restoreEverywhere } from '../../planar/delaunay.js';
import { PointSet } from '../../spatial/point-set.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import { type Draft, draftBorder, type LocalSizing, type Network, refineDraft } from '../network/network.js';
import { type Outline, outlinePoints } from '../network/outline.js';
import { bisectedGrid } from './bisection.js';
import { followLinks, sightTest } from './follow.js';
import { type FractureSamples, sampleNetwork } from './sample.js';
import { borderNeighbours, radiusRatio, worstAt } from './star.js';
import { keepOutline, pinnedVertices } from './tethers.js';

/** In sizes: the legs of the finest triangles, so that their three edges average about one size. */
const LEG = 0.8;
/** Relaxation gives no triangle a δ above this. */
const WORST_DELTA = 2.2;
/** The most steps of the springs, and their length in pseudo-time. */
const [RELAXATIONS, TIME_STEP] = [12, 0.3];

/** Lays the fractures along a graded grid of right triangles, then draws the grid onto them. */
export function meshByMallison(network: Network, outline: Outline, sizing: LocalSizing, job: JobOptions): Draft {
  const { size, maxSize } = sizing;
  const graded = sizing.grading.size;
  const grid = bisectedGrid(outline.box, LEG * size, maxSize / size, (x, y) => graded(x, y) / size, job);

  // Grid points too near a slanted or curved border make way for it.
  const tolerance = resolution(outline.box);
  const border = new SegmentIndex(network.border.xy, network.border.ends);
  const { polygonAt } = outline;
  const kept = new PointSet(0.45 * LEG * size);
  for (const corner of outlinePoints(outline)) kept.add(...corner);
  for (let v = 0; v < grid.vertexSlots; v++) {
    const [x, y] = pointAt(grid.coords, v);
    const clearance = 0.55 * Math.min(...spokesOf(grid, v).map((h) => distance(grid.coords, v, grid.target(h))));
    const gap = border.distance(x, y, clearance);
    if (gap < tolerance || (gap >= clearance && polygonAt(x, y) >= 0)) kept.weld(x, y);
  }
  const mesh = draftBorder(kept.xy, outline);
  restoreDiagonals(mesh, grid, kept);
  refineDraft(mesh, outline, { minAngle: Math.max(25, sizing.minAngle), size: (x, y) => 1.5 * graded(x, y) }, job);

  checkpoint(job, 'following fractures', mesh.triangleCount);
  const samples = sampleNetwork(network, 6 * size, 0.15 * size);
  const vertexOf = nearestVertices(
    mesh,
    samples,
    new Set(network.border.ends),
    size,
    sightTest(network.border, (x, y) => polygonAt(x, y) >= 0, tolerance),
  );
  const draft = { mesh, links: samples.links, bundles: followLinks(mesh, samples, vertexOf, size) };
  relax(draft, outline, attractors(draft, samples, vertexOf));
  return draft;
}

/** The corners of a square lie on one circle, so the Delaunay mesh of the grid's points may have the other diagonal. */
function restoreDiagonals(mesh: Mesh, grid: Mesh, kept: PointSet): void {
  const vertexOf = Array.from({ length: grid.vertexSlots }, (_, v) => {
    const [x, y] = pointAt(grid.coords, v);
    const w = kept.find(x, y);
    return w >= 0 && mesh.coords[2 * w] === x && mesh.coords[2 * w + 1] === y ? w : NONE;
  });
  for (let g = 0; g < 3 * grid.triangleSlots; g++) {
    if (grid.twins[g] < g) continue;
    const [a, b, c, d] = [grid.origins[g], grid.target(g), grid.apex(g), grid.apex(grid.twins[g])].map(
      (v) => vertexOf[v],
    );
    const h = Math.min(a, b, c, d) === NONE ? NONE : mesh.findEdge(c, d);
    if (h !== NONE && !mesh.isLine(h) && mesh.apex(h) === b && mesh.apex(mesh.twins[h]) === a) flipEdge(mesh, h);
  }
}

/** For each end of a link a vertex of the triangle there, or of the next: if it can be, on the border only if the end is. */
function nearestVertices(
  mesh: Mesh,
  { xy, ends }: FractureSamples,
  onBorder: Set<number>,
  size: number,
  isInSight: (from: Point, to: Point) => boolean,
): Int32Array {
  const vertexOf = new Int32Array(xy.length / 2).fill(NONE);
  let t = 0;
  for (const end of new Set(ends)) {
    const [x, y] = pointAt(xy, end);
    t = locate(mesh, x, y, t);
    const sides = [3 * t, 3 * t + 1, 3 * t + 2];
    const beyond = isInside(mesh, t) ? sides.filter((h) => !mesh.isLine(h)).map((h) => mesh.apex(mesh.twins[h])) : [];
    const cost = (v: Vertex) =>
      norm(mesh.coords[2 * v] - x, mesh.coords[2 * v + 1] - y) +
      (borderNeighbours(mesh, v).length > 0 === onBorder.has(end) ? 0 : size) +
      (isInSight([x, y], pointAt(mesh.coords, v)) ? 0 : 100 * size);
    vertexOf[end] = [...sides.map((h) => mesh.origins[h]), ...beyond].reduce((v, w) => (cost(w) < cost(v) ? w : v));
  }
  return vertexOf;
}

/** Gives the place that a path vertex at (x, y) is drawn to: its junction or tip, or else the mean of its feet on its links. */
function attractors(
  { mesh, bundles }: Draft,
  { xy, ends }: FractureSamples,
  vertexOf: Int32Array,
): (v: Vertex, x: number, y: number) => Point | undefined {
  const degrees = new Int32Array(vertexOf.length);
  for (const end of ends) degrees[end]++;
  const segments = new Map<Vertex, [number, number][]>();
  degrees.forEach((degree, end) => {
    if (degree > 0 && degree !== 2) addTo(segments, vertexOf[end], [end, end]);
  });
  const nodes = new Set(segments.keys());
  for (const h of lineEdges(mesh)) {
    for (const v of [mesh.origins[h], mesh.target(h)]) {
      if (nodes.has(v)) continue;
      for (const link of bundles[mesh.edgeTags[h]] ?? []) addTo(segments, v, [ends[2 * link], ends[2 * link + 1]]);
    }
  }
  return (v, x, y) => {
    const own = segments.get(v);
    if (!own) return undefined;
    const place: Point = [x, y];
    for (const [a, b] of own) {
      const foot = pointBetween(xy, a, b, shareAlong(xy, a, b, x, y));
      place[0] += (foot[0] - x) / own.length;
      place[1] += (foot[1] - y) / own.length;
    }
    return place;
  };
}

/** Where the foot of (x, y) is on the line ab. It may lie beyond the link, so that a joint of two draws no vertex. */
function shareAlong(xy: number[], a: number, b: number, x: number, y: number): number {
  const [dx, dy] = [xy[2 * b] - xy[2 * a], xy[2 * b + 1] - xy[2 * a + 1]];
  return a === b ? 0 : ((x - xy[2 * a]) * dx + (y - xy[2 * a + 1]) * dy) / (dx * dx + dy * dy);
}

/** Persson and Strang's relaxation: vertices follow the springs, and those on a path are then put on its trace. */
function relax(
  { mesh }: Draft,
  outline: Outline,
  targetOf: (v: Vertex, x: number, y: number) => Point | undefined,
): void {
  const { coords } = mesh;
  const rest = coords.slice();
  const pinned = pinnedVertices(mesh, outline);
  // Only a vertex that has moved, or whose neighbour has, can have a new place to go to.
  const awake = new Uint8Array(mesh.vertexSlots);
  for (const h of lineEdges(mesh)) awake[mesh.origins[h]] = awake[mesh.target(h)] = 1;
  for (let round = 0; round < RELAXATIONS; round++) {
    for (let v = 0; v < mesh.vertexSlots; v++) {
      if (!awake[v] || pinned.has(v)) continue;
      awake[v] = 0;
      const x = coords[2 * v];
      const y = coords[2 * v + 1];
      const pushed = pushedBySprings(mesh, rest, v);
      const target = targetOf(v, ...pushed) ?? pushed;
      let [toX, toY] = keepOutline(mesh, v, target[0], target[1]);
      if (norm(toX - x, toY - y) < 0.02 * distance(coords, v, mesh.target(mesh.outgoing[v]))) continue;
      const floor = Math.min(1 / WORST_DELTA, worstAt(mesh, v, x, y, radiusRatio));
      for (let tries = 0; tries < 3 && floor > 0; tries++) {
        if (worstAt(mesh, v, toX, toY, radiusRatio) >= floor) {
          placeVertex(mesh, v, toX, toY);
          awake[v] = 1;
          for (const h of spokesOf(mesh, v)) awake[mesh.target(h)] = 1;
          break;
        }
        [toX, toY] = [x + (toX - x) / 2, y + (toY - y) / 2];
      }
    }
    restoreEverywhere(mesh);
  }
}

/**
 * Where one step of the forces takes `v`. Each edge is a linear spring, at rest at its length in the grid. Springs that
 * only push, from 1.2 times that length, distort the grid: the mean δ of a dense network rises from 1.22 to 1.32.
 */
function pushedBySprings(mesh: Mesh, rest: Float64Array, v: Vertex): Point {
  const { coords } = mesh;
  const place = pointAt(coords, v);
  for (let first = mesh.outgoing[v], h = first; h !== NONE; h = mesh.nextAround(h, first)) {
    const w = mesh.target(h);
    const length = distance(coords, v, w);
    const force = distance(rest, v, w) - length;
    for (let k = 0; k < 2; k++) place[k] += (TIME_STEP * force * (coords[2 * v + k] - coords[2 * w + k])) / length;
  }
  return place;
}
